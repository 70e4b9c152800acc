import { POSITIVE_HOURS } from "../checks.ts";
import { boundedMtbso, type MtbsoEstimate } from "../testing/mtbso-estimate.ts";
import { UNMETERED, type WorkMeter } from "../work-meter.ts";
import type { Report } from "./report.ts";
import type { Verdict } from "./verdict.ts";

/** What the verdicts follow from. Every issued report has stored these. */
type Judged = Pick<Report, "verdict" | "availableSeconds" | "failures" | "mtbsoHours" | "objective">;

const VERDICT_CONFIDENCE = 0.95;

/** A report's MTBSO with its confidence bounds, judged against the objective's. */
export function mtbsoEstimateOf(report: Judged, confidence: number, meter: WorkMeter): MtbsoEstimate {
  const wanted = report.objective?.mtbsoHours;
  const objectiveHours = wanted && Math.min(wanted, POSITIVE_HOURS.atMost as number);
  return boundedMtbso(report.availableSeconds / 3600, report.failures, { confidence, objectiveHours }, meter);
}

/** The MTBSO's verdict at 95% confidence. */
export function mtbsoVerdictOf(report: Judged, meter = UNMETERED): Verdict {
  return report.objective?.mtbsoHours ? mtbsoEstimateOf(report, VERDICT_CONFIDENCE, meter).verdict : "NO_OBJECTIVE";
}

/**
 * MISSED if the MTBSO is, and else the availability's verdict, as X.137 5.3 asks for both. Even a flawless month cannot
 * prove an MTBSO of 800 hours, so an inconclusive one holds no pass back.
 */
export function overallVerdictOf(report: Judged, meter = UNMETERED): Verdict {
  // The upper bound lies above the estimate, so most reports need no search for it.
  const mayMiss = (report.mtbsoHours ?? Infinity) < (report.objective?.mtbsoHours ?? 0);
  return mayMiss && mtbsoVerdictOf(report, meter) === "MISSED" ? "MISSED" : report.verdict;
}
