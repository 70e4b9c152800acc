import type { Actor } from "../access/access.ts";
import type { SubjectAddress } from "../terms/subject.ts";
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
}

const COMPARED = [
  ...(["availableSeconds", "unavailableSeconds", "unknownSeconds", "excludedSeconds", "unscheduledSeconds"] as const),
  ...(["assumedAvailableSeconds", "availabilityPercent", "coveragePercent", "worstCasePercent"] as const),
  ...(["bestCasePercent", "outageCount", "failures", "mtbsoHours", "mttsrHours", "verdict"] as const),
  ...(["objective", "errorBudget", "outages", "portions"] as const),
];

/** The fields in which two reports on one window differ. A reworded note or comment is no difference. */
export function changedFields(issued: Report, current: Report): string[] {
  return COMPARED.filter((field) => JSON.stringify(issued[field]) !== JSON.stringify(current[field]));
}
