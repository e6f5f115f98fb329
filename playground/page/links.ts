// A draft as a link.

import { fromBase64, toBase64 } from "./base64";
import { parseDraft, type Draft } from "./draft";

export const LINK_START = "#p=";
/** A short link could unpack to far more than a tab can hold. */
const MOST_BYTES = 16 << 20;
/** Firefox refuses an address of more than 1 MiB. */
const LONGEST = 1_000_000;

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

/** Gives nothing if the link would be too large to open. */
export async function toLink(draft: Draft): Promise<string | undefined> {
  const json = new Blob([JSON.stringify({ ...draft, isChosen: undefined })]);
  if (json.size > MOST_BYTES) return undefined;
  const packed = await through(json, new CompressionStream("deflate"));
  const text = toBase64(new Uint8Array(await packed.arrayBuffer()));
  if (text.length > LONGEST) return undefined;
  return LINK_START + text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** The format has a checksum, so a damaged link fails. */
export async function fromLink(hash: string): Promise<Draft> {
  const packed = fromBase64(hash.slice(LINK_START.length).replaceAll("-", "+").replaceAll("_", "/"));
  return parseDraft(JSON.parse(await (await through(packed, new DecompressionStream("deflate"))).text()));
}
