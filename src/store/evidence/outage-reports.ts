import { and, desc, eq, getTableColumns, isNull, lt, type SQL, sql } from "drizzle-orm";
import { type Actor, actorOf } from "../../core/access/access.ts";
import type { Maybe } from "../../core/checks.ts";
import type { OutageReport } from "../../core/evidence/outage-report.ts";
import { formatTime } from "../../core/time/instants.ts";
import { contentId } from "../ids.ts";
import { jsonRowChunks, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { IS_OPEN_OR_OVER_A_DAY, outageReports as table } from "../tables.ts";

/** `end` is the one that was sent or set, and `inferredEnd` the one that stands in for a missing one. */
export type StoredOutageReport = typeof table.$inferSelect & { inferredEnd: number | null };

export interface OutageReportFilter {
  from?: Maybe<number>;
  to?: Maybe<number>;
  open?: Maybe<boolean>;
}

const ID_TIME = sql.raw("'*@????-??-??T??:??:??.???Z'");
const ID_TIME_LENGTH = sql.raw(String(formatTime(0).length));

/**
 * For an open report with an id from `alertOutageId`, the start of the alert's next one. Their ids sort by time, and
 * ":" after every digit. It is found on reading, so that the order of messages cannot matter.
 */
export const INFERRED_END = sql<number | null>`case
  when outage_reports.ends_at is null and outage_reports.id glob ${ID_TIME} then max(outage_reports.starts_at, (
    select later.starts_at from outage_reports as later
    where later.portion = outage_reports.portion and later.id > outage_reports.id
      and later.id < substr(outage_reports.id, 1, length(outage_reports.id) - ${ID_TIME_LENGTH}) || ':'
      and length(later.id) = length(outage_reports.id) and later.id glob ${ID_TIME}
    order by later.id limit 1)) end`;

const END = sql`coalesce(outage_reports.ends_at, ${INFERRED_END})`;
const COLUMNS = { ...getTableColumns(table), inferredEnd: INFERRED_END.as("inferred_end") };

const addressed = (portion: string, id: string) => and(eq(table.portion, portion), eq(table.id, id));

/**
 * A closed report replaces any other, unless it is a repeat. Of two open ones, the earlier and then the graver
 * stands, so that their order does not matter.
 */
export function upsertOutageReports(reports: readonly [string, OutageReport][], now: number, actor: Actor): SQL[] {
  const rows = reports.values().map(([portion, { id, start, end, lostFraction, cause, comment }]) => {
    const said = [start, end, lostFraction, cause, comment];
    return [portion, id, ...said, contentId(JSON.stringify(said))];
  });
  const rank = (row: string) =>
    sql.raw(
      `${row}.starts_at, -${row}.lost_fraction, ${row}.cause <> 'FAULT', ${row}.cause, coalesce(${row}.comment, '')`,
    );
  const [stored, sent] = [rank("outage_reports"), rank("excluded")];
  return jsonRowChunks(rows).map(
    (chunk) => sql`
      insert into outage_reports
        (portion, id, starts_at, ends_at, lost_fraction, cause, comment, sent_hash, recorded_at, recorded_by)
      select value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5, value ->> 6, value ->> 7,
        ${now}, ${JSON.stringify(actorOf(actor))} from ${chunk} where true
      on conflict (portion, id) do update set
        starts_at = excluded.starts_at, ends_at = excluded.ends_at, lost_fraction = excluded.lost_fraction,
        cause = excluded.cause, comment = excluded.comment, sent_hash = excluded.sent_hash,
        recorded_at = excluded.recorded_at, recorded_by = excluded.recorded_by
      where excluded.sent_hash <> outage_reports.sent_hash
        and (excluded.ends_at is not null or (outage_reports.ends_at is null and (${sent}) < (${stored})))`,
  );
}

export async function findOutageReport({ db }: Store, portion: string, id: string) {
  return (await db.run((orm) => orm.select(COLUMNS).from(table).where(addressed(portion, id))))[0];
}

/** In order of start, then id. */
export function listOutageReports(
  { db, meter }: Store,
  portion: string,
  { from, to, open }: OutageReportFilter,
  page: { after: Pick<OutageReport, "start" | "id"> | null; limit: number },
): Promise<StoredOutageReport[]> {
  meter.charge("query");
  const matches = and(
    eq(table.portion, portion),
    page.after ? sql`(${table.start}, ${table.id}) > (${page.after.start}, ${page.after.id})` : undefined,
    from == null ? undefined : sql`(coalesce(${END} > ${from}, true) or ${table.start} = ${from})`,
    to == null ? undefined : lt(table.start, to),
    open == null ? undefined : sql`(${END} is null) = ${Number(open)}`,
  );
  return db.run((orm) =>
    orm.select(COLUMNS).from(table).where(matches).orderBy(table.start, table.id).limit(page.limit),
  );
}

/** Of all the portions with the prefix, in order of portion, start and id. */
export function listOpenOutageReports(
  { db }: Store,
  prefix: string,
  { after, limit }: { after: Pick<StoredOutageReport, "portion" | "start" | "id"> | null; limit: number },
): Promise<StoredOutageReport[]> {
  const matches = and(
    startsWith(table.portion, prefix, after?.portion),
    IS_OPEN_OR_OVER_A_DAY,
    isNull(END),
    after
      ? sql`(${table.portion}, ${table.start}, ${table.id}) > (${after.portion}, ${after.start}, ${after.id})`
      : undefined,
  );
  return db.run((orm) =>
    orm.select(COLUMNS).from(table).where(matches).orderBy(table.portion, table.start, table.id).limit(limit),
  );
}

/** The portion's last report that starts before `time`. */
export async function lastOutageReportBefore({ db }: Store, portion: string, time: number) {
  const matches = and(eq(table.portion, portion), lt(table.start, time));
  return (await db.run((orm) => orm.select(COLUMNS).from(table).where(matches).orderBy(desc(table.start)).limit(1)))[0];
}

export async function replaceOutageReport({ db, now }: Store, portion: string, report: OutageReport, actor: Actor) {
  const changes = { ...report, recordedAt: now, recordedBy: actorOf(actor) };
  return (
    await db.run((orm) => orm.update(table).set(changes).where(addressed(portion, report.id)).returning(COLUMNS))
  )[0];
}

export async function deleteOutageReport({ db }: Store, portion: string, id: string): Promise<void> {
  await db.run((orm) => orm.delete(table).where(addressed(portion, id)));
}

/** The ids among these that a closed outage at a wholly different time already has. */
export async function findReusedIds({ db }: Store, reports: readonly [string, OutageReport][]): Promise<string[]> {
  // An id that is made from the start cannot have moved.
  const named = reports.filter(([, { id, start }]) => !id.endsWith(formatTime(start)));
  if (named.length === 0) return [];
  const statements = jsonRowChunks(
    named.values().map(([portion, { id, start, end }]) => [portion, id, start, end]),
  ).map(
    (chunk) => sql`
      select stored.id from ${chunk} as sent cross join outage_reports as stored
      on stored.portion = sent.value ->> 0 and stored.id = sent.value ->> 1
      where stored.ends_at < sent.value ->> 2 or (stored.ends_at is not null and stored.starts_at > sent.value ->> 3)`,
  );
  return (await db.batch<{ id: string }[]>(statements)).flat().map((row) => row.id);
}
