import type { Maybe } from "../checks.ts";
import {
  type ExchangeInaccessibility,
  inaccessibilityOf,
  type Loss,
  readMinFaultSeconds,
} from "../design/exchange-inaccessibility.ts";
import type { SettledFault } from "../evidence/outage-report.ts";
import { type Fault, spanOfFault } from "../evidence/outage-report.ts";
import { exact, type Fraction, ONE, ZERO } from "../math/exact.ts";
import { noteIf } from "../note.ts";
import { badInput } from "../refusal.ts";
import { type Exclusion, excludedTime, probeFaultTime } from "../terms/exclusion.ts";
import type { Portion } from "../terms/portion.ts";
import { formatTime } from "../time/instants.ts";
import { duration, type Interval, type IntervalSet, intersect, meets, subtract } from "../time/intervals.ts";
import { elapsedPart } from "../time/window.ts";
import { HOUR_MS, SECOND_MS } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { Verdict } from "./verdict.ts";

export interface FaultLog {
  portion: Portion;
  /** Those that meet the window. */
  faults: readonly SettledFault[];
  exclusions: readonly Exclusion[];
  /** The portion has any outage report at all. */
  isKept: boolean;
  earliestTime: number | null;
}

/** E.550 from outage reports. Schedules play no part, since its T is all the time. */
export function logInaccessibility(
  { portion, faults, exclusions, isKept, earliestTime }: FaultLog,
  period: Interval,
  settings: { engineeredLoad?: Maybe<number>; minFaultSeconds: number },
  { now, meter }: { now: number; meter: WorkMeter },
): ExchangeInaccessibility {
  const window = elapsedPart(period, now);
  if (window.end === window.start) throw badInput("from", `${formatTime(window.start)} has not come yet.`);
  meter.charge("fault", faults.length);
  const shortestMs = readMinFaultSeconds(settings.minFaultSeconds).mul(SECOND_MS);
  const inWindow = faults.filter((fault) => meets([window], spanOfFault(fault)));
  const own = inWindow.filter((fault) => fault.cause === "FAULT");
  const counted = own.filter((fault) => shortestMs.lte((fault.end ?? now) - fault.start));
  const included = subtract([window], excludedTime(exclusions, now));
  const believed = subtract(included, probeFaultTime(exclusions));
  const hours = exact(window.end - window.start).div(HOUR_MS);
  const result = inaccessibilityOf(lossesOf(counted, believed), hours, settings.engineeredLoad, meter);

  const gaps = [
    ...noteIf(
      !isKept && portion.whenSilent === "UNKNOWN",
      "NO_OUTAGE_LOG",
      "The portion has no outage reports, which are all that E.550 is worked out from here.",
    ),
    ...noteIf(
      (portion.monitoredFrom ?? earliestTime ?? Infinity) > window.start || duration(believed) < duration(included),
      "LOG_INCOMPLETE",
      "Part of the window is in a probe fault, or before monitoredFrom, which is by default the earliest evidence. " +
        "There may have been more faults.",
    ),
  ];
  const doubted = <V extends Verdict | null>(verdict: V) =>
    verdict === "MET" && gaps.length > 0 ? "INCONCLUSIVE" : verdict;
  const [foreign, brief] = [inWindow.length - own.length, own.length - counted.length];
  return {
    ...result,
    totalVerdict: doubted(result.totalVerdict),
    partialVerdict: doubted(result.partialVerdict),
    instantaneousTotalVerdict: doubted(result.instantaneousTotalVerdict),
    instantaneousPartialVerdict: doubted(result.instantaneousPartialVerdict),
    notes: [
      ...result.notes,
      ...gaps,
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
    ],
  };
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
