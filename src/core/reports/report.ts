import { type RelatedParameters, relatedParameters } from "../design/dependability.ts";
import type { Note } from "../note.ts";
import type { Credit } from "../terms/credits/credit.ts";
import { type DatedTerms, type Held, termsAt } from "../terms/dated-terms.ts";
import { type AppliedExclusion, excludedTime, spanOf } from "../terms/exclusion.ts";
import type { Schedule } from "../terms/schedule.ts";
import type { Target } from "../terms/targets.ts";
import { duration, type Interval, type IntervalSet, intersect, meets, subtract } from "../time/intervals.ts";
import { elapsedPart } from "../time/window.ts";
import { HOUR_MS, ratioOrNull, SECOND_MS, sum } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import { type Buckets, bucketDurations, sortTime } from "./buckets.ts";
import { type PortionDowntime, shareDowntime } from "./downtime-shares.ts";
import { type ErrorBudget, errorBudget } from "./error-budget.ts";
import type { History } from "./history.ts";
import { meanTarget } from "./mean-objective.ts";
import { findOutages, type Outage } from "./outages.ts";
import { creditNotes, reportCredit } from "./report-credit.ts";
import { reportNotes } from "./report-notes.ts";
import type { IgnoredOutage } from "./short-outages.ts";
import { ignoredOutagesIn } from "./short-outages.ts";
import { availabilityVerdict, type Verdict } from "./verdict.ts";

/** All that a report is made from. It may cover a longer window, so that several reports can share it. */
export interface ReportBasis {
  history: History;
  terms: DatedTerms;
  scheduled: IntervalSet;
  targets: Held<Target>[];
  now: number;
  /** For a service: the basis of one of its portions, if that has credits at some time. */
  supplierBasisOf(portion: string): ReportBasis | undefined;
}

export interface ReportFigures {
  availableSeconds: number;
  unavailableSeconds: number;
  unknownSeconds: number;
  excludedSeconds: number;
  unscheduledSeconds: number;
  assumedAvailableSeconds: number;
  ignoredSeconds: number;
  availabilityPercent: number | null;
  coveragePercent: number | null;
  worstCasePercent: number | null;
  bestCasePercent: number | null;
  outageCount: number;
  failures: number;
  mtbsoHours: number | null;
  mttsrHours: number | null;
  verdict: Verdict;
}

/** Issued reports are stored in this shape, so a change to it must still read the old one. */
export interface Report extends ReportFigures {
  from: number;
  to: number;
  periodEnd: number;
  objective: RelatedParameters | null;
  schedule: Schedule | null;
  errorBudget: ErrorBudget | null;
  credit: Credit | null;
  buckets: Buckets;
  outages: Outage[];
  ignoredOutages: IgnoredOutage[];
  portions: PortionDowntime[];
  exclusions: AppliedExclusion[];
  notes: Note[];
}

/** What was achieved in `period`, up to now: X.137 5.1, 5.2 and 5.4, with bounds for the unknown time. */
export function buildReport(basis: ReportBasis, period: Interval, meter: WorkMeter): Report {
  const { history, now } = basis;
  const window = elapsedPart(period, now);
  // An exclusion without an end is taken to end now, or it would take all the period's future out of the budget.
  const excluded = excludedTime(history.exclusions, now);
  const buckets = sortTime(window, basis.scheduled, excluded, history);
  const { up, down, counted } = buckets;
  meter.charge("report");
  meter.charge("interval", up.length + down.length + 2 * counted.length);
  meter.charge("annotation", history.exclusions.length + history.caveats.length);

  const target = meanTarget(basis.targets, window, counted);
  const { objective } = target;
  const outages = findOutages(up, down, counted);
  const ignoredOutages = ignoredOutagesIn(history.ignored, buckets);
  meter.charge("interval", 3 * ignoredOutages.length);
  const ms = bucketDurations(buckets);
  const { AVAILABLE: upMs, UNAVAILABLE: downMs, UNKNOWN: unknownMs } = ms;
  const countedMs = upMs + downMs + unknownMs;
  const failures = outages.filter((outage) => outage.isFailure).length;
  const figures: ReportFigures = {
    availableSeconds: upMs / SECOND_MS,
    unavailableSeconds: downMs / SECOND_MS,
    unknownSeconds: unknownMs / SECOND_MS,
    excludedSeconds: ms.EXCLUDED / SECOND_MS,
    unscheduledSeconds: ms.UNSCHEDULED / SECOND_MS,
    assumedAvailableSeconds: duration(intersect(history.assumed, counted)) / SECOND_MS,
    ignoredSeconds: sum(ignoredOutages.map((outage) => outage.ignoredMs)) / SECOND_MS,
    availabilityPercent: ratioOrNull(100 * upMs, upMs + downMs),
    coveragePercent: ratioOrNull(100 * (upMs + downMs), countedMs),
    worstCasePercent: ratioOrNull(100 * upMs, countedMs),
    bestCasePercent: ratioOrNull(100 * (upMs + unknownMs), countedMs),
    outageCount: outages.length,
    failures,
    mtbsoHours: ratioOrNull(upMs, failures * HOUR_MS),
    mttsrHours: ratioOrNull(downMs, outages.length * HOUR_MS),
    verdict: availabilityVerdict(upMs, downMs, unknownMs, objective),
  };
  const periodScheduled = intersect(basis.scheduled, [period]);
  const periodCounted = subtract(periodScheduled, excluded);
  // The mean over the whole period allows as much as its parts do together.
  const budgeted = meanTarget(basis.targets, period, periodCounted).objective;
  const { schedule, credits } = termsAt(basis.terms, period.start);
  const credit = credits && reportCredit(credits, buckets, outages, period, meter);
  const blamed = history.blame ? shareDowntime(history.blame, down, outages, meter) : { outages, portions: [] };
  return {
    ...figures,
    from: window.start,
    to: window.end,
    periodEnd: period.end,
    objective: objective && relatedParameters(objective),
    schedule,
    errorBudget: budgeted && errorBudget(budgeted, duration(periodCounted), downMs, unknownMs),
    credit,
    buckets,
    ignoredOutages,
    outages: blamed.outages,
    portions: blamed.portions.map((part) => withSupplierCredit(part, basis, period, meter)),
    exclusions: history.exclusions.filter((exclusion) => meets(periodScheduled, spanOf(exclusion, now))),
    notes: [...reportNotes(basis, period, counted, figures), ...target.notes, ...creditNotes(credit)],
  };
}

/** A portion's part in a service's downtime, beside the credit in its own report on the same period. */
function withSupplierCredit(
  part: PortionDowntime,
  basis: ReportBasis,
  period: Interval,
  meter: WorkMeter,
): PortionDowntime {
  const own = basis.supplierBasisOf(part.portionKey);
  const credit = own && buildReport(own, period, meter).credit;
  return credit ? { ...part, credit } : part;
}
