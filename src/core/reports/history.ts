import type { Timeline } from "../evidence/timeline.ts";
import { type Note, note } from "../note.ts";
import type { AppliedExclusion } from "../terms/exclusion.ts";
import { formatTime } from "../time/instants.ts";
import type { Interval, IntervalSet } from "../time/intervals.ts";
import type { Blame } from "./downtime-shares.ts";

/** A note for every report whose counted time meets the interval. */
export interface Caveat extends Interval {
  note: Note;
}

/** What happened to a portion or service in a window. Time in a probe fault is already unknown. */
export interface History extends Timeline {
  /** The part of `up` that rests on silence alone. */
  assumed: IntervalSet;
  caveats: Caveat[];
  exclusions: AppliedExclusion[];
  /** For a service only. */
  blame: Blame | null;
}

export function stillOpen(portion: string, start: number): Caveat {
  const message = `An outage of ${portion} from ${formatTime(start)} is still open. Its end may have been lost.`;
  return { start, end: Infinity, note: note("OUTAGE_STILL_OPEN", message) };
}
