import { LIMITS } from "../limits.ts";
import { badInput } from "../refusal.ts";
import { DAY_MS } from "../units.ts";
import { formatTime } from "./instants.ts";
import type { Interval } from "./intervals.ts";

export const MAX_WINDOW_MS = LIMITS.windowYears * 366 * DAY_MS;

export function checkOrder(from: number, to: number, [first, second]: [string, string] = ["from", "to"]): void {
  if (to > from) return;
  throw badInput(second, `${formatTime(to)} must be later than ${first}, which is ${formatTime(from)}.`);
}

/** The interval from `from` to `to`, if they are in order and not too far apart. */
export function readWindow({ from, to }: { from: number; to: number }): Interval {
  checkOrder(from, to);
  if (to - from > MAX_WINDOW_MS) {
    throw badInput(
      "to",
      `${formatTime(to)} is too far after from; a window spans at most ${LIMITS.windowYears} years.`,
    );
  }
  return { start: from, end: to };
}

/** The part of a window that has passed; empty if it has not begun. */
export function elapsedPart({ start, end }: Interval, now: number): Interval {
  return { start, end: Math.max(start, Math.min(end, now)) };
}
