import type { Log } from "./log.ts";

/**
 * Sends text as it is made. The first piece is made before the answer starts, so that an early refusal still gets its
 * status. A later fault breaks the connection, so that no one takes a part for the whole.
 */
export async function streamed(pieces: AsyncGenerator<string>, type: string, fileName: string, log: Log) {
  const encoder = new TextEncoder();
  const first = await pieces.next();
  const { readable, writable } = new IdentityTransformStream();
  const writer = writable.getWriter();
  async function pump(): Promise<void> {
    try {
      for (let piece = first; !piece.done; piece = await pieces.next()) await writer.write(encoder.encode(piece.value));
      await writer.close();
    } catch (error) {
      log.fault(error);
      await writer.abort(new Error("The export broke off."));
    }
  }
  void pump();
  const headers = { "Content-Type": type, "Content-Disposition": `attachment; filename="${fileName}"` };
  return new Response(readable, { headers });
}
