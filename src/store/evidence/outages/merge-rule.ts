import { type SQL, sql } from "drizzle-orm";
import type { Fault } from "../../../core/evidence/outage-report.ts";
import { contentId } from "../../ids.ts";

export const OUTAGE_COLUMNS = sql.raw(
  "portion, id, starts_at, ends_at, lost_fraction, cause, comment, sent_hash, sent_facts, own_comment, recorded_at, recorded_by",
);
/** The `sent_hash` of a version that an operator wrote. */
export const CORRECTION = sql.raw("''");

const FACTS = ["starts_at", "ends_at", "lost_fraction", "cause"];
const SAME_FACTS = "coalesce(excluded.sent_facts = outage_reports.sent_facts, false)";
const rank = (row: string) =>
  `${row}.starts_at, -${row}.lost_fraction, ${row}.cause <> 'FAULT', ${row}.cause, coalesce(${row}.comment, '')`;
const unless = (condition: string, column: string) =>
  `${column} = iif(${condition}, outage_reports.${column}, excluded.${column})`;

const RULE = sql.raw(`
  on conflict (portion, id) do update set
    ${FACTS.map((column) => unless(SAME_FACTS, column)).join()},
    ${["sent_hash", "sent_facts"].map((column) => unless("excluded.sent_hash = ''", column)).join()},
    comment = excluded.comment, own_comment = excluded.own_comment,
    recorded_at = excluded.recorded_at, recorded_by = excluded.recorded_by
  where excluded.sent_hash = '' or (excluded.sent_hash <> outage_reports.sent_hash
    and not (${SAME_FACTS} and outage_reports.own_comment is not null)
    and (excluded.ends_at is not null or (outage_reports.ends_at is null and (${rank("excluded")}) < (${rank("outage_reports")}))))`);

/**
 * Merges the reports that a select gives, as `OUTAGE_COLUMNS` and in order, into the stored ones. A correction always
 * stands. A closed report replaces any other, unless it is a repeat; one that differs from the last in its comment
 * alone changes just that. Of two open ones, the earlier and then the graver stands, so that their order does not matter.
 */
export function mergeOutages(select: SQL): SQL {
  return sql`insert into outage_reports (${OUTAGE_COLUMNS}) ${select} ${RULE}`;
}

/** Release 1.0.0 stored the same hash, so its form must stay. */
export function hashOfReport({ start, end, lostFraction, cause }: Fault, comment: string | null): string {
  return contentId(JSON.stringify([start, end, lostFraction, cause, comment]));
}

export function hashOfFacts({ start, end, lostFraction, cause }: Fault): string {
  return contentId(JSON.stringify([start, end, lostFraction, cause]));
}
