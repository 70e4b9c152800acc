import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { badInput, Refusal } from "../core/refusal.ts";
import { isGzip } from "../ingest/containers/text.ts";

const [FIRST_READ_BYTES, LARGEST_READ_BYTES] = [1 << 11, 1 << 20];

/** Counts as it streams, since Content-Length may be missing. HTTP ends a body at a stated length, so a short one is read at once. */
export async function readBody(request: Request, maxBytes: number): Promise<Uint8Array[]> {
  const isShort = Number(request.headers.get("Content-Length") ?? Infinity) <= FIRST_READ_BYTES;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of isShort ? [await request.bytes()] : inLargeChunks(request.body, maxBytes + 1)) {
    size += chunk.length;
    if (size > maxBytes) throw new Refusal("LIMIT_EXCEEDED", `The body is over ${maxBytes} bytes. Send it in parts.`);
    if (chunk.length > 0) chunks.push(chunk);
  }
  return chunks;
}

/** Left to itself a stream gives a few KB at a time, and the waits between them slow a large import. */
async function* inLargeChunks(
  stream: ReadableStream<Uint8Array> | null,
  mostBytes: number,
): AsyncGenerator<Uint8Array> {
  if (!stream) return;
  let reader: ReadableStreamBYOBReader;
  try {
    reader = stream.getReader({ mode: "byob" });
  } catch {
    // A stream that a script made, and not the network, may not be a byte stream.
    return yield* stream;
  }
  for (let size = 0; size < mostBytes; ) {
    const wanted = Math.min(Math.max(size, FIRST_READ_BYTES), LARGEST_READ_BYTES, mostBytes - size);
    const { value, done } = await reader.read(new Uint8Array(wanted), { min: wanted });
    size += value?.length ?? 0;
    if (size === mostBytes) await reader.cancel();
    if (value?.length) yield value;
    if (done) return;
  }
}

export async function gunzipIfNeeded(body: Uint8Array[], maxBytes: number): Promise<Uint8Array[]> {
  if (!isGzip(body)) return body;
  const gunzip = createGunzip({ chunkSize: 1 << 16 });
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of Readable.from(body).pipe(gunzip)) {
      size += chunk.length;
      if (size > maxBytes) break;
      chunks.push(chunk);
    }
  } catch {
    throw badInput([], "The gzip data is damaged or was cut short. With curl, use --data-binary, not -d.");
  }
  if (size <= maxBytes) return chunks;
  throw new Refusal("LIMIT_EXCEEDED", `The body unzips to over ${maxBytes} bytes. Send it in parts.`);
}
