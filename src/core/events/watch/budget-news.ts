import type { Report } from "../../reports/report.ts";
import { timeZoneOver } from "../../terms/dated-terms.ts";
import type { Subject } from "../../terms/subject.ts";
import { formatTime } from "../../time/instants.ts";
import type { Interval } from "../../time/intervals.ts";
import { instant } from "../../time/intervals.ts";
import type { News } from "./sight.ts";

const THRESHOLD_PERCENTS = [50, 75, 100];

/** The highest threshold that was reached in the month which starts then. */
export type ToldBudget = { month: number; percent: number } | null;

/** The zone in which a subject's months are counted: that of its monthly reports, else of its schedule, else UTC. */
export function budgetZoneOf({ monthlyIssue, terms }: Subject, now: number): string {
  return monthlyIssue?.timeZone ?? timeZoneOver(terms, instant(now));
}

/** Whether an outage that merely goes on can reach no further threshold. */
export function isAllSpent(told: ToldBudget, month: Interval): boolean {
  return told?.month === month.start && told.percent === 100;
}

/** The thresholds that a report on the running month has reached since `before`. One that it fell below is told anew. */
export function budgetNews(before: ToldBudget, { from, to, periodEnd, errorBudget }: Report): News<ToldBudget> {
  if (!errorBudget) return { told: before, happenings: [] };
  const { allowedSeconds, spentSeconds, spentPercent } = errorBudget;
  // An objective of 100% allows nothing, so any downtime spends it all.
  const reached = THRESHOLD_PERCENTS.filter((percent) => spentSeconds > 0 && (spentPercent ?? Infinity) >= percent);
  const [toldPercent, percent] = [before?.month === from ? before.percent : 0, reached.at(-1) ?? 0];
  const figures = { spentPercent, spentSeconds, allowedSeconds, from: formatTime(from), to: formatTime(periodEnd) };
  return {
    told: percent === toldPercent ? before : { month: from, percent },
    happenings: reached
      .filter((each) => each > toldPercent)
      .map((thresholdPercent) => ({ type: "BUDGET_SPENT", time: to, details: { thresholdPercent, ...figures } })),
  };
}
