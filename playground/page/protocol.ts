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

/** Each question to the language worker, and its answer. */
export interface Questions {
  detect: { ask: string; answer: string };
  analyse: { ask: Program; answer: { problems: Problem[]; spans: Spans } };
  view: { ask: { program: Program; kind: ViewKind }; answer: { text: string; spans: Spans } };
}

export type Question = { [K in keyof Questions]: { kind: K; ask: Questions[K]["ask"] } }[keyof Questions];

export type Outcome<T> = { answer: T } | { error: string };

export interface MachineState {
  index: number;
  steps: number;
  hasEnded: boolean;
  error: string | null;
  height: number;
  items: string[];
  depth: number;
  calls: string[];
  cellCount: number;
  cells: { address: string; name: string | null; value: string }[];
}

export type Move = "step" | "continue" | "reverse-step" | "reverse-continue";

export type Order =
  | { kind: "run" | "debug"; program: Program; input: string }
  | { kind: "input"; text: string }
  | { kind: "close" }
  | { kind: "move"; move: Move; breakpoints: number[] }
  | { kind: "pause" };

export type Report =
  | { kind: "output"; text: string; isCut: boolean }
  | { kind: "reading" }
  | { kind: "stopped"; state: MachineState }
  | { kind: "finished"; seconds: number }
  | { kind: "failed"; error: string; index?: number };

/** Only the end of a longer output is kept. */
export const MOST_OUTPUT = 100_000;
