import type { History } from "../../reports/history.ts";
import type { Interval, IntervalSet } from "../../time/intervals.ts";
import type { Happening } from "../event.ts";

/** What one look at a portion or service has to go on. */
export interface Sight {
  history: History;
  /** The time that the history covers. Its last millisecond is the present. */
  window: Interval;
  /** What ended by this time is no news. */
  horizon: number;
  /** The time in which named imports have evidence. */
  imported: IntervalSet;
  /** The same, and for as long after as their samples hold. */
  heldByImports: IntervalSet;
  minOutageMs: number;
}

/** What has happened since the last look, and what to remember of it. */
export interface News<Told> {
  told: Told;
  happenings: Happening[];
}

/** Counts of seconds come after the time that they are about. While more are awaited, the present is where they end. */
export function presentOf({ up, down, secondsAwaitedUntil }: History, window: Interval): Interval {
  if (secondsAwaitedUntil < window.end) return window;
  const end = Math.max(up.at(-1)?.end ?? -Infinity, down.at(-1)?.end ?? -Infinity);
  return end > window.start ? { start: window.start, end } : window;
}
