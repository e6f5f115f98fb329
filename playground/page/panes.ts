// The source and the view beside it, which mark the same instructions.

import type { ChangeDesc } from "@codemirror/state";
import { byId } from "./dom";
import { Editor, type Edit, type Snapshot } from "./editor";
import { formAround, instructionIn, spanIn, spanOf, type Marks } from "./instructions";
import { Language } from "./language";
import type { OptionControls } from "./options";
import { showProblems } from "./problems";
import type { Outcome, Program, View, ViewKind } from "./protocol";
import { rewordReport } from "./wording";

export interface PaneListeners {
  onEdit(edit: Edit): void;
  onBreakpoints(): void;
}

export class Panes {
  readonly source: Editor;
  private readonly other: Editor;
  private readonly reader = new Language();
  /** Apart, as writing Rust can take far longer than checking. */
  private readonly writer = new Language();
  private readonly options: OptionControls;
  private readonly listeners: PaneListeners;
  private marks: Omit<Marks, "spans"> = { cursor: [], next: [], breakpoints: [] };
  /** While an edit has not been read, where the breakpoints have moved to. */
  private anchors: number[] | undefined;
  private edits = 0;
  /** The edits since `trackEdits`. */
  private tracked: ChangeDesc | undefined;
  private chosenKind: ViewKind | undefined;
  private shownKind: ViewKind | undefined;

  constructor(options: OptionControls, listeners: PaneListeners) {
    [this.options, this.listeners] = [options, listeners];
    const onBreakpoint = (index: number): void => {
      const others = this.breakpoints.filter((other) => other !== index);
      this.setBreakpoints(others.length < this.breakpoints.length ? others : [...others, index]);
    };
    const showCursor = (own: Editor, beside: Editor): void => {
      this.mark({ cursor: own.instructionsAtCursor() });
      beside.reveal(this.marks.cursor.slice(0, 1));
    };
    // An editor may not be changed while it reports a change.
    const onEdit = (edit: Edit): void => {
      this.moveMarks(edit);
      queueMicrotask(() => listeners.onEdit(edit));
    };
    const inSource = (): void => queueMicrotask(() => showCursor(this.source, this.other));
    const inOther = (): void => queueMicrotask(() => showCursor(this.other, this.source));
    this.source = new Editor(byId("source", HTMLDivElement), "Source", { onCursor: inSource, onBreakpoint, onEdit });
    this.other = new Editor(byId("view", HTMLDivElement), "View", { onCursor: inOther, onBreakpoint });
    byId("kinds", HTMLFieldSetElement).addEventListener("input", () => (this.chosenKind = this.kind));
  }

  get breakpoints(): number[] {
    return this.marks.breakpoints;
  }

  get kind(): ViewKind {
    return (document.querySelector<HTMLInputElement>("[name=kind]:checked")?.value ?? "asm") as ViewKind;
  }

  /** Shows the form that was chosen by hand, unless the source is in it. */
  fitView(syntax: string): void {
    const kind = this.chosenKind !== syntax ? this.chosenKind : undefined;
    byId(`kind-${kind ?? (syntax === "asm" ? "ws" : "asm")}`, HTMLInputElement).checked = true;
  }

  open({ text, options }: Program, left?: Snapshot): void {
    this.edits++;
    [this.marks, this.anchors, this.tracked] = [{ cursor: [], next: [], breakpoints: [] }, undefined, undefined];
    this.source.open(text, options.syntax, left);
    this.source.mark(this.marks);
    this.other.open("", "plain");
    this.shownKind = undefined;
    byId("unsound", HTMLDivElement).hidden = true;
    this.fitView(options.syntax);
    showProblems([], this.source.view, this.options);
  }

  /** Marks an instruction, given with the calls that lead to it. */
  point(next: number[]): void {
    if (next.join() === this.marks.next.join()) return;
    this.mark({ next });
    for (const editor of [this.source, this.other]) editor.reveal(next);
  }

  trackEdits(): void {
    this.tracked = this.source.view.state.changes().desc;
  }

  /** Where the first of these that stood in `old`, the text at `trackEdits`, is in the text of now. */
  async trace(places: number[], old: Program, now: Program): Promise<number[]> {
    const edits = this.edits;
    // Not `refresh`, which gives up as soon as another begins.
    const [before, after] = await Promise.all([this.reader.ask("analyse", old), this.reader.ask("analyse", now)]);
    if ("error" in before || "error" in after || edits !== this.edits || !this.tracked) return [];
    this.source.mark({ spans: after.answer.spans });
    const span = places.map((index) => spanIn(before.answer.spans, index)).find(Boolean);
    if (!span) return [];
    const { state } = this.source.view;
    const [from, to] = [this.tracked.mapPos(span.from, 1), this.tracked.mapPos(span.to, -1)];
    const index = instructionIn(state, from, from);
    const isSame = index !== undefined && spanOf(state, index)?.from === from && this.source.text.slice(from, to) === old.text.slice(span.from, span.to);
    return isSame ? [index] : [];
  }

  /** The last instruction of the short form that this one is part of. */
  endOfForm(index: number): number {
    return formAround(this.source.view.state, index).at(-1) ?? index;
  }

  /** Dims the view and the problems, until `refresh` has brought them up to date. */
  markStale(): void {
    for (const id of ["view", "problems"]) byId(id, HTMLElement).ariaBusy = "true";
  }

  async refresh(program: Program): Promise<void> {
    this.markStale();
    void this.convert(program);
    await this.analyse(program);
  }

  async notationOf(text: string, fileName = ""): Promise<string | undefined> {
    const outcome = await this.reader.ask("detect", { fileName, text });
    return "error" in outcome ? undefined : outcome.answer;
  }

  viewOf(program: Program, kind: ViewKind): Promise<Outcome<View>> {
    return this.writer.ask("view", { program, kind });
  }

  private moveMarks({ changes, isNew }: Edit): void {
    this.edits++;
    this.tracked = this.tracked?.composeDesc(changes);
    const moved = (index: number): number[] => [spanOf(this.source.view.state, index)?.from ?? []].flat();
    this.anchors = isNew ? [] : (this.anchors?.map((offset) => changes.mapPos(offset, 1)) ?? this.breakpoints.flatMap(moved));
  }

  private mark(marks: Partial<Marks>): void {
    this.marks = { ...this.marks, ...marks };
    for (const editor of [this.source, this.other]) editor.mark(this.marks);
  }

  private setBreakpoints(breakpoints: number[]): void {
    this.mark({ breakpoints });
    // One that is set before an edit has been read must outlast that reading.
    this.anchors &&= breakpoints.flatMap((index) => spanOf(this.source.view.state, index)?.from ?? []);
    this.listeners.onBreakpoints();
  }

  private async analyse(program: Program): Promise<void> {
    const edits = this.edits;
    const outcome = await this.reader.askAnew("analyse", program);
    if (!outcome || edits !== this.edits) return;
    const refusal = { from: 0, to: 0, severity: "error" as const, details: [], fix: null };
    const { problems, spans } = "error" in outcome ? { problems: [{ ...refusal, message: outcome.error }], spans: [] } : outcome.answer;
    this.source.mark({ spans });
    const found = this.anchors?.flatMap((offset) => instructionIn(this.source.view.state, offset, Infinity) ?? []);
    this.anchors = undefined;
    this.setBreakpoints([...new Set(found ?? this.breakpoints)]);
    this.mark({ cursor: this.source.instructionsAtCursor() });
    showProblems(program.text === "" ? [] : problems, this.source.view, this.options);
    byId("problems", HTMLUListElement).ariaBusy = "false";
  }

  private async convert(program: Program): Promise<void> {
    const [kind, edits] = [this.kind, this.edits];
    const outcome = await this.writer.askAnew("view", { program, kind });
    if (!outcome || edits !== this.edits) return;
    const { text, spans } = "error" in outcome ? { text: program.text && rewordReport(outcome.error, []), spans: [] } : outcome.answer;
    const scrollTop = kind === this.shownKind ? this.other.view.scrollDOM.scrollTop : 0;
    this.shownKind = kind;
    this.other.open(text, "error" in outcome ? "plain" : kind);
    this.other.mark({ ...this.marks, spans });
    this.other.view.scrollDOM.scrollTop = scrollTop;
    this.other.reveal(this.marks.next);
    byId("unsound", HTMLDivElement).hidden = "error" in outcome || outcome.answer.isSound || text === "";
    byId("view", HTMLDivElement).ariaBusy = "false";
  }
}
