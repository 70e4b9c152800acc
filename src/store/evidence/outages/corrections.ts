import { sql } from "drizzle-orm";
import type { OutageReport } from "../../../core/evidence/outage-report.ts";
import type { Store } from "../../store.ts";
import { writeSettled } from "../retractions/pending.ts";
import { CORRECTION, hashOfFacts, hashOfReport, mergeOutages } from "./merge-rule.ts";
import { withOutageLog } from "./outage-log.ts";
import type { StoredOutageReport } from "./outage-reports.ts";
import { findOutageReport } from "./outage-reports.ts";
import { addVersions, dropVersions, hasVersions } from "./outage-versions.ts";

/** Puts an operator's values in place of a stored report's. Undefined if that is gone. */
export async function correctOutageReport(store: Store, old: StoredOutageReport, report: OutageReport) {
  const { portion, id } = old;
  const { start, end, lostFraction, cause, comment } = report;
  const ownComment = comment === old.comment ? old.ownComment : 1;
  const corrected = sql`
    select portion, id, ${start}, ${end}, ${lostFraction}, ${cause}, ${comment}, ${CORRECTION}, null, ${ownComment},
      ${store.now}, ${JSON.stringify(store.actor)}`;
  const stored = sql`from outage_reports as o where portion = ${portion} and id = ${id}`;
  // Release 1.0.0 kept no hash of the facts that were sent. Until they are corrected, they are the stored ones.
  const sentFacts = old.sentHash === hashOfReport(old, old.comment) ? hashOfFacts(old) : null;
  await writeSettled(store, [portion], (check) => [
    check,
    ...withOutageLog(store, [sql`select ${portion}, ${id}`], 1, [
      sql`update outage_reports set sent_facts = ${sentFacts}
        where portion = ${portion} and id = ${id} and sent_facts is null and sent_hash = ${old.sentHash}`,
      addVersions(sql`${corrected} ${stored} and ${hasVersions(sql`o.portion`, sql`o.id`)}`, null),
      mergeOutages(sql`${corrected} ${stored}`),
    ]),
  ]);
  return findOutageReport(store, portion, id);
}

export async function deleteOutageReport(store: Store, { portion, id }: StoredOutageReport): Promise<void> {
  await writeSettled(store, [portion], (check) => [
    check,
    ...withOutageLog(store, [sql`select ${portion}, ${id}`], 1, [
      sql`delete from outage_reports where portion = ${portion} and id = ${id}`,
      dropVersions(portion, id),
    ]),
  ]);
}
