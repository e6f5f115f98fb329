// In a text with no line feed, CR ends the lines. The editor holds a line break for each of those,
// so the offsets are the same, and no line feed can get in and turn them all into comments.

import { invertedEffects } from "@codemirror/commands";
import { EditorState, StateEffect, StateField, type ChangeSpec, type Extension, type Transaction } from "@codemirror/state";
import { EditorView } from "@codemirror/view";

export const setEndsInCr = StateEffect.define<boolean>();

export const endsInCr = StateField.define<boolean>({
  create: () => false,
  update: (old, transaction) => chosenIn(transaction) ?? old,
});

function chosenIn({ effects }: Transaction): boolean | undefined {
  return effects.findLast((effect) => effect.is(setEndsInCr))?.value;
}

/** What the editor holds for a text. */
export function toDocument(text: string): { doc: string; isCr: boolean } {
  const isCr = text.includes("\r") && !text.includes("\n");
  return { doc: isCr ? text.replaceAll("\r", "\n") : text, isCr };
}

function withOwnLineEnds(part: string, state: EditorState): string {
  return state.field(endsInCr) ? part.replaceAll("\n", "\r") : part;
}

export function textOf(state: EditorState): string {
  return withOwnLineEnds(state.doc.toString(), state);
}

function lineBreaksFor(part: string, start: number): ChangeSpec[] {
  return [...part.matchAll(/\r\n?/g)].map(({ 0: end, index }) => ({ from: start + index, to: start + index + end.length, insert: "\n" }));
}

/** A text that `isNew` brings its own kind of line end. */
export function lineEnds(isCr: boolean, isNew: (transaction: Transaction) => boolean): Extension {
  const adapt = EditorState.transactionFilter.of((transaction) => {
    if (!transaction.docChanged || chosenIn(transaction) !== undefined) return transaction;
    const wasCr = transaction.startState.field(endsInCr);
    const staysCr = wasCr && !isNew(transaction);
    const changes: ChangeSpec[] = [];
    if (staysCr) transaction.changes.iterChanges((_from, _to, start, _end, added) => changes.push(lineBreaksFor(added.toString(), start)));
    const found = !staysCr && transaction.newDoc.lines === 1 ? lineBreaksFor(transaction.newDoc.toString(), 0) : [];
    const isNowCr = staysCr || found.length > 0;
    if (!wasCr && !isNowCr) return transaction;
    return [transaction, { changes: [changes, found], effects: isNowCr === wasCr ? [] : setEndsInCr.of(isNowCr), sequential: true }];
  });
  return [
    // Any other carriage return stays in the text.
    EditorState.lineSeparator.of("\n"),
    endsInCr.init(() => isCr),
    adapt,
    invertedEffects.of((one) => (chosenIn(one) === undefined ? [] : [setEndsInCr.of(one.startState.field(endsInCr))])),
    EditorView.clipboardOutputFilter.of(withOwnLineEnds),
  ];
}
