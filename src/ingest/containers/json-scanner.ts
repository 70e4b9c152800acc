import { LIMITS } from "../../core/limits.ts";
import { Refusal } from "../../core/refusal.ts";

const [QUOTE, BACKSLASH, COMMA] = [34, 92, 44];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

/**
 * Follows the nesting of JSON text without building it. JSON.parse has no limits and no streaming, and
 * @streamparser/json takes over twice as long as the two together.
 */
export class JsonScanner {
  depth = 0;
  /** Lists and objects begun since the last `startRecord`. Each costs memory far beyond its two characters. */
  #containers = 0;
  #inString = false;
  #escaped = false;

  startRecord(): void {
    this.#containers = 0;
  }

  /** The index of the next bracket that opens or closes level `depth`, or comma at that level; else −1. */
  next(text: string, from: number, depth: number): number {
    for (let i = from; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (this.#inString) {
        if (this.#escaped) this.#escaped = false;
        else if (code === BACKSLASH) this.#escaped = true;
        else if (code === QUOTE) this.#inString = false;
      } else if (code === QUOTE) this.#inString = true;
      else if (code === OPEN_LIST || code === OPEN_OBJECT) {
        this.#open();
        if (this.depth === depth) return i;
      } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
        if (this.depth-- === depth) return i;
      } else if (code === COMMA && this.depth === depth) return i;
    }
    return -1;
  }

  #open(): void {
    if (++this.depth > LIMITS.jsonDepth) {
      throw new Refusal("LIMIT_EXCEEDED", `The JSON is nested more than ${LIMITS.jsonDepth} levels deep.`);
    }
    if (++this.#containers > LIMITS.recordContainers) {
      throw new Refusal(
        "LIMIT_EXCEEDED",
        `One JSON record holds more than ${LIMITS.recordContainers} lists and objects.`,
      );
    }
  }
}

export function checkRecordLength(length: number): void {
  if (length <= LIMITS.recordCharacters) return;
  throw new Refusal(
    "LIMIT_EXCEEDED",
    `One record is longer than ${LIMITS.recordCharacters} characters. Send it in parts.`,
  );
}

/** Refuses JSON that is too long, deep or crowded to parse safely. */
export function checkJsonSize(text: string): void {
  checkRecordLength(text.length);
  // Shorter text cannot pass either limit.
  if (text.length > LIMITS.jsonDepth) new JsonScanner().next(text, 0, -Infinity);
}
