import type { SettledFault } from "../evidence/outage-report.ts";
import { faultTimeline } from "../evidence/outage-report.ts";
import type { SampleTimeline } from "../evidence/sample-runs.ts";
import { applyTenSecondRule, type Stretch } from "../evidence/ten-second-rule.ts";
import { superimpose } from "../evidence/timeline.ts";
import { type Exclusion, probeFaultTime } from "../terms/exclusion.ts";
import type { Portion } from "../terms/portion.ts";
import { type Interval, intersect, subtract, toSet, union } from "../time/intervals.ts";
import { SECOND_MS } from "../units.ts";
import type { Caveat } from "./caveats.ts";
import { faultCaveats, staleSampleCaveats, stillOpen } from "./caveats.ts";
import { STATE_MAY_CHANGE } from "./error-performance.ts";
import type { History } from "./history.ts";

/** All that bears on one portion in a window. */
export interface Evidence {
  samples: SampleTimeline;
  /** The start of an outage that the last sample of all leaves open, by holding until the next. */
  openSampleOutage: number | null;
  stretches: readonly Stretch[];
  faults: readonly SettledFault[];
  /** Of all the portion's evidence, in the window or not. Needed only where silence counts as available. */
  earliestTime: number | null;
  /** Of those that were read. */
  lastSampleTime: number;
  retracted: readonly Caveat[];
}

/** Whether its silence counts as available from its earliest evidence. */
export function needsEarliestTime(portion: Portion): boolean {
  return portion.whenSilent === "AVAILABLE" && portion.monitoredFrom === null;
}

/** The three kinds of evidence laid over each other, with silence and probe faults applied. */
export function portionHistory(
  portion: Portion,
  evidence: Evidence,
  exclusions: readonly Exclusion[],
  window: Interval,
): History {
  const seconds = applyTenSecondRule(evidence.stretches, portion.tenSecondRule);
  const believed = subtract([window], probeFaultTime(exclusions));
  const faults = faultTimeline(evidence.faults);
  const { up, down } = superimpose(
    ...[evidence.samples, seconds, faults].map((timeline) => ({
      up: intersect(timeline.up, believed),
      down: intersect(timeline.down, believed),
    })),
  );
  const start = portion.whenSilent === "AVAILABLE" ? (portion.monitoredFrom ?? evidence.earliestTime) : null;
  // A second with a count is never silent, even if the ten-second rule has not given it a state.
  const heard = () => union(up, down, toSet(evidence.stretches));
  const assumed = start === null ? [] : subtract(intersect(believed, [{ start, end: Infinity }]), heard());
  const secondsEnd = evidence.stretches.at(-1)?.end ?? -Infinity;
  return {
    up: union(up, assumed),
    down,
    assumed,
    ignored: [],
    reported: faults.down,
    lastHeardAt: Math.max(evidence.lastSampleTime, secondsEnd - SECOND_MS),
    secondsAwaitedUntil: secondsEnd + portion.holdMs,
    caveats: [
      ...evidence.retracted,
      ...evidence.faults.flatMap((fault) => faultCaveats(portion.key, fault)),
      ...evidence.samples.longHeld.flatMap((held) => staleSampleCaveats(portion.key, held, subtract(up, seconds.up))),
      ...(evidence.openSampleOutage === null ? [] : [stillOpen(portion.key, evidence.openSampleOutage)]),
      ...(seconds.unsettled ? [{ ...seconds.unsettled, note: STATE_MAY_CHANGE }] : []),
    ],
    exclusions: exclusions.map((exclusion) => ({ ...exclusion, portionKey: null })),
    blame: null,
  };
}
