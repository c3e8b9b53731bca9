// Files in the fragment of a link, which a browser sends to no server.

import { type StoredFile, withPlainLineEnds } from "./files";

const PREFIX = "#files=";
/** A short link could unpack to more than the page can hold. */
const MOST_BYTES = 64 << 20;

/** The first file is the one to show. */
export async function fragmentOf(files: StoredFile[]): Promise<string> {
  const entries = files.map(({ path, text, saved }) =>
    text === undefined && saved ? { path, bytes: toBase64(saved) } : { path, text },
  );
  const stream = new Blob([JSON.stringify(entries)]).stream();
  const packed = new Response(stream.pipeThrough(new CompressionStream("deflate")));
  return PREFIX + toBase64(new Uint8Array(await packed.arrayBuffer()));
}

export const holdsFiles = (fragment: string): boolean => fragment.startsWith(PREFIX);

/** Throws if the link is damaged. */
export async function filesOf(fragment: string): Promise<StoredFile[]> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, next) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new Error("too large");
      next.enqueue(chunk);
    },
  });
  const stream = new Blob([fromBase64(fragment.slice(PREFIX.length))]).stream();
  const unpacked = stream.pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
  const entries = (await new Response(unpacked).json()) as Record<string, unknown>[];
  return entries.map(({ path, text, bytes }) => {
    // `./a` and `b/../a` would be further names for a file that is there already.
    if (typeof path !== "string" || path.split("/").some((part) => /^\.{0,2}$/.test(part))) {
      throw new Error("no path");
    }
    if (typeof text === "string") return { path, text: withPlainLineEnds(text) };
    return { path, saved: fromBase64(bytes as string) };
  });
}

function toBase64(bytes: Uint8Array): string {
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const bytes = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(bytes, (byte) => byte.charCodeAt(0));
}
