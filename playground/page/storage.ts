// Drafts in the browser's storage, which may be full or turned off.

import { parseDraft, type Draft } from "./draft";

/** `localStorage` has the programs, and `sessionStorage` the deleted ones that this tab has known. */
type Area = "localStorage" | "sessionStorage";

export interface Stored {
  draft: Draft;
  /** When it was last changed. */
  time: number;
  json: string;
}

const PREFIX = "ws2rs.draft.";
const CURRENT = "ws2rs.current";

function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** Keys sort by the time at which they were made. */
export function newKey(): string {
  return `${PREFIX}${Date.now()}.${Math.random().toString(36).slice(2)}`;
}

export function keysIn(area: Area): string[] {
  return attempt(() => Object.keys(window[area]).filter((key) => key.startsWith(PREFIX))) ?? [];
}

/** Gives `known` itself if that is still there. A damaged entry is left where it is. */
export function read(area: Area, key: string, known?: Stored): Stored | undefined {
  return attempt(() => {
    const json = window[area].getItem(key) ?? "";
    if (json === known?.json) return known;
    const value: { time?: unknown } = JSON.parse(json);
    const time = typeof value.time === "number" ? value.time : parseInt(key.slice(PREFIX.length));
    return { draft: parseDraft(value), time, json };
  });
}

/** Gives nothing if the browser refuses. */
export function write(area: Area, key: string, draft: Draft, time: number): Stored | undefined {
  return attempt(() => {
    const json = JSON.stringify({ ...draft, time });
    window[area].setItem(key, json);
    return { draft, time, json };
  });
}

export function erase(area: Area, key: string): void {
  attempt(() => window[area].removeItem(key));
}

/** The key of the draft that any tab opened or changed last. */
export function lastUsed(): string | undefined {
  return attempt(() => localStorage.getItem(CURRENT)) ?? undefined;
}

export function noteUse(key: string): void {
  attempt(() => localStorage.setItem(CURRENT, key));
}
