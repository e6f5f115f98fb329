// A draft as a link, and as a file.

import { parseDraft, type Draft } from "./drafts";

export const LINK_START = "#p=";
/** A short link could unpack to far more than a tab can hold. */
export const MOST_BYTES = 16 << 20;

function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

async function through(bytes: BlobPart, filter: CompressionStream | DecompressionStream): Promise<Blob> {
  const reader = new Blob([bytes]).stream().pipeThrough(filter).getReader();
  const chunks: BlobPart[] = [];
  for (let total = 0, next = await reader.read(); !next.done; next = await reader.read()) {
    total += next.value.length;
    if (total > MOST_BYTES) throw new Error("it is too large");
    chunks.push(next.value);
  }
  return new Blob(chunks);
}

export async function toLink(draft: Draft): Promise<string> {
  const packed = await through(JSON.stringify(draft), new CompressionStream("deflate"));
  const text = toBase64(new Uint8Array(await packed.arrayBuffer()));
  return LINK_START + text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** The format has a checksum, so a damaged link fails. */
export async function fromLink(hash: string): Promise<Draft> {
  const packed = fromBase64(hash.slice(LINK_START.length).replaceAll("-", "+").replaceAll("_", "/"));
  return parseDraft(await (await through(packed, new DecompressionStream("deflate"))).text());
}

/** Decodes as the translator does. */
export function fromFile(bytes: Uint8Array): Pick<Draft, "text" | "original"> {
  const utf16 = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()];
  if (utf16) return { text: new TextDecoder(utf16).decode(bytes), original: toBase64(bytes) };
  try {
    return { text: new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes) };
  } catch {
    return { text: new TextDecoder("utf-8").decode(bytes), original: toBase64(bytes) };
  }
}

export function download(name: string, { text, original }: Pick<Draft, "text" | "original">): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([original ? fromBase64(original) : text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
