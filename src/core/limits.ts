import { Refusal } from "./refusal.ts";

/** Every bound on a request. docs/limits.md states them, and a test holds the two together. */
export const LIMITS = {
  bodyBytes: 25_000_000,
  graphqlBodyBytes: 4_000_000,
  rowsPerRequest: 1_000_000,
  secondsPerRequest: 3_000_000,
  outagesPerRequest: 50_000,
  portionsPerRequest: 10_000,
  blocksPerRequest: 40_000,
  recordCharacters: 8_000_000,
  recordContainers: 200_000,
  jsonDepth: 100,
  listedRejections: 100,
  rejectedRows: 10_000,
  keyCharacters: 200,
  nameCharacters: 200,
  commentCharacters: 2000,
  listItems: 10_000,
  portionsPerCalculation: 1000,
  decisionTableRows: 10_000,
  sprtTableCells: 1000,
  curvePoints: 1000,
  planItems: 20_000,
  circuits: 100_000,
  seriesSeconds: 700_000,
  structureDepth: 24,
  structureParts: 5000,
  diagramSteps: 600_000,
  scheduleWindows: 100,
  labels: 32,
  exclusionTargets: 2000,
  calendarPeriods: 4000,
  issuedReportBytes: 1_500_000,
  pageSize: 1000,
  windowYears: 100,
  workWithoutKey: 60_000_000,
  workWithKey: 240_000_000,
} as const;

export function checkCount(count: number, most: number, things: string): void {
  if (count > most)
    throw new Refusal("LIMIT_EXCEEDED", `The request has more than ${most} ${things}. Send it in parts.`);
}
