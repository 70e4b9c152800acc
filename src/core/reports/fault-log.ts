import type { Maybe } from "../checks.ts";
import {
  type ExchangeInaccessibility,
  inaccessibilityOf,
  type Loss,
  readMinFaultSeconds,
} from "../design/exchange-inaccessibility.ts";
import { type Fault, faultTimeline, spanOfFault } from "../evidence/outage-report.ts";
import { applyTenSecondRule } from "../evidence/ten-second-rule.ts";
import { exact, type Fraction, ONE, toNumber, ZERO } from "../math/exact.ts";
import { noteIf } from "../note.ts";
import { badInput } from "../refusal.ts";
import { type Exclusion, excludedTime, probeFaultTime } from "../terms/exclusion.ts";
import type { Portion } from "../terms/portion.ts";
import { formatTime } from "../time/instants.ts";
import {
  duration,
  type Interval,
  type IntervalSet,
  intersect,
  meets,
  subtract,
  toSet,
  union,
} from "../time/intervals.ts";
import { elapsedPart, MAX_WINDOW_MS } from "../time/window.ts";
import { HOUR_MS, SECOND_MS } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { Evidence } from "./portion-history.ts";
import type { Verdict } from "./verdict.ts";

export interface FaultLog {
  portion: Portion;
  /** For the time that `faultLogWindow` gives. */
  evidence: Evidence;
  exclusions: readonly Exclusion[];
  /** The portion has any outage report at all. */
  isKept: boolean;
}

interface Settings {
  engineeredLoad?: Maybe<number>;
  minFaultSeconds: number;
}

/** The time to read evidence for. A fault's whole length decides whether it counts, also beyond the period. */
export function faultLogWindow(period: Interval, { minFaultSeconds }: Settings, now: number): Interval {
  const margin = Math.min(Math.ceil(toNumber(readMinFaultSeconds(minFaultSeconds)) * SECOND_MS), MAX_WINDOW_MS);
  return elapsedPart({ start: period.start - margin, end: period.end + margin }, now);
}

/** E.550's inaccessibility from outage reports. Schedules play no part, since its T is all the time. */
export function logInaccessibility(
  log: FaultLog,
  period: Interval,
  settings: Settings,
  { now, meter }: { now: number; meter: WorkMeter },
): ExchangeInaccessibility {
  const { portion, evidence, exclusions } = log;
  const window = elapsedPart(period, now);
  if (window.end === window.start) throw badInput("from", `${formatTime(window.start)} has not come yet.`);
  meter.charge("fault", evidence.faults.length);
  const shortestMs = readMinFaultSeconds(settings.minFaultSeconds).mul(SECOND_MS);
  const lasting = (set: IntervalSet) => set.filter(({ start, end }) => shortestMs.lte(Math.min(end, now) - start));

  // Reports that touch or overlap are one fault, however short each is.
  const losing = evidence.faults.filter((fault) => fault.cause === "FAULT" && fault.lostFraction > 0);
  const longEnough = lasting(toSet(losing.map(spanOfFault)));
  const inWindow = evidence.faults.filter((fault) => meets([window], spanOfFault(fault)));
  const own = inWindow.filter((fault) => fault.cause === "FAULT");
  const counted = own.filter((fault) => fault.lostFraction === 0 || meets(longEnough, spanOfFault(fault)));
  const included = subtract([window], excludedTime(exclusions, now));
  const believed = subtract(included, probeFaultTime(exclusions));
  const hours = exact(window.end - window.start).div(HOUR_MS);
  const judge = (losses: Loss[]) => inaccessibilityOf(losses, hours, settings.engineeredLoad, meter);
  const losses = lossesOf(counted, believed);
  const result = judge(losses);

  const measuredDown = union(evidence.samples.down, applyTenSecondRule(evidence.stretches, portion.tenSecondRule).down);
  const unloggedMs = duration(
    subtract(intersect(lasting(measuredDown), believed), faultTimeline(evidence.faults).down),
  );
  const worst =
    unloggedMs > 0 ? judge([...losses, { lost: ONE, hours: exact(unloggedMs).div(HOUR_MS), counted: true }]) : null;
  const gaps = gapsOf(log, window, included, believed);
  // A log that lacks enough to miss the total objective cannot vouch for the partial one either.
  const doubted = <V extends Verdict | null>(verdict: V, worstTotal: Maybe<Verdict>) =>
    verdict === "MET" && (gaps.length > 0 || worstTotal === "MISSED") ? "INCONCLUSIVE" : verdict;
  const [foreign, brief] = [inWindow.length - own.length, own.length - counted.length];
  return {
    ...result,
    totalVerdict: doubted(result.totalVerdict, worst?.totalVerdict),
    partialVerdict: doubted(result.partialVerdict, worst?.totalVerdict),
    instantaneousTotalVerdict: doubted(result.instantaneousTotalVerdict, worst?.instantaneousTotalVerdict),
    instantaneousPartialVerdict: doubted(result.instantaneousPartialVerdict, worst?.instantaneousTotalVerdict),
    notes: [
      ...result.notes,
      ...gaps,
      ...noteIf(
        unloggedMs > 0,
        "DOWNTIME_NOT_IN_LOG",
        `Samples or seconds show ${unloggedMs / SECOND_MS} s down that no complete outage report covers. ` +
          "The figures leave that out, and a verdict is MET only if it would be with it.",
      ),
      ...noteIf(foreign > 0, "CAUSES_LEFT_OUT", `Left out as planned, maintenance damage or external: ${foreign}.`),
      ...noteIf(brief > 0, "SHORT_FAULTS_LEFT_OUT", `Left out as under ${settings.minFaultSeconds} s: ${brief}.`),
      ...noteIf(
        duration(included) < duration([window]),
        "EXCLUDED_TIME",
        "Faults in excluded time are left out, but that time stays in the period.",
      ),
      ...noteIf(
        counted.some((fault) => fault.end === null),
        "OUTAGE_STILL_OPEN",
        "A fault is still open, and counts up to now. Its end may have been lost.",
      ),
      ...noteIf(
        counted.some((fault) => fault.endInferred),
        "OUTAGE_END_INFERRED",
        "A fault's end was never sent. It counts up to the same alert's next start, and may have ended earlier.",
      ),
    ],
  };
}

/** The reasons why the log cannot show that an objective is met. */
function gapsOf(
  { portion, evidence, isKept }: FaultLog,
  window: Interval,
  included: IntervalSet,
  believed: IntervalSet,
) {
  return [
    ...noteIf(
      !isKept && portion.whenSilent === "UNKNOWN",
      "NO_OUTAGE_LOG",
      "The portion has no outage reports, which are all that E.550 is worked out from here.",
    ),
    ...noteIf(
      (portion.monitoredFrom ?? evidence.earliestTime ?? Infinity) > window.start ||
        duration(believed) < duration(included),
      "LOG_INCOMPLETE",
      "Part of the window is in a probe fault, or before monitoredFrom, which is by default the earliest evidence. " +
        "There may have been more faults.",
    ),
    ...noteIf(included.length === 0, "NO_COUNTED_TIME", "All of the window is excluded, so there is nothing to judge."),
  ];
}

/** The time at each level of loss, largest first. Faults that overlap add up, to a complete one at most. */
function lossesOf(faults: readonly Fault[], counted: IntervalSet): Loss[] {
  const steps = faults
    .flatMap(({ start, end, lostFraction }) => [
      { time: start, change: exact(lostFraction) },
      { time: end ?? Number.MAX_SAFE_INTEGER, change: exact(lostFraction).neg() },
    ])
    .sort((a, b) => a.time - b.time);
  const levels = new Map<string, { lost: Fraction; ms: number }>();
  let total = ZERO;
  for (const [index, { time, change }] of steps.entries()) {
    total = total.add(change);
    const ms = duration(intersect(counted, [{ start: time, end: steps[index + 1]?.time ?? time }]));
    if (ms === 0 || total.lte(0)) continue;
    const lost = total.gt(1) ? ONE : total;
    levels.set(lost.toFraction(), { lost, ms: ms + (levels.get(lost.toFraction())?.ms ?? 0) });
  }
  return [...levels.values()]
    .sort((a, b) => b.lost.compare(a.lost))
    .map(({ lost, ms }) => ({ lost, hours: exact(ms).div(HOUR_MS), counted: true }));
}
