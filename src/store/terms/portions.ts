import { type SQL, sql } from "drizzle-orm";
import type { Access } from "../../core/access/access.ts";
import { reaches } from "../../core/access/reach.ts";
import { quote, Refusal } from "../../core/refusal.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Database } from "../database.ts";
import type { PageRequest } from "../paging.ts";
import { isAmong, jsonRowChunks, storable } from "../sql.ts";
import type { Store } from "../store.ts";
import { portions } from "../tables.ts";
import { selectWideRows } from "../wide-rows.ts";
import { dropTargets } from "./exclusions.ts";
import { matchesFilter, type SubjectFilter } from "./subjects.ts";

/** With the most labels, and the longest schedule. */
const WIDEST_ROW_BYTES = 42_000;

function selectPortions(db: Database, matches: SQL | undefined, limit: number): Promise<Portion[]> {
  const select = (most: number) => db.orm.select().from(portions).where(matches).orderBy(portions.key).limit(most);
  return selectWideRows(db, select, limit, WIDEST_ROW_BYTES);
}

export async function findPortions({ db }: Store, keys: readonly string[]): Promise<Map<string, Portion>> {
  const found = await selectPortions(db, isAmong(portions.key, keys), keys.length);
  return new Map(found.map((portion) => [portion.key, portion]));
}

export function listPortions({ db }: Store, filter: SubjectFilter, page: PageRequest): Promise<Portion[]> {
  return selectPortions(db, matchesFilter(portions, filter, page), page.limit);
}

export async function setPortion({ db, now }: Store, key: string, given: Partial<Portion>): Promise<Portion> {
  const changes = storable(given);
  const [portion] = await db.run((orm) =>
    orm
      .insert(portions)
      .values({ ...changes, key, createdAt: now })
      .onConflictDoUpdate({ target: portions.key, set: { ...changes, key } })
      .returning(),
  );
  return portion as Portion;
}

/** With all its evidence; its issued reports stay. A refusal names a service only if `access` reaches it. */
export async function deletePortion({ db }: Store, key: string, access: Access): Promise<void> {
  const [user] = await db.rows<{ service: string; scope: string }>(
    sql`select service, scope from service_portions join services on key = service where portion = ${key} limit 1`,
  );
  if (user) {
    const service = reaches(access, user.scope) ? `the service ${quote(user.service)}` : "a service";
    throw new Refusal("CONFLICT", `${quote(key)} is used by ${service}. Change that first, or archive it.`, ["key"]);
  }
  await db.batch([
    sql`delete from portions where key = ${key}`,
    sql`delete from blocks where portion = ${key}`,
    sql`delete from outage_reports where portion = ${key}`,
    dropTargets({ kind: "portion", key }),
  ]);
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
