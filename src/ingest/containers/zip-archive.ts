import { crc32, inflateRawSync } from "node:zlib";
import { Refusal } from "../../core/refusal.ts";
import { UnreadableBody } from "../upload.ts";
import { type Body, firstBytes } from "./text.ts";

interface Entry {
  name: string;
  encrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  zippedSize: number;
  offset: number;
}

const signature = (text: string) => Buffer.from(text, "latin1");
const [FILE, LISTED_FILE, END] = [signature("PK\x03\x04"), signature("PK\x01\x02"), signature("PK\x05\x06")];
const [STORED, DEFLATED] = [0, 8];
/** In place of a size or an offset, it says that the zip64 field has it. */
const IN_ZIP64 = 0xffff_ffff;
const MAX_FILES = 10_000;

/**
 * The files of a zip, unzipped on demand up to `maxBytes` in all. zlib stops at the size that the zip states, and the
 * checksum is compared. fflate's unzipSync does neither: it gives a file that lies about its size cut short.
 */
export class ZipArchive {
  readonly #bytes: Buffer;
  readonly #entries: ReadonlyMap<string, Entry>;
  readonly #maxBytes: number;
  #unzipped = 0;

  /** Null, from four bytes, if the body is no zip. */
  static open(body: Body, maxBytes: number): ZipArchive | null {
    const start = firstBytes(body, FILE.length);
    return FILE.equals(start) || END.equals(start) ? new ZipArchive(Buffer.concat([...body]), maxBytes) : null;
  }

  private constructor(bytes: Buffer, maxBytes: number) {
    this.#bytes = bytes;
    this.#maxBytes = maxBytes;
    this.#entries = new Map(orDamaged(() => listEntries(bytes)).map((entry) => [entry.name, entry]));
  }

  /** Paths with forward slashes. A folder's ends in one. */
  get names(): string[] {
    return [...this.#entries.keys()];
  }

  /** The file's name in the zip. Office takes paths in any case. */
  find(path: string): string | undefined {
    const wanted = path.toLowerCase();
    return this.#entries.has(path) ? path : this.names.find((name) => name.toLowerCase() === wanted);
  }

  unzip(path: string): Uint8Array {
    const entry = this.#entries.get(this.find(path) ?? "");
    if (!entry) throw damaged();
    if (entry.encrypted) throw new UnreadableBody(1, "The zip file has a password. Unzip it, and send what it holds.");
    if (entry.method !== STORED && entry.method !== DEFLATED) {
      throw new UnreadableBody(1, "The zip file is not packed with Deflate. Unzip it, and send what it holds.");
    }
    this.#unzipped += entry.size;
    if (this.#unzipped > this.#maxBytes) {
      const advice = "Use nineline import, or send it in parts.";
      throw new Refusal("LIMIT_EXCEEDED", `The file unzips to over ${this.#maxBytes} bytes. ${advice}`);
    }
    const file = orDamaged(() => inflate(this.#bytes, entry));
    if (file.length !== entry.size || crc32(file) !== entry.checksum) throw damaged();
    return file;
  }
}

function damaged(): UnreadableBody {
  return new UnreadableBody(1, "The file is damaged or was cut short. With curl, use --data-binary, not -d.");
}

/** Runs `read`, and takes any error but a refusal for damage to the file. */
export function orDamaged<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal ? error : damaged();
  }
}

/** The central directory: PKWARE's APPNOTE, 4.3.12 to 4.3.16. */
function listEntries(zip: Buffer): Entry[] {
  const end = zip.lastIndexOf(END);
  if (end < 0) throw damaged();
  const long = (at: number) => Number(zip.readBigUInt64LE(at));
  let [count, at] = [zip.readUInt16LE(end + 10), zip.readUInt32LE(end + 16)];
  if (at === IN_ZIP64 || count === 0xffff) [count, at] = [long(long(end - 12) + 32), long(long(end - 12) + 48)];
  if (count > MAX_FILES) throw new Refusal("LIMIT_EXCEEDED", `The zip file holds more than ${MAX_FILES} files.`);

  const entries: Entry[] = [];
  while (LISTED_FILE.equals(zip.subarray(at, at + LISTED_FILE.length)) && entries.length <= count) {
    const extrasStart = at + 46 + zip.readUInt16LE(at + 28);
    const extrasEnd = extrasStart + zip.readUInt16LE(at + 30);
    const wide = zip64Numbers(zip.subarray(extrasStart, extrasEnd));
    const [size = 0, zippedSize = 0, offset = 0] = [24, 20, 42]
      .map((field) => zip.readUInt32LE(at + field))
      .map((number) => (number === IN_ZIP64 ? wide.next().value : number));
    // No checksum covers a name, but each stands twice.
    const nameAt = (start: number) => zip.toString("utf8", start, start + extrasStart - at - 46).replaceAll("\\", "/");
    if (nameAt(at + 46) !== nameAt(offset + 30)) throw damaged();
    entries.push({
      name: nameAt(at + 46),
      encrypted: (zip.readUInt16LE(at + 8) & 1) === 1,
      method: zip.readUInt16LE(at + 10),
      checksum: zip.readUInt32LE(at + 16),
      size,
      zippedSize,
      offset,
    });
    at = extrasEnd + zip.readUInt16LE(at + 32);
  }
  if (entries.length !== count) throw damaged();
  return entries;
}

/** The numbers in the extra field with id 1: APPNOTE, 4.5.3. */
function* zip64Numbers(extras: Buffer): Generator<number, never> {
  let at = 0;
  while (extras.readUInt16LE(at) !== 1) at += 4 + extras.readUInt16LE(at + 2);
  for (at += 4; ; at += 8) yield Number(extras.readBigUInt64LE(at));
}

function inflate(zip: Buffer, { method, size, zippedSize, offset }: Entry): Uint8Array {
  const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
  const zipped = zip.subarray(start, start + zippedSize);
  // With room for all of it in one chunk, zlib makes no second copy.
  const room = size + 1024;
  return method === STORED ? zipped : inflateRawSync(zipped, { maxOutputLength: room, chunkSize: room });
}
