import { and, desc, eq, getTableColumns, isNull, lt, sql } from "drizzle-orm";
import type { Maybe } from "../../../core/checks.ts";
import type { OutageReport } from "../../../core/evidence/outage-report.ts";
import { formatTime } from "../../../core/time/instants.ts";
import { startsWith } from "../../sql.ts";
import type { Store } from "../../store.ts";
import { IS_OPEN_OR_OVER_A_DAY, outageReports as table } from "../../tables.ts";
import { settle } from "../retractions/pending.ts";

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

export async function findOutageReport(store: Store, portion: string, id: string) {
  await settle(store, [portion]);
  return (await store.db.run((orm) => orm.select(COLUMNS).from(table).where(addressed(portion, id))))[0];
}

/** In order of start, then id. */
export async function listOutageReports(
  store: Store,
  portion: string,
  { from, to, open }: OutageReportFilter,
  page: { after: Pick<OutageReport, "start" | "id"> | null; limit: number },
): Promise<StoredOutageReport[]> {
  const { db, meter } = store;
  await settle(store, [portion]);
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
export async function listOpenOutageReports(
  store: Store,
  prefix: string,
  { after, limit }: { after: Pick<StoredOutageReport, "portion" | "start" | "id"> | null; limit: number },
): Promise<StoredOutageReport[]> {
  const { db } = store;
  await settle(store, { prefix });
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
export async function lastOutageReportBefore(store: Store, portion: string, time: number) {
  const { db } = store;
  await settle(store, [portion]);
  const matches = and(eq(table.portion, portion), lt(table.start, time));
  return (await db.run((orm) => orm.select(COLUMNS).from(table).where(matches).orderBy(desc(table.start)).limit(1)))[0];
}
