import { checkRange } from "../checks.ts";
import { within } from "../refusal.ts";
import { errorsForSes } from "../standards/g821.ts";
import { dayOf } from "../time/instants.ts";
import type { Interval } from "../time/intervals.ts";
import { DAY_MS, SECOND_MS } from "../units.ts";
import { DECIDING_MS, type Stretch } from "./ten-second-rule.ts";

/** Seconds in a row, from `time`, that each had the same number of bit errors. */
export interface SecondsRun {
  time: number;
  seconds: number;
  bitErrors: number;
  bitRate: number;
}

export function endOfRun(run: SecondsRun): number {
  return run.time + run.seconds * SECOND_MS;
}

/** The seconds of a run that meet the window. */
export function clipRun(run: SecondsRun, { start, end }: Interval): SecondsRun {
  const time = Math.max(run.time, Math.floor(start / SECOND_MS) * SECOND_MS);
  return { ...run, time, seconds: Math.ceil((Math.min(endOfRun(run), end) - time) / SECOND_MS) };
}

/** Cuts a run at each midnight of UTC. */
export function* splitByDay(run: SecondsRun): Generator<SecondsRun> {
  for (let time = run.time; time < endOfRun(run); ) {
    const end = Math.min((dayOf(time) + 1) * DAY_MS, endOfRun(run));
    yield { time, seconds: (end - time) / SECOND_MS, bitErrors: run.bitErrors, bitRate: run.bitRate };
    time = end;
  }
}

export function checkBitErrors(field: string | [], count: number, bitRate: number): number {
  return checkRange(field, count, { atLeast: 0, atMost: bitRate, whole: true });
}

/** Checks a series of counts, one for each second from `start`. */
export function checkSeries(bitErrors: readonly number[], bitRate: number): void {
  const bad = bitErrors.findIndex((count) => !(count >= 0 && count <= bitRate && Number.isInteger(count)));
  if (bad >= 0) within(["bitErrors", bad], () => checkBitErrors([], bitErrors[bad] as number, bitRate));
}

export function* toSecondsRuns(start: number, bitErrors: readonly number[], bitRate: number): Generator<SecondsRun> {
  for (let first = 0, next = 1; first < bitErrors.length; next++) {
    const count = bitErrors[first] as number;
    if (bitErrors[next] === count) continue;
    yield { time: start + first * SECOND_MS, seconds: next - first, bitErrors: count, bitRate };
    first = next;
  }
}

/**
 * Sums up runs that are in order. With `mixing`, errored and clean seconds share a stretch, but not within the first
 * ten of a run of like seconds: the state may change there, and each side needs its own count.
 */
export function toStretches(runs: Iterable<SecondsRun>, mixing: boolean): Stretch[] {
  const stretches: { start: number; end: number; severe: boolean; errored: number }[] = [];
  let likeSince = 0;
  for (const run of runs) {
    const severe = run.bitErrors >= errorsForSes(run.bitRate);
    const errored = run.bitErrors > 0 ? run.seconds : 0;
    const last = stretches.at(-1);
    const follows = last?.end === run.time && last.severe === severe;
    if (!follows) likeSince = run.time;
    if (follows && (last.errored > 0 === errored > 0 || (mixing && last.start >= likeSince + DECIDING_MS))) {
      last.end = endOfRun(run);
      last.errored += errored;
    } else stretches.push({ start: run.time, end: endOfRun(run), severe, errored });
  }
  return stretches;
}
