import { createHash } from "node:crypto";

export function randomHex(bytes: number): string {
  return crypto.getRandomValues(new Uint8Array(bytes)).toHex();
}

/** Sorts by time of creation. Made before the insert, so that a retry cannot store a second row. */
export function newId(now: number): string {
  return now.toString(16).padStart(12, "0") + randomHex(6);
}

/** 120 bits of a hash. */
export function contentId(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("base64").slice(0, 20);
}
