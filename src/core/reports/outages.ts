import { firstEndingAfter, type Interval, type IntervalSet } from "../time/intervals.ts";
import type { PortionDowntime } from "./downtime-shares.ts";

/** A run of unavailable time. It may span time that does not count, which `unavailableMs` leaves out. */
export interface Outage {
  start: number;
  end: number;
  unavailableMs: number;
  /** The last known state before it was available, so it is a seen transition (X.137 5.4). */
  isFailure: boolean;
  /** For a service: those that were down in it. */
  portions: PortionDowntime[];
}

/**
 * The outages in order. Time that does not count is cut out and the ends are joined (X.137 5.2). `up` and `down` lie
 * inside `counted`; the rest of it is unknown, which separates runs but hides no failure.
 */
export function findOutages(up: IntervalSet, down: IntervalSet, counted: IntervalSet): Outage[] {
  const outages: Outage[] = [];
  for (const { start, end } of down) {
    const index = firstEndingAfter(counted, start);
    const joinedTo = (counted[index] as Interval).start === start ? counted[index - 1]?.end : start;
    const last = outages.at(-1);
    if (last && last.end === joinedTo) {
      last.end = end;
      last.unavailableMs += end - start;
    } else {
      const lastUp = up[firstEndingAfter(up, start) - 1];
      const isFailure = lastUp !== undefined && lastUp.end > (last?.end ?? -Infinity);
      outages.push({ start, end, unavailableMs: end - start, isFailure, portions: [] });
    }
  }
  return outages;
}
