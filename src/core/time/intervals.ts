/** Half open, in milliseconds since 1970. Never changed once made, so that sets can share them. */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

/** In order, none empty, and no two overlapping or touching. */
export type IntervalSet = readonly Interval[];

export const ALL_TIME: Interval = { start: -Infinity, end: Infinity };

/** The one millisecond that starts at `time`. */
export function instant(time: number): Interval {
  return { start: time, end: time + 1 };
}

export function duration(set: IntervalSet): number {
  let total = 0;
  for (const { start, end } of set) total += end - start;
  return total;
}

/** Adds an interval that starts no earlier than any in the set. */
export function append(set: Interval[], interval: Interval): void {
  if (interval.end <= interval.start) return;
  const last = set.at(-1);
  if (!last || last.end < interval.start) set.push(interval);
  else if (interval.end > last.end) set[set.length - 1] = { start: last.start, end: interval.end };
}

/** The intervals in order, with those that overlap or touch joined. */
export function toSet(intervals: readonly Interval[]): IntervalSet {
  const set: Interval[] = [];
  for (const interval of intervals.toSorted((a, b) => a.start - b.start)) append(set, interval);
  return set;
}

export function union(...sets: IntervalSet[]): IntervalSet {
  const filled = sets.filter((set) => set.length > 0);
  return filled.length > 1 ? toSet(filled.flat()) : (filled[0] ?? []);
}

/** The index of the first interval that ends after `time`. */
export function firstEndingAfter(set: IntervalSet, time: number): number {
  let low = 0;
  let high = set.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((set[middle] as Interval).end > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The time that is in both sets. */
export function intersect(set: IntervalSet, mask: IntervalSet): IntervalSet {
  // The work is a search for each interval of the mask, so the mask should be the shorter.
  if (mask.length > 2 * set.length + 2) return intersect(mask, set);
  const [only, first, last] = [mask.length === 1 && mask[0], set[0], set.at(-1)];
  if (only && first && last && only.start <= first.start && last.end <= only.end) return set;
  const common: Interval[] = [];
  for (const { start, end } of mask) {
    for (let i = firstEndingAfter(set, start); i < set.length; i++) {
      const interval = set[i] as Interval;
      if (interval.start >= end) break;
      const whole = interval.start >= start && interval.end <= end;
      const part = whole ? interval : { start: Math.max(start, interval.start), end: Math.min(end, interval.end) };
      if (part.end > part.start) common.push(part);
    }
  }
  return common;
}

/** The time in `set` that is not in `removed`. */
export function subtract(set: IntervalSet, removed: IntervalSet): IntervalSet {
  if (removed.length === 0 || set.length === 0) return set;
  const rest: Interval[] = [];
  let start = -Infinity;
  for (const interval of removed) {
    rest.push({ start, end: interval.start });
    start = interval.end;
  }
  rest.push({ start, end: Infinity });
  return intersect(set, rest);
}

/** Whether the set has any time within the interval. */
export function meets(set: IntervalSet, { start, end }: Interval): boolean {
  return start < end && (set[firstEndingAfter(set, start)]?.start ?? Infinity) < end;
}

export function contains(set: IntervalSet, time: number): boolean {
  return meets(set, instant(time));
}

export interface Overlap extends Interval {
  count: number;
}

/** All the time that any of the sets covers, cut wherever one starts or ends, with how many cover each piece. */
export function overlaps(sets: readonly IntervalSet[]): Overlap[] {
  const all = sets.flat();
  const starts = Float64Array.from(all, (interval) => interval.start).sort();
  const ends = Float64Array.from(all, (interval) => interval.end).sort();
  const pieces: Overlap[] = [];
  for (let started = 0, ended = 0, time = -Infinity; ended < ends.length; ) {
    const next = Math.min(starts[started] ?? Infinity, ends[ended] as number);
    if (started > ended && next > time) pieces.push({ start: time, end: next, count: started - ended });
    if (starts[started] === next) started++;
    else ended++;
    time = next;
  }
  return pieces;
}

/** The time that at least `least` of the sets cover. */
export function coveredBy(sets: readonly IntervalSet[], least: number): IntervalSet {
  const covered: Interval[] = [];
  for (const { start, end, count } of overlaps(sets)) {
    if (count >= least) append(covered, { start, end });
  }
  return covered;
}
