// What the page and its two workers say to each other.

export interface Options {
  syntax: string;
  spelling: string;
  io: string;
  eof: string;
  lenient: boolean;
}

export const DEFAULT_OPTIONS: Options = { syntax: "asm", spelling: "", io: "", eof: "", lenient: false };

export interface Program {
  name: string;
  text: string;
  options: Options;
}

export interface Problem {
  from: number;
  to: number;
  severity: "error" | "warning";
  message: string;
  details: string[];
  fix: { from: number; to: number; insert: string } | null;
}

/** Three numbers for each instruction: its start, its end and its group. */
export type Spans = number[];

export type ViewKind = "asm" | "ws" | "rust" | "fast";

export interface View {
  text: string;
  spans: Spans;
  /** Otherwise the source has an error or an unreadable end, and this may be only a start. */
  isSound: boolean;
}

/** Each question to the language worker, and its answer. */
export interface Questions {
  detect: { ask: { fileName: string; text: string }; answer: string };
  analyse: { ask: Program; answer: { problems: Problem[]; spans: Spans } };
  view: { ask: { program: Program; kind: ViewKind }; answer: View };
}

export type Question = { [K in keyof Questions]: { kind: K; ask: Questions[K]["ask"] } }[keyof Questions];

export type Outcome<T> = { answer: T } | { error: string };

export interface Cell {
  address: string;
  name: string | null;
  value: string;
}

export interface MachineState {
  /** The indices of the next instruction, and of the open calls from the innermost. */
  places: number[];
  steps: number;
  hasEnded: boolean;
  /** Whether the next instruction is an `inum`. */
  readsNumber: boolean;
  error: string | null;
  height: number;
  items: string[];
  /** What the current subroutine calls each of those, if anything. */
  itemNames: (string | null)[];
  depth: number;
  calls: string[];
  cellCount: number;
  cells: Cell[];
  /** Each cell that was asked for, or why that is none. */
  wanted: (Cell | string)[];
}

export type Move = "step" | "over" | "out" | "continue" | "reverse-step" | "reverse-continue";

export type Order =
  | { kind: "run" | "debug"; program: Program }
  /** Answers a report of `reading`. No text is the end of the input, for good. */
  | { kind: "input"; text: string }
  /** The last output has been drawn, so more may come. */
  | { kind: "drawn" }
  /** `last` is the last instruction of the short form that is next. */
  | { kind: "move"; move: Move; last: number }
  | { kind: "breakpoints"; indices: number[] }
  | { kind: "cells"; addresses: string }
  | { kind: "pause" };

export type Report =
  | { kind: "output"; text: string; isCut: boolean }
  | { kind: "reading"; readsNumber: boolean; state?: MachineState }
  | { kind: "stopped"; state: MachineState }
  | { kind: "cells"; wanted: MachineState["wanted"] }
  | { kind: "finished"; seconds: number }
  | { kind: "failed"; error: string; places?: number[] };

/** Only the end of a longer output is kept. */
export const MOST_OUTPUT = 100_000;

/** The end of a text, without half a character. */
export function endOf(text: string): string {
  return text.slice(-MOST_OUTPUT).replace(/^[\udc00-\udfff]/, "");
}
