// The row in which input is typed, and the lines that wait to be read.

import { byId, onClick } from "./dom";

const MOST_SHOWN = 20;

export class Prompt {
  private readonly form = byId("prompt", HTMLFormElement);
  /** A text area, as a field of one line would join the lines of a paste. */
  private readonly line = byId("line", HTMLTextAreaElement);

  /** `give` takes whole lines, and the last text also without its line feed. */
  constructor(give: (text: string, isLast: boolean) => void) {
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      give(`${this.take()}\n`, false);
    });
    this.line.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing || event.defaultPrevented) return;
      event.preventDefault();
      this.form.requestSubmit();
    });
    this.line.addEventListener("input", () => {
      const length = this.line.value.lastIndexOf("\n") + 1;
      if (length > 0) give(this.take(length), false);
    });
    onClick("close", () => give(this.take(), true));
  }

  /** Removes the start of the row, or all of it. */
  take(length = this.line.value.length): string {
    const { value } = this.line;
    this.line.value = value.slice(length);
    return value.slice(0, length);
  }

  fill(text: string): void {
    this.line.value = text;
  }

  show(state: "hidden" | "early" | "reading"): void {
    // So that the keyboard's place on the page is not lost.
    if (state === "hidden" && this.form.contains(document.activeElement)) byId("output", HTMLElement).focus({ preventScroll: true });
    this.form.hidden = state === "hidden";
    this.form.classList.toggle("reading", state === "reading");
    this.line.placeholder = state === "reading" ? "A line of input" : "Type ahead";
  }

  focus(): void {
    this.line.focus({ preventScroll: true });
  }

  showUnread(lines: string[]): void {
    const shown = lines.slice(0, MOST_SHOWN).join("").slice(0, 500).replaceAll("\n", "↵ ");
    const count = lines.length === 1 ? "1 line" : `${lines.length} lines`;
    byId("unread", HTMLDivElement).textContent = lines.length === 0 ? "" : `${count} not read: ${shown}`;
  }
}
