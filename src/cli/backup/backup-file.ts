import { createHash } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import type { BackupPage } from "../../core/backup.ts";
import { BACKUP_VERSION } from "../../core/backup.ts";
import { formatTime } from "../../core/time/instants.ts";
import { VERSION } from "../../core/version.ts";
import { errorCode, Failure, fileTrouble } from "../failure.ts";

// A backup is gzipped lines of JSON: a head, the pages, and an end with a hash of all that came before it.

const KIND = "Nineline backup";

export async function writeBackupFile(path: string, pages: AsyncIterable<BackupPage>): Promise<void> {
  const hash = createHash("sha256");
  function lineOf(value: object): string {
    const line = `${JSON.stringify(value)}\n`;
    hash.update(line);
    return line;
  }
  async function* lines() {
    yield lineOf({ kind: KIND, version: BACKUP_VERSION, release: VERSION, madeAt: formatTime(Date.now()) });
    for await (const page of pages) yield lineOf(page);
    yield `${JSON.stringify({ sha256: hash.digest("hex") })}\n`;
  }
  // It holds the notifiers' secrets and the keys' hashes.
  await pipeline(lines, createGzip({ level: 3 }), createWriteStream(path, { mode: 0o600, flush: true }));
}

/** Gives `visit` each page as its line of JSON, and the bytes read so far. The result is the file's hash, once it is known to be whole. */
export async function readBackupFile(
  path: string,
  visit: (page: string, bytesRead: number) => Promise<void> | void,
): Promise<string> {
  const damaged = new Failure(`${path} is damaged or was cut short.`);
  const hash = createHash("sha256");
  const file = createReadStream(path);
  let [count, stated] = [0, ""];
  try {
    await pipeline(file, createGunzip(), async (text) => {
      for await (const line of linesOf(text)) {
        if (stated) throw damaged;
        if (line.startsWith('{"sha256"')) stated = line;
        else {
          hash.update(`${line}\n`);
          await (count++ === 0 ? checkHead(path, line) : visit(line, file.bytesRead));
        }
      }
    });
  } catch (error) {
    if (error instanceof Failure) throw error;
    const code = errorCode(error);
    if (!code.startsWith("Z_")) throw new Failure(`Cannot read ${path}: ${fileTrouble(error)}.`);
    throw count === 0 && code === "Z_DATA_ERROR"
      ? new Failure(`${path} is damaged, or is no backup of Nineline.`)
      : damaged;
  }
  const sha256 = hash.digest("hex");
  if (stated !== JSON.stringify({ sha256 })) throw damaged;
  return sha256;
}

/** Node's readline would read far ahead of a slow consumer, and also cut at the line separators of Unicode. */
async function* linesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let begun: Buffer[] = [];
  for await (const chunk of chunks) {
    let from = 0;
    for (let end = chunk.indexOf("\n"); end >= 0; end = chunk.indexOf("\n", from)) {
      yield Buffer.concat([...begun, chunk.subarray(from, end)]).toString();
      [begun, from] = [[], end + 1];
    }
    begun.push(chunk.subarray(from));
  }
}

function checkHead(path: string, line: string): void {
  const version = Number(new RegExp(`^\\{"kind":"${KIND}","version":(\\d+),`).exec(line)?.[1]);
  if (!version) throw new Failure(`${path} is damaged, or is no backup of Nineline.`);
  if (version > BACKUP_VERSION)
    throw new Failure(
      `${path} has version ${version}, and this release reads up to ${BACKUP_VERSION}. Upgrade Nineline.`,
    );
}
