export function randomHex(bytes: number): string {
  return crypto.getRandomValues(new Uint8Array(bytes)).toHex();
}

/** Sorts by time of creation. Made before the insert, so that a retry cannot store a second row. */
export function newId(now: number): string {
  return now.toString(16).padStart(12, "0") + randomHex(6);
}
