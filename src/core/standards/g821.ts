/** Annex A: this many like seconds in a row change the state. */
export const SECONDS_TO_CHANGE = 10;
export const DEFAULT_BIT_RATE = 64_000;
/** G.821 is for connections below the primary rate, the lower of which is this. */
export const PRIMARY_RATE = 1_544_000;

/**
 * The fewest errors that make a second severely errored: one bit in 1,000, so 64 at 64 kbit/s (the paper's equation 8).
 */
export function errorsForSes(bitRate: number): number {
  return Math.ceil(bitRate / 1000);
}
