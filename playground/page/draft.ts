// A program with all that belongs to it. As JSON, this is what links and browsers hold for ever:
// a field may be added, and none may change its meaning.

import { DEFAULT_OPTIONS, type Options, type Program } from "./protocol";

export interface Draft extends Program {
  input: string;
  /** A file's bytes as Base64, if they are not the UTF-8 of its text. An edit drops them. */
  original?: string;
  /** Its notation was chosen by hand, so a paste leaves that alone. */
  isChosen?: true;
}

/** Takes what is sound from a stored or a shared value. */
export function parseDraft(json: unknown): Draft {
  const value: Partial<Record<keyof Draft, unknown>> = Object(json);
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
  const [original, isChosen] = [text(value.original) || undefined, value.isChosen === true || undefined];
  return { name: text(value.name, "program"), text: value.text, options, input: text(value.input), original, isChosen };
}

export function isSameOptions(a: Options, b: Options): boolean {
  return (Object.keys(DEFAULT_OPTIONS) as (keyof Options)[]).every((key) => a[key] === b[key]);
}

export function isSameProgram(a: Program, b: Program): boolean {
  return a.text === b.text && isSameOptions(a.options, b.options);
}

export function isSameDraft(a: Draft, b: Draft): boolean {
  return isSameProgram(a, b) && a.name === b.name && a.input === b.input && a.original === b.original;
}

/** Both changes of `base` together, unless they have changed one thing in two ways. */
export function merge(base: Draft, ours: Draft, theirs: Draft): Draft | undefined {
  let isClash = false;
  function newer<T>(part: (draft: Draft) => T): T {
    const [old, own, other] = [part(base), part(ours), part(theirs)];
    isClash ||= own !== old && other !== old && own !== other;
    return own === old ? other : own;
  }
  const option = <K extends keyof Options>(key: K): Options[K] => newer((draft) => draft.options[key]);
  const merged: Draft = {
    name: newer((draft) => draft.name),
    text: newer((draft) => draft.text),
    options: { syntax: option("syntax"), spelling: option("spelling"), io: option("io"), eof: option("eof"), lenient: option("lenient") },
    input: newer((draft) => draft.input),
    original: newer((draft) => draft.original),
    isChosen: newer((draft) => draft.isChosen),
  };
  return isClash ? undefined : merged;
}
