import type { State } from "../evidence/timeline.ts";
import { excludedTime } from "../terms/exclusion.ts";
import { contains, type Interval, type IntervalSet } from "../time/intervals.ts";
import type { History } from "./history.ts";

export interface Status {
  state: State;
  excluded: boolean;
  /** The last change of state, if the window holds one. */
  change: { time: number; previousState: State } | null;
}

/** The state in the last millisecond of the window. */
export function statusAtEnd({ up, down, exclusions }: History, window: Interval): Status {
  const stateAt = (time: number): State =>
    contains(down, time) ? "UNAVAILABLE" : contains(up, time) ? "AVAILABLE" : "UNKNOWN";
  const lastEdge = (set: IntervalSet) => {
    const last = set.at(-1);
    return !last ? window.start : last.end < window.end ? last.end : last.start;
  };
  const time = Math.max(lastEdge(up), lastEdge(down));
  return {
    state: stateAt(window.end - 1),
    excluded: contains(excludedTime(exclusions, Infinity), window.end - 1),
    change: time > window.start ? { time, previousState: stateAt(time - 1) } : null,
  };
}
