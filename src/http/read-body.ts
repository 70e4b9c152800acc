import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { badInput, Refusal } from "../core/refusal.ts";
import { isGzip } from "../ingest/files/text.ts";

/** Counts as it streams, since Content-Length may be missing or wrong. */
export async function readBody(stream: ReadableStream<Uint8Array> | null, maxBytes: number): Promise<Uint8Array[]> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw new Refusal("LIMIT_EXCEEDED", `The body is over ${maxBytes} bytes. Send it in parts.`);
    chunks.push(chunk);
  }
  return chunks;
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
