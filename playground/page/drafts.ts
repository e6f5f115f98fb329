// The programs that this browser keeps, as one of its tabs knows them.

import { isSameDraft, merge, type Draft } from "./draft";
import { erase, keysIn, lastUsed, newKey, noteUse, read, write, type Stored } from "./storage";

interface Entry {
  draft: Draft;
  time: number;
  /** What the storage held when this tab last looked. */
  base?: Stored;
  /** An unstored one has changes that this tab has made. */
  state: "stored" | "unstored" | "deleted";
  /** It is deleted, and the browser has refused the copy that would outlast a reload. */
  hasNoCopy?: boolean;
}

export interface Listed extends Omit<Entry, "base"> {
  key: string;
}

export class Drafts {
  private readonly entries = new Map<string, Entry>();
  private readonly onCopy: (key: string, copy: string) => void;

  /** `onCopy` hears that two tabs have changed one draft, and where this tab's version now is. */
  constructor(onCopy: (key: string, copy: string) => void) {
    this.onCopy = onCopy;
    for (const key of keysIn("sessionStorage")) {
      const found = read("sessionStorage", key);
      if (found) this.entries.set(key, { draft: found.draft, time: found.time, state: "deleted" });
    }
    this.sync();
  }

  /** The oldest first. */
  get all(): Listed[] {
    return [...this.entries].map(([key, entry]) => ({ key, ...entry })).sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  get(key: string): Listed | undefined {
    const entry = this.entries.get(key);
    return entry && { key, ...entry };
  }

  /** The wanted one if it is still there, or else the one that was used last, or else the newest. */
  choose(wanted?: unknown): string | undefined {
    const keys = this.all.filter(({ state }) => state !== "deleted").map(({ key }) => key);
    return [wanted, lastUsed(), keys.at(-1)].map((one) => keys.find((key) => key === one)).find(Boolean);
  }

  /** Gives the key of an equal draft, or else a new one, so nothing is ever replaced. */
  add(draft: Draft): string {
    const equal = this.all.find((other) => other.state !== "deleted" && isSameDraft(other.draft, draft));
    if (equal) return equal.key;
    const key = newKey();
    this.entries.set(key, { draft, time: Date.now(), state: "unstored" });
    return key;
  }

  /** The next `sync` stores it. */
  change(key: string, draft: Draft): void {
    const base = this.entries.get(key)?.base;
    this.entries.set(key, { draft, time: Date.now(), base, state: "unstored" });
    noteUse(key);
  }

  /** Refuses, if another tab has stored a version that this one has not seen. */
  remove(key: string): boolean {
    const entry = this.entries.get(key);
    const found = read("localStorage", key, entry?.base);
    if (!entry || (found && found !== entry.base)) return false;
    this.setAside(key, entry);
    erase("localStorage", key);
    return true;
  }

  restore(key: string): void {
    const entry = this.entries.get(key);
    if (entry?.state === "deleted") entry.state = "unstored";
  }

  /** Takes in what other tabs have stored, and stores what this one has changed. */
  sync(): void {
    for (const key of new Set([...this.entries.keys(), ...keysIn("localStorage")])) {
      const entry = this.entries.get(key);
      const found = read("localStorage", key, entry?.base);
      if (entry?.state === "unstored") this.store(key, entry, found);
      else if (found) this.adopt(key, found);
      else if (entry?.state === "stored") this.setAside(key, entry);
    }
  }

  private setAside(key: string, { draft, time }: Entry): void {
    const copy = write("sessionStorage", key, draft, time);
    this.entries.set(key, { draft, time, state: "deleted", hasNoCopy: !copy });
  }

  private adopt(key: string, stored: Stored): void {
    this.entries.set(key, { draft: stored.draft, time: stored.time, base: stored, state: "stored" });
    erase("sessionStorage", key);
  }

  private store(key: string, entry: Entry, found: Stored | undefined): void {
    const { base, time } = entry;
    const isAlone = !found || found === base || isSameDraft(found.draft, entry.draft);
    const draft = isAlone ? entry.draft : base && merge(base.draft, entry.draft, found.draft);
    if (draft) {
      const stored = write("localStorage", key, draft, time);
      if (stored) this.adopt(key, stored);
      else this.entries.set(key, { draft, time, base: found, state: "unstored" });
    } else if (found) {
      const copy = newKey();
      this.adopt(key, found);
      this.store(copy, { ...entry, base: undefined }, undefined);
      this.onCopy(key, copy);
    }
  }
}
