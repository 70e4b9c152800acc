import type { State, Timeline } from "../evidence/timeline.ts";
import { duration, type Interval, type IntervalSet, intersect, subtract } from "../time/intervals.ts";

export type Bucket = State | "EXCLUDED" | "UNSCHEDULED";

/** How a window's time is sorted. Each set lies inside the one before; `up` and `down` both inside `counted`. */
export interface Buckets extends Timeline {
  window: Interval;
  scheduled: IntervalSet;
  counted: IntervalSet;
}

export interface Span extends Interval {
  bucket: Bucket;
}

/** The window's time, sorted into what is scheduled, counted, up and down. */
export function sortTime(window: Interval, scheduled: IntervalSet, excluded: IntervalSet, timeline: Timeline): Buckets {
  const inSchedule = intersect(scheduled, [window]);
  const counted = subtract(inSchedule, intersect(excluded, [window]));
  const [up, down] = [intersect(timeline.up, counted), intersect(timeline.down, counted)];
  return { window, scheduled: inSchedule, counted, up, down };
}

/** The same buckets for a part of their window. */
export function narrowBuckets({ scheduled, counted, up, down }: Buckets, window: Interval): Buckets {
  const cut = (set: IntervalSet) => intersect(set, [window]);
  return { window, scheduled: cut(scheduled), counted: cut(counted), up: cut(up), down: cut(down) };
}

/** The milliseconds in each bucket. Together they make the window. */
export function bucketDurations({ window, scheduled, counted, up, down }: Buckets): Record<Bucket, number> {
  const [scheduledMs, countedMs, upMs, downMs] = [duration(scheduled), duration(counted), duration(up), duration(down)];
  return {
    AVAILABLE: upMs,
    UNAVAILABLE: downMs,
    UNKNOWN: countedMs - upMs - downMs,
    EXCLUDED: scheduledMs - countedMs,
    UNSCHEDULED: window.end - window.start - scheduledMs,
  };
}

/** The whole window, in order and without a gap. */
export function spansOf({ window, scheduled, counted, up, down }: Buckets): Span[] {
  const sets: [Bucket, IntervalSet][] = [
    ["AVAILABLE", up],
    ["UNAVAILABLE", down],
    ["UNKNOWN", subtract(subtract(counted, up), down)],
    ["EXCLUDED", subtract(scheduled, counted)],
    ["UNSCHEDULED", subtract(intersect([window], [window]), scheduled)],
  ];
  return sets
    .flatMap(([bucket, set]) => set.map(({ start, end }) => ({ start, end, bucket })))
    .sort((a, b) => a.start - b.start);
}
