import { getTableColumns, type SQL, sql } from "drizzle-orm";
import type { Access } from "../../core/access/access.ts";
import { reaches } from "../../core/access/reach.ts";
import { subjectChange } from "../../core/events/subject-changes.ts";
import { LIMITS } from "../../core/limits.ts";
import { ignoreRefusal, quote, Refusal } from "../../core/refusal.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Database } from "../database.ts";
import { logChanges } from "../events/changes.ts";
import { dropWatchState } from "../events/watch-states.ts";
import { forgetLayout } from "../evidence/homes/layout.ts";
import { finishPending, recordAction } from "../evidence/retractions/pending.ts";
import { randomHex } from "../ids.ts";
import { selectLargeRows } from "../large-rows.ts";
import type { PageRequest } from "../paging.ts";
import { revise } from "../revisions.ts";
import { isAmong, jsonRowChunks, keyChunks } from "../sql.ts";
import type { Store } from "../store.ts";
import { portions } from "../tables.ts";
import { dropTargets } from "./exclusions.ts";
import { fromRow, type Stored, termColumns } from "./subject-rows.ts";
import { matchesFilter, type SubjectFilter } from "./subjects.ts";

/** With the most labels and the longest terms, but no dated ones. */
const WIDEST_ROW_BYTES = 63_000;
const WIDEST_DATED_ROW_BYTES = WIDEST_ROW_BYTES + LIMITS.termBytes;

const COLUMNS = getTableColumns(portions);
/** An empty list stands for the dated terms, if there are any. */
const UNDATED_COLUMNS = {
  ...COLUMNS,
  termChanges: sql`iif(${portions.termChanges} is null, null, '[]')`.mapWith(portions.termChanges).as("term_changes"),
};

/** Dated terms may be large and most portions have none, so a long list reads those that do a second time, whole. */
async function selectPortions(db: Database, matches: SQL | undefined, limit: number): Promise<Stored<Portion>[]> {
  if (limit * WIDEST_DATED_ROW_BYTES <= LIMITS.databaseMessageBytes) return selectWhole(db, matches, limit);
  const select = (most: number) =>
    db.orm.select(UNDATED_COLUMNS).from(portions).where(matches).orderBy(portions.key).limit(most);
  const rows = await selectLargeRows(db, select, limit, WIDEST_ROW_BYTES);
  const dated = rows.filter((row) => row.termChanges).map((row) => row.key);
  const whole = dated.length > 0 ? await selectWhole(db, isAmong(portions.key, dated), dated.length) : [];
  const byKey = new Map(whole.map((portion) => [portion.key, portion]));
  return rows.map((row) => {
    const portion = row.termChanges ? byKey.get(row.key) : fromRow<Portion>(row);
    if (!portion) throw deletedMeanwhile(row.key);
    return portion;
  });
}

async function selectWhole(db: Database, matches: SQL | undefined, limit: number): Promise<Stored<Portion>[]> {
  const select = (most: number) => db.orm.select().from(portions).where(matches).orderBy(portions.key).limit(most);
  return (await selectLargeRows(db, select, limit, WIDEST_DATED_ROW_BYTES)).map((row) => fromRow<Portion>(row));
}

export function deletedMeanwhile(key: string): Refusal {
  return new Refusal("CONFLICT", `The portion ${quote(key)} was deleted during this request. Ask again.`);
}

export async function findPortions({ db }: Store, keys: readonly string[]): Promise<Map<string, Stored<Portion>>> {
  const found = await Promise.all(
    keyChunks(keys).map((chunk) => selectPortions(db, isAmong(portions.key, chunk), chunk.length)),
  );
  return new Map(found.flat().map((portion) => [portion.key, portion]));
}

export function listPortions({ db }: Store, filter: SubjectFilter, page: PageRequest): Promise<Portion[]> {
  return selectPortions(db, matchesFilter(portions, filter, page), page.limit);
}

export async function listPortionKeys({ db }: Store, filter: SubjectFilter, page: PageRequest): Promise<string[]> {
  const rows = await db.rows<{ key: string }>(
    sql`select key from portions where ${matchesFilter(portions, filter, page)} order by key limit ${page.limit}`,
  );
  return rows.map(({ key }) => key);
}

/** The portion as `change` leaves it, stored. It is given the stored one, if there is any, and may be called again. */
export function changePortion(store: Store, key: string, change: (old?: Portion) => Portion): Promise<Portion> {
  return revise(store.db, "portions", async (revision) => {
    const old = (await findPortions(store, [key])).get(key);
    const portion = change(old);
    const writes = [...upsertPortions([portion], revision), ...logChanges(store, subjectChange(old, portion))];
    return { result: portion, read: [[key, old]], writes };
  });
}

/** Statements that store the portions whole. Archiving sets no revision, so they leave it as it is. */
export function upsertPortions(changed: readonly Portion[], revision: string): SQL[] {
  const columns = Object.entries(COLUMNS).filter(([field]) => field !== "archivedAt");
  const names = columns.map(([, column]) => `"${column.name}"`);
  const rows = changed.map((portion) => {
    const row: Record<string, unknown> = { ...portion, ...termColumns(portion.terms), revision };
    return columns.map(([field]) => row[field]);
  });
  const values = names.map((_, index) => `value ->> ${index}`);
  const updates = names.filter((name) => name !== '"key"').map((name) => `${name} = excluded.${name}`);
  return jsonRowChunks(rows).map(
    (chunk) => sql`
      insert into portions (${sql.raw(names.join())}) select ${sql.raw(values.join())} from ${chunk}
      where true on conflict (key) do update set ${sql.raw(updates.join())}`,
  );
}

/** With all its evidence; its issued reports stay. A refusal names a service only if `access` reaches it. */
export async function deletePortion(store: Store, portion: Portion, access: Access): Promise<void> {
  const [{ db }, { key }] = [store, portion];
  const [user] = await db.rows<{ service: string; scope: string }>(
    sql`select service, scope from service_portions join services on key = service where portion = ${key} limit 1`,
  );
  if (user) {
    const service = reaches(access, user.scope) ? `the service ${quote(user.service)}` : "a service";
    throw new Refusal("CONFLICT", `${quote(key)} is used by ${service}. Change that first, or archive it.`, ["key"]);
  }
  const token = randomHex(8);
  await db.batch([
    ...logChanges(
      store,
      subjectChange(portion, undefined),
      sql`exists (select 1 from portions where key = ${key})`,
      token,
    ),
    sql`delete from pending_actions where portion = ${key} and exists (select 1 from portions where key = ${key})`,
    recordAction({ type: "delete" }, token),
    sql`delete from portions where key = ${key}`,
    ...["import_portions", "retraction_portions"].map(
      (table) => sql`delete from ${sql.raw(table)} where portion = ${key}`,
    ),
    dropTargets({ kind: "portion", key }),
    dropWatchState({ kind: "portion", key }),
  ]);
  forgetLayout(store);
  // It is on record, so a failure here only delays it.
  await finishPending(store, [key]).catch(ignoreRefusal);
}

/** The hold of each of these portions that exists. */
export async function findHolds({ db }: Store, keys: readonly string[]): Promise<Map<string, number>> {
  if (keys.length === 0) return new Map();
  const results = await db.batch<{ key: string; hold_ms: number }[]>(
    jsonRowChunks(keys).map(
      (chunk) => sql`select key, hold_ms from portions where key in (select value from ${chunk})`,
    ),
  );
  return new Map(results.flat().map((row) => [row.key, row.hold_ms]));
}
