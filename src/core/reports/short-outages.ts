import type { Timeline } from "../evidence/timeline.ts";
import { note } from "../note.ts";
import type { DatedTerms, Held } from "../terms/dated-terms.ts";
import { valuesOver } from "../terms/dated-terms.ts";
import type { Interval, IntervalSet } from "../time/intervals.ts";
import { append, contains, duration, firstEndingAfter, intersect, subtract, union } from "../time/intervals.ts";
import { toMilliseconds } from "../units.ts";
import type { Buckets } from "./buckets.ts";
import type { History } from "./history.ts";

/** An outage that was too short to count, from its real start to its real end. */
export interface IgnoredOutage extends Interval {
  /** The counted time in the window that became available. */
  ignoredMs: number;
}

const SHORT_OUTAGE_UNKNOWN = note(
  "SHORT_OUTAGE_UNKNOWN",
  "An outage that is shorter than minOutageSeconds touches unknown time. It may have been longer, so it is unknown too.",
);

/** The longest minimum that is in force at some time in the window. */
export function longestMinimumMs(terms: DatedTerms, window: Interval): number {
  return toMilliseconds(Math.max(...valuesOver(terms, "minOutageSeconds", window).map((part) => part.value)));
}

/** Whether an edge of the window hides the length of an outage that may be too short, or the state next to it. */
export function cutsShortOutage({ down }: Timeline, window: Interval, minimumMs: number, now: number): boolean {
  return [down[0], down.at(-1)].some(
    (outage) =>
      outage &&
      outage.end - outage.start < minimumMs &&
      outage.end < now &&
      (outage.start <= window.start || outage.end >= window.end),
  );
}

/**
 * The history without the outages that are shorter than each instant's minimum (X.137 clause 4). One between available
 * times becomes available, one that touches unknown time becomes unknown, and one that lasts to `now` stays.
 */
export function withoutShortOutages(history: History, minimums: readonly Held<number>[], now: number): History {
  const { up, down } = history;
  const ignored: Interval[] = [];
  const available: Interval[] = [];
  const unknown: Interval[] = [];
  for (const outage of down) {
    if (outage.end >= now) break;
    const isSeenWhole = contains(up, outage.start - 1) && contains(up, outage.end);
    for (let i = firstEndingAfter(minimums, outage.start); i < minimums.length; i++) {
      const { start, end, value } = minimums[i] as Held<number>;
      if (start >= outage.end) break;
      if (outage.end - outage.start >= toMilliseconds(value)) continue;
      const part = { start: Math.max(start, outage.start), end: Math.min(end, outage.end) };
      append(isSeenWhole ? available : unknown, part);
      if (isSeenWhole) append(ignored, outage);
    }
  }
  return {
    ...history,
    up: union(up, available),
    down: subtract(down, union(available, unknown)),
    ignored,
    caveats: [
      ...history.caveats.filter((each) => duration(intersect(available, [each])) < each.end - each.start),
      ...unknown.map((time) => ({ ...time, note: SHORT_OUTAGE_UNKNOWN })),
    ],
  };
}

/** Those of the ignored outages that gave the buckets available time. */
export function ignoredOutagesIn(ignored: IntervalSet, { up, window }: Buckets): IgnoredOutage[] {
  return ignored
    .slice(firstEndingAfter(ignored, window.start), firstEndingAfter(ignored, window.end) + 1)
    .map(({ start, end }) => ({ start, end, ignoredMs: duration(intersect(up, [{ start, end }])) }))
    .filter((outage) => outage.ignoredMs > 0);
}
