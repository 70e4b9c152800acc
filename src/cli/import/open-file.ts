import { closeSync, createReadStream, createWriteStream, openSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { type Body, isGzip } from "../../ingest/containers/text.ts";
import { errorCode, Failure, fileTrouble } from "../failure.ts";

const CHUNK_BYTES = 1 << 20;

function fileBody(path: string): Body {
  return {
    *[Symbol.iterator]() {
      const file = openSync(path, "r");
      try {
        for (let length = -1; length !== 0; ) {
          const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
          length = readSync(file, chunk);
          yield chunk.subarray(0, length);
        }
      } finally {
        closeSync(file);
      }
    },
  };
}

/** Readers go through a file more than once, so a pipe or a gzip is first written out in `scratch`. */
export async function openFile(given: string, scratch: string): Promise<Body> {
  try {
    let path = given;
    if (given === "-" || !statSync(given).isFile()) {
      path = join(scratch, "input");
      await pipeline(given === "-" ? process.stdin : createReadStream(given), createWriteStream(path));
    }
    if (!isGzip(fileBody(path))) return fileBody(path);
    await pipeline(createReadStream(path), createGunzip(), createWriteStream(join(scratch, "unzipped")));
    return fileBody(join(scratch, "unzipped"));
  } catch (error) {
    const why = errorCode(error).startsWith("Z_") ? "its gzip data is damaged" : fileTrouble(error);
    throw new Failure(`Cannot read ${given}: ${why}.`);
  }
}
