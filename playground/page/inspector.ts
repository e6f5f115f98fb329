// The stack, the heap and the calls of a run that has stopped.

import { byId, make } from "./dom";
import type { Cell, MachineState } from "./protocol";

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

function cellRow({ address, name, value }: Cell): Row {
  return { key: address, name: name ?? address, value: withCharacter(value) };
}

const LISTS: Record<string, (state: MachineState) => { rows: Row[]; count: number }> = {
  stack: ({ items, itemNames, height }) => ({
    rows: items.map((item, depth) => ({
      key: `${height - depth}`,
      name: `${depth || "top"} ${itemNames[depth] ?? ""}`.trim(),
      value: withCharacter(item),
    })),
    count: height,
  }),
  heap: ({ cells, cellCount }) => ({
    rows: cells.map(cellRow),
    count: cellCount,
  }),
  calls: ({ calls, depth }) => ({
    rows: calls.map((name, outward) => ({ key: `${depth - outward}`, name: `#${outward}`, value: name })),
    count: depth,
  }),
};

function item({ name, value }: Row, className: string): HTMLElement {
  return make("li", className, make("span", "", name), make("span", "", value));
}

/** The cells that were asked for by their addresses. */
export function showWanted(wanted: MachineState["wanted"]): void {
  const items = wanted.map((cell) => (typeof cell === "string" ? make("li", "error", cell) : item(cellRow(cell), "")));
  byId("wanted", HTMLOListElement).replaceChildren(...items);
}

export function clearInspector(): void {
  for (const id of [...Object.keys(LISTS), "wanted"]) byId(id, HTMLOListElement).replaceChildren();
}

/** Marks what differs from the stop before. */
export function inspect(state: MachineState, before: MachineState | undefined): void {
  for (const [id, list] of Object.entries(LISTS)) {
    const { rows, count } = list(state);
    const oldRows = before ? list(before).rows : [];
    const old = new Map(oldRows.map((row) => [row.key, row.value]));
    const isListed = (row: Row): boolean => rows.some(({ key }) => key === row.key);
    const zeroed = id === "heap" && count === rows.length ? oldRows.filter((row) => !isListed(row)) : [];
    const rest = count > rows.length ? [make("li", "comment", `and ${count - rows.length} more`)] : [];
    const items = [...rows, ...zeroed.map((row) => ({ ...row, value: "0" }))].map((row) => item(row, old.get(row.key) === row.value ? "" : "changed"));
    byId(id, HTMLOListElement).replaceChildren(...items, ...rest);
  }
  showWanted(state.wanted);
}
