// A draft as a file. Its name says its notation, so that it opens again as it was.

import { fromBase64, toBase64 } from "./base64";
import type { Draft } from "./draft";
import type { Options } from "./protocol";

export const LARGEST_FILE = 16 << 20;

export type Notation = Pick<Options, "syntax" | "spelling">;
export type Content = Pick<Draft, "text" | "original">;

const EXTENSIONS: Record<string, string> = { asm: "wsa", ws: "ws", rust: "rs", fast: "fast.rs" };
/** A browser adds the number to the name of a second download. */
const NAMED = /\.(letters|brackets|glyphs|escapes|hodin|spelling)(?:-([\w,]*))?(?: ?\(\d+\))?\.txt$/;
/** Characters beyond ASCII in UTF-8, as Latin-1 shows their bytes. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** `syntax` may also be a kind of view. */
export function fileName(name: string, { syntax, spelling }: Notation): string {
  const stem = name.trim().replace(NAMED, "").replace(/\.(ws|wsa|wsasm|asm|txt)$/i, "") || "untitled";
  const signs = spelling.replace(/[^a-zA-Z0-9,]/g, (unit) => `_${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `${stem}.${EXTENSIONS[syntax] ?? (syntax === "spelling" ? `spelling-${signs}.txt` : `${syntax}.txt`)}`;
}

/** Gives nothing unless it is one of the page's own names. The translator knows the others. */
export function notationByName(name: string): Notation | undefined {
  const [, syntax, signs = ""] = NAMED.exec(name) ?? [];
  const spelling = signs.replace(/_([0-9a-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return syntax === undefined ? undefined : { syntax, spelling };
}

function utf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Decodes as the translator does: a byte that is not UTF-8 is Latin-1. */
export function fromFile(bytes: Uint8Array): Content {
  const whole = utf8(bytes);
  if (whole !== undefined) return { text: whole };
  const original = toBase64(bytes);
  const utf16 = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  const decoded = (sequence: string): string => utf8(Uint8Array.from(sequence, (byte) => byte.charCodeAt(0))) ?? sequence;
  return { text: utf16 ? new TextDecoder(utf16).decode(bytes) : atob(original).replace(SEQUENCE, decoded), original };
}

export function download(name: string, { text, original }: Content): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([original ? fromBase64(original) : text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Files that are dropped anywhere on the page. The editor would insert them as text. */
export function onDrop(open: (files: File[]) => unknown): void {
  const take = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") open([...event.dataTransfer.files]);
  };
  addEventListener("dragover", take, { capture: true });
  addEventListener("drop", take, { capture: true });
}
