// One pane of text: the source, or a view of it.

import { history, historyKeymap, invertedEffects, isolateHistory, standardKeymap } from "@codemirror/commands";
import { Compartment, EditorState, Prec, StateEffect, type ChangeDesc, type Extension, type Transaction } from "@codemirror/state";
import { EditorView, highlightSpecialChars, highlightWhitespace, keymap, lineNumbers, placeholder, type ViewUpdate } from "@codemirror/view";
import { ASSEMBLY, RUST } from "./highlight";
import { formAround, GROUP_COLOURS, instructionIn, instructions, nearestSpan, setMarks, type Marks } from "./instructions";
import { endsInCr, lineEnds, setEndsInCr, textOf, toDocument } from "./line-ends";
import { ASSEMBLY_KEYS, BLANK_KEYS } from "./typing";

export interface Edit {
  changes: ChangeDesc;
  /** A paste has replaced the whole text. */
  isNew: boolean;
  /** An undo or a redo has brought back a text that was in this notation. */
  syntax?: string;
  /** It was not made here: see `follow`. */
  isFollowed: boolean;
}

export interface Listeners {
  onCursor(): void;
  onBreakpoint(index: number): void;
  /** Without it, the text cannot be edited. */
  onEdit?(edit: Edit): void;
}

/** A text as it was left, with its cursor and all that can be undone. */
export interface Snapshot {
  state: EditorState;
  scroll: StateEffect<unknown>;
}

const EMPTY_ASSEMBLY = placeholder("Type assembly, or paste a program.\nTo type Whitespace itself, first\nchoose it in the list above.");

const restoreSyntax = StateEffect.define<string>();

function notation(name: string, isEditable: boolean): Extension {
  if (name === "rust" || name === "fast") return RUST;
  if (name === "asm") return [ASSEMBLY, ASSEMBLY_KEYS, isEditable ? EMPTY_ASSEMBLY : []];
  if (name !== "ws") return [GROUP_COLOURS, BLANK_KEYS, EditorView.lineWrapping];
  return [GROUP_COLOURS, BLANK_KEYS, Prec.highest(highlightWhitespace()), EditorView.editorAttributes.of({ class: "raw" })];
}

function isNewText(transaction: Transaction): boolean {
  const { doc, selection: { main } } = transaction.startState;
  if (transaction.isUserEvent("input.drop")) return doc.length === 0;
  return transaction.isUserEvent("input.paste") && main.to - main.from === doc.length && transaction.newDoc.length > 0;
}

function restoredSyntax({ effects }: Transaction): string | undefined {
  return effects.findLast((effect) => effect.is(restoreSyntax))?.value;
}

export class Editor {
  readonly view: EditorView;
  private readonly notation = new Compartment();
  private readonly label: string;
  private readonly listeners: Listeners;
  private syntax = "asm";

  constructor(parent: HTMLElement, label: string, listeners: Listeners) {
    [this.label, this.listeners] = [label, listeners];
    this.view = new EditorView({ parent, state: this.stateOf("") });
  }

  get text(): string {
    return textOf(this.view.state);
  }

  snapshot(): Snapshot {
    return { state: this.view.state, scroll: this.view.scrollSnapshot() };
  }

  /** Goes on from `left` if that has this text, and else starts afresh, with nothing to undo. */
  open(text: string, syntax: string, left?: Snapshot): void {
    this.syntax = syntax;
    if (left && textOf(left.state) === text) {
      this.view.setState(left.state);
      this.view.dispatch({ effects: [this.notation.reconfigure(this.notationExtension), left.scroll] });
    } else {
      this.view.setState(this.stateOf(text));
      this.view.scrollDOM.scrollTo(0, 0);
    }
  }

  /** Takes another tab's text. Only what differs is replaced, so the cursor and the marks stay. */
  follow(text: string): void {
    if (text === this.text) return;
    const [old, { doc, isCr }] = [this.view.state.doc.toString(), toDocument(text)];
    let [from, kept] = [0, 0];
    while (from < old.length && old[from] === doc[from]) from++;
    while (from + kept < Math.min(old.length, doc.length) && old.at(-1 - kept) === doc.at(-1 - kept)) kept++;
    const changes = { from, to: old.length - kept, insert: doc.slice(from, doc.length - kept) };
    this.view.dispatch({ changes, effects: setEndsInCr.of(isCr), userEvent: "follow" });
  }

  setNotation(syntax: string): void {
    if (syntax === this.syntax) return;
    this.syntax = syntax;
    this.view.dispatch({ effects: this.notation.reconfigure(this.notationExtension) });
  }

  mark(marks: Partial<Marks>): void {
    this.view.dispatch({ effects: setMarks.of(marks) });
  }

  /** Scrolls the pane, and not the page around it, to the first of these that stands in its text. */
  reveal(indices: number[]): void {
    const span = nearestSpan(this.view.state, indices);
    if (!span) return;
    const [line, pane] = [this.view.lineBlockAt(span.from), this.view.scrollDOM];
    const isHidden = line.top < pane.scrollTop || line.bottom > pane.scrollTop + pane.clientHeight - 12;
    if (isHidden) pane.scrollTop = line.top - pane.clientHeight / 2;
    // Only a line that has been drawn has a width.
    this.view.requestMeasure({
      read: (view) => (view.coordsAtPos(Math.min(span.from, view.state.doc.length))?.left ?? NaN) - view.contentDOM.getBoundingClientRect().left,
      write: (left) => {
        if (left < pane.scrollLeft || left > pane.scrollLeft + pane.clientWidth - 120) pane.scrollLeft = left - pane.clientWidth / 3;
      },
    });
  }

  /** A short form or a macro stands for several. */
  instructionsAtCursor(): number[] {
    const { state } = this.view;
    const { head } = state.selection.main;
    const index = instructionIn(state, head, head) ?? instructionIn(state, head - 1, head - 1) ?? instructionIn(state, head, state.doc.lineAt(head).to);
    return index === undefined ? [] : formAround(state, index);
  }

  private get notationExtension(): Extension {
    return notation(this.syntax, this.listeners.onEdit !== undefined);
  }

  private stateOf(text: string): EditorState {
    const { doc, isCr } = toDocument(text);
    const toggle = (): boolean => {
      const [index] = this.instructionsAtCursor();
      if (index !== undefined) this.listeners.onBreakpoint(index);
      return true;
    };
    const mayChangeSyntax = (transaction: Transaction): boolean => isNewText(transaction) || transaction.isUserEvent("follow");
    const extensions = [
      lineEnds(isCr, isNewText),
      EditorState.readOnly.of(!this.listeners.onEdit),
      EditorView.contentAttributes.of({ "aria-label": this.label }),
      EditorView.updateListener.of((update) => this.updated(update)),
      instructions((index) => this.listeners.onBreakpoint(index)),
      this.notation.of(this.notationExtension),
      lineNumbers(),
      highlightSpecialChars({ addSpecialChars: /[\u00a0\u2060]|\u200c|\u200d/ }),
      history(),
      EditorState.transactionExtender.of((one) => (mayChangeSyntax(one) ? { annotations: isolateHistory.of("full") } : null)),
      invertedEffects.of((one) => (mayChangeSyntax(one) || restoredSyntax(one) ? [restoreSyntax.of(this.syntax)] : [])),
      keymap.of([{ key: "F9", run: toggle }, ...standardKeymap, ...historyKeymap]),
    ];
    return EditorState.create({ doc, extensions });
  }

  private updated({ docChanged, selectionSet, changes, transactions, startState, state }: ViewUpdate): void {
    if (docChanged || state.field(endsInCr) !== startState.field(endsInCr)) {
      const [isNew, isFollowed] = [transactions.some(isNewText), transactions.some((one) => one.isUserEvent("follow"))];
      this.listeners.onEdit?.({ changes, isNew, isFollowed, syntax: transactions.map(restoredSyntax).findLast(Boolean) });
    } else if (selectionSet) {
      this.listeners.onCursor();
    }
  }
}
