import { isAscii } from "node:buffer";

/** A request's body or a file, in chunks. It can be gone through more than once. */
export type Body = Iterable<Uint8Array>;

/** Text that can be read more than once, in pieces, so that it never stands whole in memory. Lines end in \n. */
export type Text = () => Iterable<string>;

const PIECE_BYTES = 1 << 16;

export function* decodePieces(body: Body, encoding: string, fatal: boolean): Generator<string> {
  let decoder: TextDecoder | undefined;
  let decodedBytes = 0;
  let gathered = "";
  for (const chunk of body) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      const bytes = Buffer.from(chunk.buffer, chunk.byteOffset + start, Math.min(PIECE_BYTES, chunk.length - start));
      // Copying is far quicker than decoding, and gives the same up to the first byte that is not ASCII.
      if (encoding !== "utf-8" || !isAscii(bytes))
        decoder ??= new TextDecoder(encoding, { fatal, ignoreBOM: decodedBytes > 0 });
      gathered += decoder ? decoder.decode(bytes, { stream: true }) : bytes.toString("latin1");
      decodedBytes += bytes.length;
      if (gathered.length < PIECE_BYTES) continue;
      yield gathered;
      gathered = "";
    }
  }
  yield gathered + (decoder?.decode() ?? "");
}

/** Whether all of the body is valid in the encoding. */
export function decodes(body: Body, encoding: string): boolean {
  try {
    for (const _ of decodePieces(body, encoding, true));
    return true;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/** A short body, as most are, is decoded once. */
export function toText(body: Body, encoding: string): Text {
  const [first = "", second] = linePieces(body, encoding);
  return second === undefined ? () => [first] : () => linePieces(body, encoding);
}

function* linePieces(body: Body, encoding: string): Generator<string> {
  let heldBack = "";
  for (const decoded of decodePieces(body, encoding, false)) {
    // A line end may be cut in two between pieces.
    const piece = heldBack + decoded;
    heldBack = piece.endsWith("\r") ? (/\r{1,2}$/.exec(piece.slice(-2))?.[0] ?? "") : "";
    const ready = piece.slice(0, piece.length - heldBack.length);
    yield ready.includes("\r") ? ready.replace(/\r{1,2}\n|\r/g, "\n") : ready;
  }
  if (heldBack) yield "\n";
}

/** The start of the text, from its first character that is not white space. */
export function peek(text: Text): string {
  for (const piece of text()) {
    if (/\S/.test(piece)) return piece.trimStart();
  }
  return "";
}

export function firstBytes(body: Body, count: number): Uint8Array {
  let start: Uint8Array = new Uint8Array();
  for (const chunk of body) {
    const more = chunk.subarray(0, count - start.length);
    start = start.length === 0 ? more : Buffer.concat([start, more]);
    if (start.length === count) break;
  }
  return start;
}

/** At most `count` lines, from the first piece. */
export function firstLines(text: Text, count: number): string[] {
  const [piece = ""] = text();
  return piece.split("\n", count);
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Goes by the bytes, as a .gz file is often sent without a Content-Encoding. */
export function isGzip(body: Body): boolean {
  const [first, second] = firstBytes(body, 2);
  return first === 0x1f && second === 0x8b;
}
