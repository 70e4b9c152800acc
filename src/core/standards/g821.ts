/** Annex A: this many like seconds in a row change the state. */
export const SECONDS_TO_CHANGE = 10;
export const DEFAULT_BIT_RATE = 64_000;
/** G.821 is for connections below the primary rate, the lower of which is this. */
export const PRIMARY_RATE = 1_544_000;

/** A second is severely errored from a bit error ratio of 1e-3: 64 errors at 64 kbit/s (the paper's equation 8). */
export function errorsForSes(bitRate: number): number {
  return Math.ceil(bitRate / 1000);
}
