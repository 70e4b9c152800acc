import { type SQL, sql } from "drizzle-orm";
import type { Interval } from "../../../core/time/intervals.ts";
import { CORRECTION, mergeOutages, OUTAGE_COLUMNS } from "./merge-rule.ts";

// Once an import or a retraction has touched an outage report, all that is said of it is kept, and the stored report
// is what the versions that count add up to. So taking one back gives what would be there had it never come.

const lastSeq = (portion: SQL, id: SQL) =>
  sql`coalesce((select max(seq) from outage_versions as v where v.portion = ${portion} and v.id = ${id}), 0)`;

/** Of the version `v`. */
const COUNTS = sql`v.retraction is null and v.import_retraction is null`;

/** Starts the versions of the stored reports `o` that match, and have none. */
export function startVersions(matches: SQL): SQL {
  return sql`
    insert into outage_versions (${OUTAGE_COLUMNS}, seq) select ${OUTAGE_COLUMNS}, 0 from outage_reports as o
    where ${matches} and not ${hasVersions(sql`o.portion`, sql`o.id`)}`;
}

export function hasVersions(portion: SQL, id: SQL): SQL {
  return sql`exists (select 1 from outage_versions as v where v.portion = ${portion} and v.id = ${id})`;
}

/** Adds the versions that a select gives as `OUTAGE_COLUMNS`, one to a report, but none that repeats the last. */
export function addVersions(select: SQL, importId: string | null): SQL {
  return sql`
    with said (${OUTAGE_COLUMNS}) as (${select})
    insert into outage_versions (${OUTAGE_COLUMNS}, seq, import)
    select ${OUTAGE_COLUMNS}, ${lastSeq(sql`said.portion`, sql`said.id`)} + 1, ${importId} from said
    where sent_hash = ${CORRECTION}
      or (sent_hash, ${importId}, null) is not (
        select sent_hash, import, retraction from outage_versions as v
        where v.portion = said.portion and v.id = said.id order by seq desc limit 1)`;
}

/** Forgets what a deleted report was made from. What is retracted stays. */
export function dropVersions(portion: string, id: string): SQL {
  return sql`delete from outage_versions as v where portion = ${portion} and id = ${id} and ${COUNTS}`;
}

/** Makes the stored reports anew from their versions. `named` selects their portions and ids. */
export function replayOutages(named: SQL): SQL[] {
  return [
    sql`delete from outage_reports where (portion, id) in (${named})`,
    mergeOutages(sql`
      select ${OUTAGE_COLUMNS} from (
        select *, sum(sent_hash <> ${CORRECTION}) over (partition by portion, id order by seq) as sent_so_far
        from outage_versions as v where (portion, id) in (${named}) and ${COUNTS})
      where sent_so_far > 0 order by portion, id, seq`),
  ];
}

/** Marks all that makes the portion's reports that start in the time. */
export function retractOutages(portions: SQL, { start, end }: Interval, retraction: string): SQL[] {
  const startsInIt = sql`o.portion in (${portions}) and o.starts_at >= ${start} and o.starts_at < ${end}`;
  return [
    startVersions(startsInIt),
    sql`update outage_versions as v set retraction = ${retraction}
      where (portion, id) in (select portion, id from outage_reports as o where ${startsInIt}) and ${COUNTS}`,
    sql`delete from outage_reports as o where ${startsInIt}`,
  ];
}
