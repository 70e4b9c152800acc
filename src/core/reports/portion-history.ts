import { type Fault, faultTimeline, isComplete, spanOfFault } from "../evidence/outage-report.ts";
import { applyTenSecondRule, type Stretch } from "../evidence/ten-second-rule.ts";
import { superimpose, type Timeline } from "../evidence/timeline.ts";
import { note } from "../note.ts";
import { type Exclusion, probeFaultTime } from "../terms/exclusion.ts";
import type { Portion } from "../terms/portion.ts";
import { type Interval, intersect, subtract, toSet, union } from "../time/intervals.ts";
import { STATE_MAY_CHANGE } from "./error-performance.ts";
import { type Caveat, type History, stillOpen } from "./history.ts";

/** All that bears on one portion in a window. */
export interface Evidence {
  samples: Timeline;
  /** The start of an outage that the last sample of all leaves open, by holding until the next. */
  openSampleOutage: number | null;
  stretches: readonly Stretch[];
  faults: readonly Fault[];
  /** Of all the portion's evidence, in the window or not. Needed only where silence counts as available. */
  earliestTime: number | null;
}

const PLANNED_OUTAGE_COUNTED = note(
  "PLANNED_OUTAGE_COUNTED",
  "An outage that was reported as planned or external counts as unavailable. Only an exclusion takes time out.",
);
const PARTIAL_FAULT = note(
  "PARTIAL_FAULT",
  "A fault lost only part of the traffic. That counts in exchangeInaccessibility, and not as unavailable time.",
);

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
  const { up, down } = superimpose(
    ...[evidence.samples, seconds, faultTimeline(evidence.faults)].map((timeline) => ({
      up: intersect(timeline.up, believed),
      down: intersect(timeline.down, believed),
    })),
  );
  const start = portion.whenSilent === "AVAILABLE" ? (portion.monitoredFrom ?? evidence.earliestTime) : null;
  // A second with a count is never silent, even if the ten-second rule has not given it a state.
  const heard = () => union(up, down, toSet(evidence.stretches));
  const assumed = start === null ? [] : subtract(intersect(believed, [{ start, end: Infinity }]), heard());
  return {
    up: union(up, assumed),
    down,
    assumed,
    caveats: [
      ...evidence.faults.flatMap((fault) => caveatsOf(fault, portion.key)),
      ...(evidence.openSampleOutage === null ? [] : [stillOpen(portion.key, evidence.openSampleOutage)]),
      ...(seconds.unsettled ? [{ ...seconds.unsettled, note: STATE_MAY_CHANGE }] : []),
    ],
    exclusions: exclusions.map((exclusion) => ({ ...exclusion, portionKey: null })),
    blame: null,
  };
}

function caveatsOf(fault: Fault, portion: string): Caveat[] {
  if (!isComplete(fault)) return fault.lostFraction > 0 ? [{ ...spanOfFault(fault), note: PARTIAL_FAULT }] : [];
  const excusable = fault.cause === "PLANNED" || fault.cause === "EXTERNAL";
  return [
    ...(fault.end === null ? [stillOpen(portion, fault.start)] : []),
    ...(excusable ? [{ ...spanOfFault(fault), note: PLANNED_OUTAGE_COUNTED }] : []),
  ];
}
