// Where the instructions stand in an editor, and what is marked on them.

import { Prec, RangeSet, StateEffect, StateField, type EditorState, type Extension, type Range } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter, ViewPlugin, type DecorationSet, type ViewUpdate } from "@codemirror/view";
import type { Spans } from "./protocol";

export interface Span {
  from: number;
  to: number;
}

/** Instructions, by their indices. */
export interface Marks {
  spans: Spans;
  cursor: number[];
  /** The instruction that is next or has failed, and then the open calls. See `nearestSpan`. */
  next: number[];
  breakpoints: number[];
}

const GROUPS = ["stack", "arithmetic", "heap", "io", "flow"];

export const setMarks = StateEffect.define<Partial<Marks>>();

const marks = StateField.define<Marks>({
  create: () => ({ spans: [], cursor: [], next: [], breakpoints: [] }),
  update(old, transaction) {
    // Until the new text has been read, the old places move with it.
    const moved = (offset: number, at: number): number => (at % 3 === 2 || offset < 0 ? offset : transaction.changes.mapPos(offset));
    const now = transaction.docChanged ? { ...old, spans: old.spans.map(moved) } : old;
    return transaction.effects.reduce((all, effect) => (effect.is(setMarks) ? { ...all, ...effect.value } : all), now);
  },
});

export function spanIn(spans: Spans, index: number): Span | undefined {
  const [from = -1, to = -1] = [spans[3 * index], spans[3 * index + 1]];
  return from >= 0 && from < to ? { from, to } : undefined;
}

export function spanOf(state: EditorState, index: number): Span | undefined {
  return spanIn(state.field(marks).spans, index);
}

/** That of the first of these that stands in the text. So inside `std/`, it is that of the call. */
export function nearestSpan(state: EditorState, indices: number[]): Span | undefined {
  return indices.map((index) => spanOf(state, index)).find(Boolean);
}

/** All the instructions that one short form, or one use of a macro, stands for. */
export function formAround(state: EditorState, index: number): number[] {
  const span = spanOf(state, index);
  const isPart = (other: number): boolean => span !== undefined && spanOf(state, other)?.from === span.from;
  let [first, last] = [index, index];
  while (isPart(first - 1)) first--;
  while (isPart(last + 1)) last++;
  return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
}

/** The first instruction that touches these offsets. */
export function instructionIn(state: EditorState, from: number, to: number): number | undefined {
  const { spans } = state.field(marks);
  for (let at = 0; at < spans.length; at += 3) {
    if ((spans[at + 1] ?? 0) > from && (spans[at] ?? 0) <= to) return at / 3;
  }
  return undefined;
}

/** A line feed is part of an instruction too, and the end of its line stands for it. */
function decorate(state: EditorState, from: number, to: number, name: string): Range<Decoration>[] {
  const ranges = [Decoration.mark({ class: name }).range(from, to)];
  for (let line = state.doc.lineAt(from); line.to < to; line = state.doc.line(line.number + 1)) {
    ranges.push(Decoration.line({ class: `ends-${name}` }).range(line.from));
  }
  return ranges;
}

const pointers = EditorView.decorations.compute([marks], (state): DecorationSet => {
  const { cursor, next } = state.field(marks);
  const marked = (span: Span | undefined, name: string): Range<Decoration>[] => (span ? decorate(state, span.from, span.to, name) : []);
  const [first, last] = [cursor[0], cursor.at(-1)].map((index) => (index === undefined ? undefined : spanOf(state, index)));
  const whole = first && last && { from: first.from, to: Math.max(first.to, last.to) };
  return Decoration.set([...marked(whole, "under-cursor"), ...marked(nearestSpan(state, next), "next")], true);
});

function colour(view: EditorView): DecorationSet {
  const { spans } = view.state.field(marks);
  const ranges: Range<Decoration>[] = [];
  for (let at = 0; at < spans.length; at += 3) {
    const [from, to] = [spans[at] ?? 0, spans[at + 1] ?? 0];
    const group = GROUPS[spans[at + 2] ?? 0];
    const isVisible = view.visibleRanges.some((shown) => to > shown.from && from < shown.to);
    if (group && from < to && isVisible) ranges.push(...decorate(view.state, from, to, group));
  }
  return Decoration.set(ranges, true);
}

/** Gives each instruction the colour of its group, for the notations that have no words. */
export const GROUP_COLOURS: Extension = ViewPlugin.define(
  (view) => ({
    decorations: colour(view),
    update(update: ViewUpdate): void {
      const hasNewSpans = update.state.field(marks).spans !== update.startState.field(marks).spans;
      if (hasNewSpans || update.viewportChanged) this.decorations = colour(update.view);
    },
  }),
  { decorations: (plugin) => plugin.decorations },
);

const DOT = new (class extends GutterMarker {
  override elementClass = "breakpoint";
})();

/** `toggle` is given the first instruction of a line whose margin is clicked. */
export function instructions(toggle: (index: number) => void): Extension {
  const markers = ({ state }: EditorView): RangeSet<GutterMarker> => {
    const spans = state.field(marks).breakpoints.flatMap((index) => spanOf(state, index) ?? []);
    return RangeSet.of(spans.map(({ from }) => DOT.range(state.doc.lineAt(from).from)), true);
  };
  const mousedown = ({ state }: EditorView, line: { from: number; to: number }): boolean => {
    const isOnLine = (index: number): boolean => state.doc.lineAt(spanOf(state, index)?.from ?? 0).from === line.from;
    const index = state.field(marks).breakpoints.find(isOnLine) ?? instructionIn(state, line.from, line.to);
    if (index !== undefined) toggle(index);
    return true;
  };
  return [marks, Prec.lowest(pointers), gutter({ class: "breakpoints", markers, renderEmptyElements: true, domEventHandlers: { mousedown } })];
}
