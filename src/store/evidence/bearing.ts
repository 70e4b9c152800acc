import { type SQL, sql } from "drizzle-orm";
import { LAST_TIME } from "../../core/time/instants.ts";

/**
 * Until when some evidence of the portion `p` can alter figures. Where silence is available from the earliest evidence
 * on, that is up to the first outage report that is not among it.
 */
export function endOfBearing(start: SQL, heldUntil: SQL): SQL {
  const firstOther = sql`
    select o.starts_at from outage_reports as o
    where o.portion = p.key and o.starts_at not between ${start} and ${heldUntil} order by o.starts_at limit 1`;
  return sql`max(${heldUntil} + p.hold_ms,
    iif(p.when_silent = 'AVAILABLE' and p.monitored_from is null, coalesce((${firstOther}), ${LAST_TIME}), 0))`;
}
