import { Refusal } from "../../../core/refusal.ts";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export function damaged(what: string): Refusal {
  return new Refusal("UNREADABLE_DATA", `A stored block of evidence is damaged: ${what}. Restore it from a backup.`);
}

/** Writes whole numbers up to 2^53 as unsigned LEB128, and text with its length in front. */
export class ByteWriter {
  #bytes = new Uint8Array(64);
  #length = 0;

  number(value: number): void {
    this.#reserve(8);
    for (; value >= 128; value = Math.floor(value / 128)) this.#bytes[this.#length++] = (value & 127) + 128;
    this.#bytes[this.#length++] = value;
  }

  text(value: string): void {
    const encoded = encoder.encode(value);
    this.number(encoded.length);
    this.#reserve(encoded.length);
    this.#bytes.set(encoded, this.#length);
    this.#length += encoded.length;
  }

  finish(): Uint8Array {
    return this.#bytes.slice(0, this.#length);
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#bytes.length) return;
    const grown = new Uint8Array(4 * this.#bytes.length + more);
    grown.set(this.#bytes);
    this.#bytes = grown;
  }
}

export class ByteReader {
  readonly #bytes: Uint8Array;
  #position = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get atEnd(): boolean {
    return this.#position === this.#bytes.length;
  }

  number(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 53; scale *= 128) {
      const byte = this.#bytes[this.#position++];
      if (byte === undefined) throw damaged("it ends early");
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw damaged("a number in it is too long");
  }

  text(): string {
    const length = this.number();
    const bytes = this.#bytes.subarray(this.#position, this.#position + length);
    this.#position += length;
    if (bytes.length < length) throw damaged("it ends early");
    try {
      return decoder.decode(bytes);
    } catch {
      throw damaged("text in it is not UTF-8");
    }
  }
}
