import { type Interval, type IntervalSet, intersect, subtract, union } from "./intervals.ts";
import type { Portion } from "./portion.ts";
import { superimpose, type Timeline } from "./timeline.ts";

export interface Evidence {
  /** One for each kind of evidence. */
  timelines: Timeline[];
  /** Of all the portion's evidence, in the window or not. Needed only where silence counts as available. */
  earliestTime: number | null;
}

export interface ObservedTimeline extends Timeline {
  /** The part of `up` that rests on silence alone. */
  assumed: IntervalSet;
}

export function needsEarliestTime(portion: Portion): boolean {
  return portion.whenSilent === "AVAILABLE" && portion.monitoredFrom === null;
}

export function portionTimeline(portion: Portion, evidence: Evidence, window: Interval): ObservedTimeline {
  const said = superimpose(
    ...evidence.timelines.map(({ up, down }) => ({ up: intersect(up, [window]), down: intersect(down, [window]) })),
  );
  const start = portion.whenSilent === "AVAILABLE" ? (portion.monitoredFrom ?? evidence.earliestTime) : null;
  if (start === null) return { ...said, assumed: [] };
  const assumed = subtract(subtract(intersect([{ start, end: Infinity }], [window]), said.up), said.down);
  return { up: union(said.up, assumed), down: said.down, assumed };
}
