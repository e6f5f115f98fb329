// Elements. Text only ever goes in as text.

export function byId<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

export function button(label: string, act: () => void): HTMLButtonElement {
  const element = make("button", "", label);
  element.type = "button";
  element.addEventListener("click", act);
  return element;
}

export function onClick(id: string, act: () => unknown): void {
  byId(id, HTMLButtonElement).addEventListener("click", act);
}

/** Shows a message at the top until it is dismissed, or the next one comes. */
export function notify(text: string, isError = false): void {
  const notice = byId("notice", HTMLDivElement);
  notice.className = isError ? "error" : "";
  notice.replaceChildren(make("span", "", text), button("Dismiss", () => notice.replaceChildren()));
}
