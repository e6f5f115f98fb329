// The list of programs, and the mark on one that is not stored.

import { button, byId, make } from "./dom";
import type { Listed } from "./drafts";

const TIME = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric", hour: "numeric", minute: "numeric" });

function nameOf({ draft }: Listed): string {
  return draft.name.trim() || "untitled";
}

/** Those of one name have a number, and the time of their last change. */
function label(one: Listed, all: Listed[]): string {
  const namesakes = all.filter((other) => nameOf(other) === nameOf(one));
  const time = Number.isNaN(new Date(one.time).getTime()) ? "" : `, ${TIME.format(one.time)}`;
  const name = namesakes.length > 1 ? `${nameOf(one)} (${namesakes.indexOf(one) + 1})${time}` : nameOf(one);
  return one.state === "unstored" ? `Not stored: ${name}` : name;
}

export function showDrafts(all: Listed[], current: string, restore: () => void): void {
  const [kept, deleted] = [all.filter(({ state }) => state !== "deleted"), all.filter(({ state }) => state === "deleted")];
  const options = (some: Listed[]): HTMLOptionElement[] => some.map((one) => new Option(label(one, some), one.key, false, one.key === current));
  const group = Object.assign(make("optgroup", "", ...options(deleted)), { label: "Deleted: choose one to restore it" });
  byId("drafts", HTMLSelectElement).replaceChildren(...options(kept), ...(deleted.length > 0 ? [group] : []));

  const marks = {
    stored: [],
    unstored: ["Not stored: this browser's storage is full, or turned off. Download the program, or delete another."],
    deleted: ["Not stored: another tab has deleted this program. ", button("Keep it", restore)],
  };
  byId("unstored", HTMLDivElement).replaceChildren(...marks[all.find(({ key }) => key === current)?.state ?? "stored"]);
}
