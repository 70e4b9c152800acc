// One batch for D1, and one answer, may be 32 MiB as V8 serialises them. Local D1 does not enforce that.

import { LIMITS } from "../core/limits.ts";
import { Refusal } from "../core/refusal.ts";

const BEYOND_LATIN_1 = /[^\0-\xff]/;
/** A tag and a length, or a number. */
export const BYTES_PER_VALUE = 12;

/** One character above U+00FF makes all of a string take two bytes a character. */
export function messageBytes(value: unknown): number {
  return BYTES_PER_VALUE + (typeof value !== "string" ? 0 : value.length * (BEYOND_LATIN_1.test(value) ? 2 : 1));
}

/** The same JSON in the form that takes fewer bytes: as it is, or with its wide characters escaped. */
export function narrowJson(json: string): string {
  if (!BEYOND_LATIN_1.test(json)) return json;
  const wide = new RegExp(BEYOND_LATIN_1, "g");
  // An escape takes six bytes.
  if (5 * (json.length - json.replace(wide, "").length) >= json.length) return json;
  const escaped = json.replace(wide, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  // V8 would keep two bytes a character for a string that was made from a wide one.
  return Buffer.from(escaped, "latin1").toString("latin1");
}

export function messageTooLarge(): Refusal {
  return new Refusal(
    "LIMIT_EXCEEDED",
    `This would move over ${LIMITS.databaseMessageBytes} bytes to or from the database at once. ` +
      "Send it in parts, or ask for a smaller page.",
  );
}
