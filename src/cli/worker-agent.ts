import { Agent } from "node:http";
import { Socket, type TcpNetConnectOpts } from "node:net";

/**
 * When the Worker refuses a large body, workerd answers and hangs up while the rest is still being written. Node would
 * give up at the failed write, and never read that answer. A connection that is truly lost still ends by its reading.
 */
class PatientSocket extends Socket {
  override _write(chunk: unknown, encoding: BufferEncoding, done: () => void): void {
    super._write(chunk, encoding, () => done());
  }

  override _writev(chunks: { chunk: unknown; encoding: BufferEncoding }[], done: () => void): void {
    super._writev?.(chunks, () => done());
  }
}

/** The gateway's connections to the Worker. Idle ones are dropped before workerd would drop them. */
export const workerAgent = Object.assign(new Agent({ keepAlive: true, timeout: 2000 }), {
  createConnection: ({ host, port }: TcpNetConnectOpts) => new PatientSocket().setNoDelay().connect({ host, port }),
});
