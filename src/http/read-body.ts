import { Refusal } from "../core/refusal.ts";
import type { Body } from "../ingest/files/text.ts";

/** Counts as it streams, since Content-Length may be missing or wrong. */
export async function readBody(stream: ReadableStream<Uint8Array> | null, maxBytes: number): Promise<Body> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream ?? []) {
    size += chunk.length;
    if (size > maxBytes) throw new Refusal("LIMIT_EXCEEDED", `The body is over ${maxBytes} bytes. Send it in parts.`);
    chunks.push(chunk);
  }
  return chunks;
}
