import type { OutageReport, SettledFault } from "../../../core/evidence/outage-report.ts";
import { standingReports } from "../../../core/evidence/outage-report.ts";
import { hashOfFacts, hashOfReport } from "../../evidence/outages/merge-rule.ts";
import type { StoredOutageReport } from "../../evidence/outages/outage-reports.ts";

// The rules of `mergeOutages` and `INFERRED_END`, in memory. A test holds them against those.

type Merged = OutageReport & Pick<StoredOutageReport, "sentHash" | "sentFacts">;

const ALERT_ID = /^(.*@).{4}-..-..T..:..:..\....Z$/s;

/** A portion's faults as they would be if these reports were sent to it. */
export function faultsAfter(stored: readonly StoredOutageReport[], sent: readonly OutageReport[]): SettledFault[] {
  const byId = new Map<string, Merged>(stored.map((report) => [report.id, report]));
  for (const report of standingReports(sent, ({ id }) => id)) {
    const old = byId.get(report.id);
    if (old && !replaces(report, old)) continue;
    byId.set(report.id, { ...report, sentHash: hashOfReport(report, report.comment), sentFacts: hashOfFacts(report) });
  }
  const nextStarts = new Map<string | undefined, number>();
  return [...byId.values()]
    .sort((a, b) => (a.id < b.id ? 1 : -1))
    .map(({ id, start, end, lostFraction, cause }) => {
      const alert = ALERT_ID.exec(id)?.[1];
      const next = end === null ? nextStarts.get(alert) : undefined;
      if (alert) nextStarts.set(alert, start);
      return {
        start,
        end: next === undefined ? end : Math.max(start, next),
        lostFraction,
        cause,
        endInferred: next !== undefined,
      };
    });
}

function replaces(sent: OutageReport, old: Merged): boolean {
  const comments = old.sentFacts === null ? [sent.comment, old.comment, null] : [];
  if (old.sentFacts === hashOfFacts(sent) || comments.some((each) => hashOfReport(sent, each) === old.sentHash))
    return false;
  return (
    sent.end !== null || (old.end === null && (sent.start - old.start || old.lostFraction - sent.lostFraction) < 0)
  );
}
