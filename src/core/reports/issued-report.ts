import type { Actor } from "../access/access.ts";
import type { Maybe } from "../checks.ts";
import type { Credit } from "../terms/credits/credit.ts";
import { spanOf } from "../terms/exclusion.ts";
import type { SubjectAddress } from "../terms/subject.ts";
import { intersect, toSet } from "../time/intervals.ts";
import { spansOf } from "./buckets.ts";
import type { PortionDowntime } from "./downtime-shares.ts";
import { overallVerdictOf } from "./overall-verdict.ts";
import type { Report } from "./report.ts";

/** The record of a frozen report, without the report itself. */
export interface IssuedReport extends SubjectAddress {
  id: string;
  /** What the keys of all that it names start with. */
  scope: string;
  name: string | null;
  comment: string | null;
  issuedAt: number;
  issuedBy: Actor;
  /** The id of the issued report that it replaces. */
  supersedes: string | null;
}

const FIGURES = [
  ...(["availableSeconds", "unavailableSeconds", "unknownSeconds", "excludedSeconds", "unscheduledSeconds"] as const),
  ...(["assumedAvailableSeconds", "availabilityPercent", "coveragePercent", "worstCasePercent"] as const),
  ...(["bestCasePercent", "outageCount", "failures", "mtbsoHours", "mttsrHours", "verdict"] as const),
  ...(["objective", "errorBudget", "ignoredSeconds"] as const),
];

/** A stored report in today's shape. One of release 1.0.0 lacks the fields for terms that it could not have. */
export function completeReport(stored: Report): Report {
  return Object.assign({ ignoredSeconds: 0, ignoredOutages: [], credit: null }, stored);
}

/** Sums and products of Floats differ by less than this when only their order changes. */
const FLOAT_NOISE = 1e-11;

/**
 * The fields in which two reports on one window differ. A reworded note or comment is no difference, nor is the order
 * of a service's portions, nor an exclusion that was made anew for the same time and reason.
 */
export function changedFields(issued: Report, current: Report): string[] {
  const [before, after] = [substanceOf(issued), substanceOf(current)];
  return Object.keys(before).filter((field) => !isSame(before[field], after[field]));
}

function substanceOf(report: Report): Record<string, unknown> {
  const byKey = (portions: PortionDowntime[]) => portions.toSorted((a, b) => (a.portionKey < b.portionKey ? -1 : 1));
  return {
    ...Object.fromEntries(FIGURES.map((field) => [field, report[field]])),
    overallVerdict: overallVerdictOf(report),
    outages: report.outages.map((outage) => ({ ...outage, portions: byKey(outage.portions) })),
    portions: byKey(report.portions).map((part) => ({ ...part, credit: owed(part.credit) })),
    credit: owed(report.credit),
    timeline: spansOf(report.buckets),
    exclusions: timeByReason(report),
  };
}

function owed(credit: Maybe<Credit>): unknown {
  return credit ? [credit.share, credit.amount, credit.terms.currency, credit.percentIfUnknownWasDown] : null;
}

/** The time in the period that is set aside for each reason, and by each portion's probe. */
function timeByReason({ exclusions, from, to, periodEnd }: Report): unknown[] {
  const groups = Map.groupBy(exclusions, ({ reason, portionKey }) => `${reason} ${portionKey ?? ""}`);
  return [...groups]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, like]) => {
      const time = intersect(toSet(like.map((each) => spanOf(each, to))), [{ start: from, end: periodEnd }]);
      return [name, time];
    });
}

function isSame(a: unknown, b: unknown): boolean {
  if (typeof a === "number" && typeof b === "number" && !(Number.isInteger(a) && Number.isInteger(b))) {
    return Math.abs(a - b) <= FLOAT_NOISE * Math.abs(a);
  }
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const entries = Object.entries(a);
  return (
    entries.length === Object.keys(b).length && entries.every(([key, value]) => isSame(value, Reflect.get(b, key)))
  );
}
