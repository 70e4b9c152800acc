import { checkRange, type Maybe } from "../checks.ts";
import { badInput, type FieldPath } from "../refusal.ts";
import { formatTime, LAST_TIME } from "../time/instants.ts";
import { MINUTE_MS, SECOND_MS } from "../units.ts";
import { STATES, type State } from "./timeline.ts";

export interface Sample {
  time: number;
  state: State;
  /** The sample's own hold: 0 for none, so that the portion's applies, and Infinity for "until the next". */
  holdMs: number;
  /** The test that decided the state, as canonical JSON, so that two samples compare the same everywhere. */
  test: string | null;
}

export const DEFAULT_HOLD_MS = 900_000;
const MAX_HOLD_SECONDS = 1e9;
const MAX_CLOCK_SKEW_MS = 10 * MINUTE_MS;

/** A hold in whole milliseconds, from seconds. */
export function readHoldMs(field: string, seconds: number): number {
  return Math.round(checkRange(field, seconds, { atLeast: 0.001, atMost: MAX_HOLD_SECONDS }) * SECOND_MS);
}

export function readOwnHoldMs(holdSeconds: Maybe<number>, untilNext: Maybe<boolean>): number {
  if (holdSeconds == null) return untilNext ? Infinity : 0;
  if (untilNext) throw badInput("holdSeconds", "give either holdSeconds or untilNext, not both.");
  return readHoldMs("holdSeconds", holdSeconds);
}

/** A time far from the present comes from a wrong clock, zone or unit. */
export function checkEvidenceTime(field: string | FieldPath, time: number, now: number): number {
  if (Math.abs(time) > LAST_TIME) throw badInput(field, `${time} ms since 1970 is beyond any date.`);
  if (time < 0) throw badInput(field, `${formatTime(time)} is before 1970. Is it a placeholder for no time?`);
  if (time > now + MAX_CLOCK_SKEW_MS) {
    throw badInput(field, `${formatTime(time)} is over ten minutes in the future. Check the clock and the time zone.`);
  }
  return time;
}

/** Sorts by time and keeps one sample for each instant. The order of the input has no effect. */
export function mergeSamples(samples: readonly Sample[]): Sample[] {
  if (samples.every((sample, i) => i === 0 || (samples[i - 1] as Sample).time < sample.time)) return [...samples];
  const sorted = samples.toSorted((a, b) => a.time - b.time || precedence(a, b));
  return sorted.filter((sample, index) => sorted[index + 1]?.time !== sample.time);
}

function precedence(a: Sample, b: Sample): number {
  if (a.state !== b.state) return STATES.indexOf(a.state) - STATES.indexOf(b.state);
  if (a.holdMs !== b.holdMs) return a.holdMs < b.holdMs ? -1 : 1;
  return a.test === b.test ? 0 : (a.test ?? "") < (b.test ?? "") ? -1 : 1;
}
