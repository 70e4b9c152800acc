import { type SQL, sql } from "drizzle-orm";
import { LAST_TIME } from "../../../core/time/instants.ts";
import { logSelected } from "../../events/changes.ts";
import type { Store } from "../../store.ts";

const written = (time: string) =>
  `strftime('%Y-%m-%dT%H:%M:%S', ${time} / 1000, 'unixepoch') || printf('.%03dZ', ${time} % 1000)`;

/** The stored report `o`, by the API's names. */
const SHOWN = sql.raw(`json_object('senderId', o.id, 'start', ${written("o.starts_at")}, 'end', ${written("o.ends_at")},
  'lostFraction', o.lost_fraction, 'cause', o.cause, 'comment', o.comment)`);
const UNFINISHED = "outageReport.changing";

/**
 * The statements `writes`, between those that log what they do to stored reports. Each of `named` is a select of
 * distinct portions and ids that may change, `most` in all. Only the database knows which will, so a row is begun for
 * each, and finished or dropped afterwards.
 */
export function withOutageLog(store: Store, named: readonly SQL[], most: number, writes: readonly SQL[]): SQL[] {
  const isUnfinished = sql`changes.id > (select max(id) from changes) - ${most} and action = ${UNFINISHED}`;
  const isSame = sql`o.portion = changes.key and o.id = changes."before" ->> 'senderId'`;
  const facts = (side: SQL) => sql`json_remove(${side}, '$.comment')`;
  return [
    ...named.map((select) =>
      logSelected(
        store,
        sql`
        select row_number() over (), ${UNFINISHED}, 'portion', o.portion, o.portion, o.starts_at, coalesce(o.ends_at, ${LAST_TIME}), ${SHOWN}, null
        from outage_reports as o where (o.portion, o.id) in (${select})`,
      ),
    ),
    ...writes,
    sql`update changes set "after" = ${SHOWN},
        starts_at = iif(${facts(SHOWN)} = ${facts(sql`changes."before"`)}, null, min(changes.starts_at, o.starts_at)),
        ends_at = max(changes.ends_at, coalesce(o.ends_at, ${LAST_TIME}))
      from outage_reports as o where ${isUnfinished} and ${isSame}`,
    sql`delete from changes where ${isUnfinished} and "before" = "after"`,
    sql`update changes set action = iif("after" is null, 'outageReport.deleted', 'outageReport.changed') where ${isUnfinished}`,
  ];
}
