// The source and the view beside it, which mark the same instructions.

import type { ChangeDesc } from "@codemirror/state";
import { byId } from "./dom";
import { Editor } from "./editor";
import { instructionIn, spanOf, type Marks } from "./instructions";
import { Language } from "./language";
import type { OptionControls } from "./options";
import { showProblems } from "./problems";
import type { Program, ViewKind } from "./protocol";

export class Panes {
  readonly source: Editor;
  readonly other: Editor;
  private readonly reader = new Language();
  /** Apart, as writing Rust can take far longer than checking. */
  private readonly writer = new Language();
  private readonly options: OptionControls;
  private marks: Omit<Marks, "spans"> = { breakpoints: [] };
  /** While an edit has not been read, where the breakpoints have moved to. */
  private anchors: number[] | undefined;
  private edits = 0;

  constructor(options: OptionControls, onEdit: (isNew: boolean) => void) {
    this.options = options;
    const shared = {
      onCursor: (cursor: number | undefined): void => {
        this.mark({ cursor });
        (this.source.view.hasFocus ? this.other : this.source).reveal(cursor);
      },
      onBreakpoint: (index: number): void => {
        const others = this.breakpoints.filter((other) => other !== index);
        this.mark({ breakpoints: others.length < this.breakpoints.length ? others : [...others, index] });
      },
    };
    const edited = (changes: ChangeDesc, isNew: boolean): void => {
      this.edits++;
      const moved = (index: number): number[] => [spanOf(this.source.view.state, index)?.from ?? []].flat();
      this.anchors = isNew ? [] : (this.anchors?.map((offset) => changes.mapPos(offset, 1)) ?? this.breakpoints.flatMap(moved));
      // An editor may not be changed while it reports a change.
      queueMicrotask(() => onEdit(isNew));
    };
    const later = { ...shared, onCursor: (index: number | undefined): void => queueMicrotask(() => shared.onCursor(index)) };
    this.source = new Editor(byId("source", HTMLDivElement), "Source", { ...later, onEdit: edited });
    this.other = new Editor(byId("view", HTMLDivElement), "View", later);
  }

  get breakpoints(): number[] {
    return this.marks.breakpoints;
  }

  get kind(): ViewKind {
    return (document.querySelector<HTMLInputElement>("[name=kind]:checked")?.value ?? "asm") as ViewKind;
  }

  set kind(kind: ViewKind) {
    byId(`kind-${kind}`, HTMLInputElement).checked = true;
  }

  open({ text, options }: Program): void {
    this.edits++;
    [this.marks, this.anchors] = [{ breakpoints: [] }, undefined];
    this.source.open(text, options.syntax);
  }

  point(next: number | undefined): void {
    if (next === this.marks.next) return;
    this.mark({ next });
    for (const editor of [this.source, this.other]) editor.reveal(next);
  }

  async refresh(program: Program): Promise<void> {
    await Promise.all([this.analyse(program), this.convert(program)]);
  }

  private mark(marks: Partial<Marks>): void {
    this.marks = { ...this.marks, ...marks };
    for (const editor of [this.source, this.other]) editor.mark(this.marks);
  }

  private async analyse(program: Program): Promise<void> {
    const edits = this.edits;
    const outcome = await this.reader.ask("analyse", program);
    if (!outcome || edits !== this.edits) return;
    const refusal = { from: 0, to: 0, severity: "error" as const, details: [], fix: null };
    const { problems, spans } = "error" in outcome ? { problems: [{ ...refusal, message: outcome.error }], spans: [] } : outcome.answer;
    this.source.mark({ spans });
    const found = this.anchors?.flatMap((offset) => instructionIn(this.source.view.state, offset, Infinity) ?? []);
    this.anchors = undefined;
    this.mark({ breakpoints: [...new Set(found ?? this.breakpoints)], cursor: this.source.instructionAtCursor() });
    showProblems(program.text === "" ? [] : problems, this.source.view, this.options);
  }

  private async convert(program: Program): Promise<void> {
    const [kind, pane] = [this.kind, byId("view", HTMLDivElement)];
    pane.ariaBusy = "true";
    const outcome = await this.writer.ask("view", { program, kind });
    if (!outcome) return;
    const { text, spans } = "error" in outcome ? { text: outcome.error, spans: [] } : outcome.answer;
    const { scrollTop } = this.other.view.scrollDOM;
    this.other.open(text, "error" in outcome ? "plain" : kind);
    this.other.mark({ ...this.marks, spans });
    this.other.view.scrollDOM.scrollTop = scrollTop;
    pane.ariaBusy = "false";
  }
}
