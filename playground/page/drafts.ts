// The programs that this browser keeps. Opening anything makes a new one, so nothing is replaced.

import { DEFAULT_OPTIONS, type Options, type Program } from "./protocol";

export interface Draft extends Program {
  input: string;
  /** A file's bytes as Base64, if they are not the UTF-8 of its text. An edit drops them. */
  original?: string;
}

const PREFIX = "ws2rs.draft.";
const CURRENT = "ws2rs.current";

/** Takes what is sound from a stored or a shared value. */
export function parseDraft(json: string): Draft {
  const value: Partial<Record<keyof Draft, unknown>> = JSON.parse(json);
  if (typeof value.text !== "string") throw new Error("there is no program");
  const given: Partial<Record<keyof Options, unknown>> = Object(value.options);
  const text = (found: unknown, otherwise = ""): string => (typeof found === "string" ? found : otherwise);
  const options: Options = {
    syntax: text(given.syntax, DEFAULT_OPTIONS.syntax),
    spelling: text(given.spelling),
    io: text(given.io),
    eof: text(given.eof),
    lenient: given.lenient === true,
  };
  const original = text(value.original) || undefined;
  return { name: text(value.name, "program"), text: value.text, options, input: text(value.input), original };
}

export class Drafts {
  /** Also those that the browser would not store. */
  private readonly known = new Map<string, Draft>();
  private readonly stored = new Map<string, string>();
  private readonly unstored = new Set<string>();

  constructor() {
    try {
      for (const key of Object.keys(localStorage).filter((key) => key.startsWith(PREFIX)).sort()) this.read(key);
    } catch {
      // Storage is turned off, and the first save will say so.
    }
  }

  private read(key: string): void {
    try {
      const json = localStorage.getItem(key) ?? "";
      this.known.set(key, parseDraft(json));
      this.stored.set(key, json);
    } catch {
      // A damaged entry is left where it is.
    }
  }

  get all(): [string, Draft][] {
    return [...this.known];
  }

  get hasUnstored(): boolean {
    return this.unstored.size > 0;
  }

  /** The one that this tab showed last, or else the newest. */
  last(): string | undefined {
    try {
      const keys = [sessionStorage.getItem(CURRENT), localStorage.getItem(CURRENT)];
      return keys.find((key): key is string => key !== null && this.known.has(key)) ?? this.all.at(-1)?.[0];
    } catch {
      return undefined;
    }
  }

  get(key: string): Draft | undefined {
    return this.known.get(key);
  }

  /** The key of an equal draft, or else a new one. */
  keyFor(draft: Draft): string {
    const normal = (one: Draft): string => JSON.stringify(parseDraft(JSON.stringify(one)));
    return this.all.find(([, other]) => normal(other) === normal(draft))?.[0] ?? newKey();
  }

  /** Gives the key that it is kept under: a new one, if another tab has changed it meanwhile. */
  save(wanted: string, draft: Draft): string {
    let key = wanted;
    try {
      const found = localStorage.getItem(key);
      if (found !== null && found !== this.stored.get(key)) {
        this.read(key);
        key = newKey();
      }
      const json = JSON.stringify(draft);
      localStorage.setItem(key, json);
      this.stored.set(key, json);
      this.unstored.delete(key);
      for (const storage of [sessionStorage, localStorage]) storage.setItem(CURRENT, key);
    } catch {
      this.unstored.add(key);
    }
    this.known.set(key, draft);
    return key;
  }

  remove(key: string): void {
    this.known.delete(key);
    this.unstored.delete(key);
    if (this.stored.delete(key)) localStorage.removeItem(key);
  }
}

function newKey(): string {
  return `${PREFIX}${Date.now()}.${Math.random().toString(36).slice(2)}`;
}
