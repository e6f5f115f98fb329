// One pane of text: the source, or a view of it.

import { history, historyKeymap, insertNewline, insertNewlineKeepIndent, standardKeymap } from "@codemirror/commands";
import { Compartment, EditorState, Prec, type ChangeDesc, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, highlightWhitespace, keymap, lineNumbers, type ViewUpdate } from "@codemirror/view";
import { ASSEMBLY, RUST } from "./highlight";
import { GROUP_COLOURS, instructionIn, instructions, setMarks, spanOf, type Marks } from "./instructions";

export interface Listeners {
  onCursor(index: number | undefined): void;
  onBreakpoint(index: number): void;
  /** Without it, the text cannot be edited. `isNew` if a paste has replaced all of it. */
  onEdit?(changes: ChangeDesc, isNew: boolean): void;
}

const TYPED_BLANKS: Extension = keymap.of([
  { key: "Enter", run: insertNewline },
  { key: "Tab", run: (view) => !view.state.readOnly && (view.dispatch(view.state.replaceSelection("\t")), true) },
]);

function notation(name: string): Extension {
  if (name === "rust" || name === "fast") return RUST;
  if (name === "asm") return [ASSEMBLY, keymap.of([{ key: "Enter", run: insertNewlineKeepIndent }])];
  if (name !== "ws") return [GROUP_COLOURS, TYPED_BLANKS, EditorView.lineWrapping];
  return [GROUP_COLOURS, TYPED_BLANKS, Prec.highest(highlightWhitespace()), EditorView.editorAttributes.of({ class: "raw" })];
}

export class Editor {
  readonly view: EditorView;
  private readonly notation = new Compartment();
  private readonly label: string;
  private readonly listeners: Listeners;

  constructor(parent: HTMLElement, label: string, listeners: Listeners) {
    [this.label, this.listeners] = [label, listeners];
    this.view = new EditorView({ parent, state: this.stateOf("", "asm") });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, with nothing to undo. */
  open(text: string, syntax: string): void {
    this.view.setState(this.stateOf(text, syntax));
  }

  setNotation(syntax: string): void {
    this.view.dispatch({ effects: this.notation.reconfigure(notation(syntax)) });
  }

  mark(marks: Partial<Marks>): void {
    this.view.dispatch({ effects: setMarks.of(marks) });
  }

  /** Scrolls the pane, and not the page around it. */
  reveal(index: number | undefined): void {
    const span = spanOf(this.view.state, index);
    if (!span) return;
    const [line, pane] = [this.view.lineBlockAt(span.from), this.view.scrollDOM];
    const isHidden = line.top < pane.scrollTop || line.bottom > pane.scrollTop + pane.clientHeight - 12;
    if (isHidden) pane.scrollTop = line.top - pane.clientHeight / 2;
  }

  instructionAtCursor(): number | undefined {
    const { state } = this.view;
    const { head } = state.selection.main;
    return instructionIn(state, head, head) ?? instructionIn(state, head - 1, head - 1) ?? instructionIn(state, head, state.doc.lineAt(head).to);
  }

  private stateOf(doc: string, syntax: string): EditorState {
    const toggle = (): boolean => {
      const index = this.instructionAtCursor();
      if (index !== undefined) this.listeners.onBreakpoint(index);
      return true;
    };
    const extensions = [
      // So that a carriage return stays in the text.
      EditorState.lineSeparator.of("\n"),
      EditorState.readOnly.of(!this.listeners.onEdit),
      EditorView.contentAttributes.of({ "aria-label": this.label }),
      EditorView.updateListener.of((update) => this.updated(update)),
      instructions((index) => this.listeners.onBreakpoint(index)),
      this.notation.of(notation(syntax)),
      lineNumbers(),
      highlightSpecialChars({ addSpecialChars: /[\u00a0\u2060]|\u200c|\u200d/ }),
      history(),
      keymap.of([{ key: "F9", run: toggle }, ...standardKeymap, ...historyKeymap]),
    ];
    return EditorState.create({ doc, extensions });
  }

  private updated(update: ViewUpdate): void {
    if (update.docChanged) {
      const { from, to } = update.startState.selection.main;
      const isPaste = update.transactions.some((transaction) => transaction.isUserEvent("input.paste"));
      this.listeners.onEdit?.(update.changes, isPaste && to - from === update.startState.doc.length);
    } else if (update.selectionSet) {
      this.listeners.onCursor(this.instructionAtCursor());
    }
  }
}
