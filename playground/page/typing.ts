// A key changes one character. CRLF counts as one, as it does for the translator.

import { EditorSelection, EditorState, type Extension, type Text } from "@codemirror/state";
import { keymap, type Command, type KeyBinding } from "@codemirror/view";

function isCrlfAt(doc: Text, offset: number): boolean {
  return offset >= 0 && doc.sliceString(offset, offset + 2) === "\r\n";
}

/** The kind that the text has here. For CR alone, see `line-ends.ts`. */
function lineEnd({ doc, selection }: EditorState): string {
  if (doc.lines === 1) return "\n";
  const line = doc.line(Math.min(doc.lineAt(selection.main.from).number, doc.lines - 1));
  return line.text.endsWith("\r") ? "\r\n" : "\n";
}

function indent({ doc, selection: { main } }: EditorState): string {
  return /^[ \t]*/.exec(doc.sliceString(doc.lineAt(main.from).from, main.from))?.[0] ?? "";
}

function insert(text: (state: EditorState) => string): Command {
  return (view) => {
    if (view.state.readOnly) return false;
    view.dispatch(view.state.replaceSelection(text(view.state)), { scrollIntoView: true, userEvent: "input.type" });
    return true;
  };
}

/** Not by grapheme: a zero-width joiner may be a letter of a spelling, and joins the blank before it. */
function remove(direction: "backward" | "forward"): Command {
  return (view) => {
    const { doc, selection: { main }, readOnly } = view.state;
    const length = (start: number): number => (/^(\r\n|[\u{10000}-\u{10ffff}])/u.test(doc.sliceString(Math.max(start, 0), start + 2)) ? 2 : 1);
    const from = main.empty && direction === "backward" ? Math.max(main.from - length(main.from - 2), 0) : main.from;
    const to = main.empty && direction === "forward" ? Math.min(main.to + length(main.to), doc.length) : main.to;
    if (!readOnly && from < to) {
      view.dispatch({ changes: { from, to }, selection: { anchor: from }, scrollIntoView: true, userEvent: `delete.${direction}` });
    }
    return true;
  };
}

function passCrlf(isSelecting: boolean): Command {
  return (view) => {
    const { anchor, head, empty } = view.state.selection.main;
    if (!isCrlfAt(view.state.doc, head) || !(empty || isSelecting)) return false;
    view.dispatch({ selection: { anchor: isSelecting ? anchor : head + 2, head: head + 2 }, scrollIntoView: true, userEvent: "select" });
    return true;
  };
}

const BEFORE_CR: Extension = EditorState.transactionFilter.of((transaction) => {
  const { anchor, head } = transaction.newSelection.main;
  const moved = (offset: number): number => (isCrlfAt(transaction.newDoc, offset - 1) ? offset - 1 : offset);
  if (moved(anchor) === anchor && moved(head) === head) return transaction;
  const goal = transaction.newSelection.main.goalColumn;
  return [transaction, { selection: EditorSelection.create([EditorSelection.range(moved(anchor), moved(head), goal)]), sequential: true }];
});

function withShift(key: string, run: Command): KeyBinding {
  return { key, run, shift: run };
}

const DELETING: KeyBinding[] = [
  withShift("Backspace", remove("backward")),
  // With a selection, Shift+Delete is the browser's Cut.
  { key: "Delete", run: remove("forward"), shift: (view) => view.state.selection.main.empty && remove("forward")(view) },
  { key: "ArrowRight", run: passCrlf(false), shift: passCrlf(true) },
];

export const ASSEMBLY_KEYS: Extension = [
  BEFORE_CR,
  keymap.of([withShift("Enter", insert((state) => lineEnd(state) + indent(state))), ...DELETING]),
];

export const BLANK_KEYS: Extension = [
  BEFORE_CR,
  keymap.of([withShift("Space", insert(() => " ")), withShift("Tab", insert(() => "\t")), withShift("Enter", insert(lineEnd)), ...DELETING]),
];
