import { PbfReader } from "pbf";
import { uncompress } from "snappyjs";
import { badInput, Refusal } from "../../core/refusal.ts";
import type { Body } from "./text.ts";

const [LITERAL, SHORT_COPY, COPY] = [0, 1, 2];
const LONGEST_INLINE_LITERAL = 60;

/** The bytes that a block of snappy holds. */
export function unsnappy(body: Body, maxBytes: number): Uint8Array {
  const packed = Buffer.concat([...body]);
  try {
    const header = new PbfReader(packed);
    const length = header.readVarint();
    if (length !== lengthOfElements(packed, header.pos)) throw new RangeError("The length is not as stated.");
    if (length <= maxBytes) return uncompress(packed, maxBytes);
  } catch {
    throw badInput([], "The body is not a block of snappy, or it is damaged or was cut short.");
  }
  throw new Refusal("LIMIT_EXCEEDED", `The body unpacks to over ${maxBytes} bytes. Send it in parts.`);
}

/**
 * How many bytes a block's elements make. snappyjs does not check that: it fills a short block with zeros, which would
 * read as outages, and may never end on a literal of 2 GB or more.
 */
function lengthOfElements(packed: Buffer, start: number): number {
  let [at, total] = [start, 0];
  while (at < packed.length) {
    const tag = packed.readUInt8(at++);
    const [kind, size] = [tag & 3, (tag >> 2) + 1];
    if (kind === LITERAL) {
      const lengthBytes = Math.max(0, size - LONGEST_INLINE_LITERAL);
      const length = lengthBytes > 0 ? packed.readUIntLE(at, lengthBytes) + 1 : size;
      at += lengthBytes + length;
      total += length;
    } else {
      at += kind === SHORT_COPY ? 1 : kind === COPY ? 2 : 4;
      total += kind === SHORT_COPY ? ((tag >> 2) & 7) + 4 : size;
    }
  }
  return at === packed.length ? total : Number.NaN;
}
