import { type SQL, sql } from "drizzle-orm";
import type { Fault, SettledFault } from "../../../core/evidence/outage-report.ts";
import type { Interval } from "../../../core/time/intervals.ts";
import { DAY_MS } from "../../../core/units.ts";
import { jsonRows } from "../../sql.ts";
import { IS_OPEN_OR_OVER_A_DAY } from "../../tables.ts";
import { INFERRED_END } from "./outage-reports.ts";

export type FaultRow = Fault & { portion: string; inferredEnd: number | null };

/** At most `limit` faults that may meet the window, as `Placed` rows. */
export function selectFaults(keys: readonly string[], { start, end }: Interval, limit: number): SQL {
  const from = (index: string) => sql`
    select wanted.key as portion, starts_at as start, ends_at as "end", lost_fraction as lostFraction, cause,
      ${INFERRED_END} as inferredEnd
    from ${jsonRows(keys)} as wanted cross join outage_reports indexed by ${sql.raw(index)}
    where outage_reports.portion = wanted.value and coalesce(ends_at, inferredEnd, ${start + 1}) > ${start}`;
  return sql`
    ${from("outage_reports_by_start")} and starts_at >= ${start - DAY_MS} and starts_at < ${end}
    union all ${from("long_outage_reports")} and starts_at < ${start - DAY_MS} and ${IS_OPEN_OR_OVER_A_DAY}
    limit ${limit}`;
}

export function settleFault({ start, end, inferredEnd, lostFraction, cause }: FaultRow): SettledFault {
  return { start, end: end ?? inferredEnd, lostFraction, cause, endInferred: inferredEnd !== null };
}

/** The start of each portion's first outage report, or null. */
export function selectFirstFaultTimes(keys: readonly string[]): SQL {
  return sql`
    select value as portion, (select min(starts_at) from outage_reports where portion = wanted.value) as time
    from ${jsonRows(keys)} as wanted`;
}
