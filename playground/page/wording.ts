// The translator's messages are written for the command and for Rust. This says them for the page.

import type { Options } from "./protocol";

export interface Offer {
  label: string;
  options: Partial<Options>;
}

/** Text in double quotes may be the user's, and is never touched. */
const QUOTED = String.raw`"(?:\\.|[^"\\])*"`;
/** A spelling stands in a shell's quotes, and may have a backtick. */
const CLAUSE = new RegExp(`(?:\`--spelling '[^']*'\`|\`[^\`]*\`|${QUOTED}|[^;]|;(?! ))+`, "g");
/** A flag that the page has a control for, perhaps with a verb and with the macro's form of it. */
const FLAG = new RegExp(
  `${QUOTED}|(pass |set |use )?(?:\`\\w+ = [^\`]*\` or )?\`--(syntax|spelling|io|eof|lenient)(?: ('[^']*'|[^\`]*))?\`(?: or \`\\w+ = [^\`]*\`)?`,
  "g",
);
const FOREIGN = /`--[a-z]|`Limits::|`max_source`|`ws2rs |\bin the macro and\b|\bin the macro, /;

const OWN_WORDS: [RegExp, string][] = [
  [/^a text that is in no file cannot `include`$/, "this page can `include` only the files of `std/`"],
  [/^put the program in a file$/, "paste the other file's text here instead"],
  [/^pass `--from-line (\d+)`/, "remove the lines before line $1"],
];

const NOTATIONS: Record<string, string> = { asm: "Assembly", ws: "Whitespace", hodin: "Hodin's dialect" };

function offerOf(key: string, value: string): Offer {
  if (key === "lenient") return { label: "Set lenient", options: { lenient: true } };
  if (key === "spelling") return { label: `Set spelling to ${value}`, options: { syntax: key, spelling: value } };
  if (key === "syntax") return { label: `Set notation to ${NOTATIONS[value] ?? value.replace(/^./, (first) => first.toUpperCase())}`, options: { syntax: value } };
  return { label: `Set ${key} to ${value}`, options: { [key]: value === "utf8" ? "" : value } };
}

function clausesOf(message: string, offers: Offer[]): string[] {
  const control = (whole: string, verb: string | undefined, key: string | undefined, value: string | undefined, at: number, clause: string): string => {
    if (key === undefined) return whole;
    const offer = offerOf(key, value?.replace(/^'(.*)'$/s, "$1") ?? "");
    offers.push(offer);
    return offer.label.replace("Set", verb || at + whole.length === clause.length ? "set" : "setting");
  };
  const own = OWN_WORDS.reduce((text, [theirs, ours]) => text.replace(theirs, ours), message);
  return (own.match(CLAUSE) ?? []).map((clause) => clause.replace(FLAG, control));
}

function isOurs(clause: string): boolean {
  return !FOREIGN.test(clause.replace(new RegExp(QUOTED, "g"), ""));
}

/** Drops each remedy that the page does not have, and adds those that it has to `offers`. */
export function reword(message: string, offers: Offer[]): string {
  const [first = "", ...rest] = clausesOf(message, offers);
  return [isOurs(first) ? first : first.replace(/[:,] \w+ `--.*/, ""), ...rest.filter(isOurs)].join(";");
}

/** The same for a note or a help, of which nothing may be left. */
export function rewordDetail(detail: string, offers: Offer[]): string {
  return clausesOf(detail, offers).filter(isOurs).join(";").trim();
}

/** The same for an error as the command prints it, whose other lines quote the program. */
export function rewordReport(report: string, offers: Offer[]): string {
  const lines = report.split("\n").flatMap((line, number) => {
    const [, start = "", rest = line] = /^(error: | *= (?:help|note): )(.*)/.exec(line) ?? [];
    if (!start.includes("=")) return start || number === 0 ? start + reword(rest, offers) : line;
    const detail = rewordDetail(rest, offers);
    return detail === "" ? [] : start + detail;
  });
  return lines.join("\n");
}

/** What the first error of such a report says, without the place. */
export function headline(report: string): string {
  return reword(/^(?:error: )?(.*)/.exec(report)?.[1] ?? "", []);
}
