import type { Timeline } from "../evidence/timeline.ts";
import type { AppliedExclusion } from "../terms/exclusion.ts";
import type { Interval, IntervalSet } from "../time/intervals.ts";
import type { Caveat } from "./caveats.ts";
import type { Blame } from "./downtime-shares.ts";

/** What happened to a portion or service in a window. Time in a probe fault is already unknown. */
export interface History extends Timeline {
  /** The part of `up` that rests on silence alone. */
  assumed: IntervalSet;
  /** The whole of each outage that counts as available, or does so in part, for being too short. */
  ignored: IntervalSet;
  /** The complete outages that outage reports gave, of a service's portions too. */
  reported: readonly Interval[];
  /** Of the last sample or count of seconds that was read. */
  lastHeardAt: number;
  /** One hold after the last count of seconds. Until then, more may be on their way. */
  secondsAwaitedUntil: number;
  caveats: Caveat[];
  exclusions: AppliedExclusion[];
  /** For a service only. */
  blame: Blame | null;
}
