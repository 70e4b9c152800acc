import { type IntervalSet, subtract, union } from "../time/intervals.ts";

/** In rising order of precedence: of two claims about one instant, the later one here wins. */
export const STATES = ["UNKNOWN", "AVAILABLE", "UNAVAILABLE"] as const;
export type State = (typeof STATES)[number];

/** When something was up and when it was down. The two never overlap; all other time is unknown. */
export interface Timeline {
  up: IntervalSet;
  down: IntervalSet;
}

/** Unavailable if any timeline says so, else available if any says so. */
export function superimpose(...timelines: Timeline[]): Timeline {
  const [first, second] = timelines.filter(({ up, down }) => up.length + down.length > 0);
  if (first && !second) return first;
  const down = union(...timelines.map((timeline) => timeline.down));
  return { up: subtract(union(...timelines.map((timeline) => timeline.up)), down), down };
}
