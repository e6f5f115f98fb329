// The message at the top. It goes when it is dismissed, or when another program is opened.

import { button, byId, make } from "./dom";

interface Notice {
  isError?: boolean;
  /** It is about the program as it is now, so it goes with an edit too. */
  isUntilEdit?: boolean;
  action?: HTMLButtonElement;
}

const element = byId("notice", HTMLDivElement);
let shown: Notice = {};

export function notify(text: string, notice: Notice = {}): void {
  shown = notice;
  element.className = notice.isError ? "error" : "";
  element.replaceChildren(make("span", "", text), ...(notice.action ? [notice.action] : []), button("Dismiss", clearNotice));
}

export function clearNotice(): void {
  element.replaceChildren();
}

export function clearNoticeOfOldText(): void {
  if (shown.isUntilEdit) clearNotice();
}
