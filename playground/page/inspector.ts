// The stack, the heap and the calls of a run that has stopped.

import { byId, make } from "./dom";
import type { MachineState } from "./protocol";

interface Row {
  /** The same from one stop to the next. */
  key: string;
  name: string;
  value: string;
}

function withCharacter(value: string): string {
  const code = Number(value);
  return code >= 32 && code < 127 ? `${value} '${String.fromCharCode(code)}'` : value;
}

const LISTS: Record<string, (state: MachineState) => { rows: Row[]; count: number }> = {
  stack: ({ items, height }) => ({
    rows: items.map((item, depth) => ({ key: `${height - depth}`, name: depth ? `${depth}` : "top", value: withCharacter(item) })),
    count: height,
  }),
  heap: ({ cells, cellCount }) => ({
    rows: cells.map(({ address, name, value }) => ({ key: address, name: name ?? address, value: withCharacter(value) })),
    count: cellCount,
  }),
  calls: ({ calls, depth }) => ({
    rows: calls.map((name, outward) => ({ key: `${depth - outward}`, name: `#${outward}`, value: name })),
    count: depth,
  }),
};

/** Marks what differs from the stop before. */
export function inspect(state: MachineState, before: MachineState | undefined): void {
  for (const [id, list] of Object.entries(LISTS)) {
    const { rows, count } = list(state);
    const oldRows = before ? list(before).rows : [];
    const old = new Map(oldRows.map((row) => [row.key, row.value]));
    const isListed = (row: Row): boolean => rows.some(({ key }) => key === row.key);
    const zeroed = id === "heap" && count === rows.length ? oldRows.filter((row) => !isListed(row)) : [];
    const item = ({ key, name, value }: Row): HTMLElement =>
      make("li", old.get(key) === value ? "" : "changed", make("span", "", name), make("span", "", value));
    const rest = count > rows.length ? [make("li", "comment", `and ${count - rows.length} more`)] : [];
    const items = [...rows, ...zeroed.map((row) => ({ ...row, value: "0" }))].map(item);
    byId(id, HTMLOListElement).replaceChildren(...items, ...rest);
  }
}
