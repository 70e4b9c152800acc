import { overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import type { Report } from "../../core/reports/report.ts";
import type { Verdict } from "../../core/reports/verdict.ts";
/** A verdict as pages show it. */
export type Standing = Verdict | "BEHIND";

/** While a period runs, a verdict judges the time so far. That is no miss yet if the period's budget is not spent. */
export function standingOf(report: Report): Standing {
  const verdict = overallVerdictOf(report);
  const mayRecover = report.to < report.periodEnd && (report.errorBudget?.leftSeconds ?? -1) >= 0;
  return verdict === "MISSED" && mayRecover ? "BEHIND" : verdict;
}
