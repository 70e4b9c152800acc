import { and, eq, type SQL, sql } from "drizzle-orm";
import { portionsOf } from "../../core/design/structure.ts";
import { commonPrefix } from "../../core/key.ts";
import type { Service } from "../../core/terms/service.ts";
import type { Database } from "../database.ts";
import type { PageRequest } from "../paging.ts";
import { isAmong, jsonRows, startsWith, storable } from "../sql.ts";
import type { Store } from "../store.ts";
import { services } from "../tables.ts";
import { selectWideRows } from "../wide-rows.ts";
import { dropTargets } from "./exclusions.ts";
import { matchesFilter, type SubjectFilter } from "./subjects.ts";

/** A structure may be as large as D1 lets a row be. */
const WIDEST_ROW_BYTES = 2_000_000;

function selectServices(db: Database, matches: SQL | undefined, limit: number): Promise<Service[]> {
  const select = (most: number) => db.orm.select().from(services).where(matches).orderBy(services.key).limit(most);
  return selectWideRows(db, select, limit, WIDEST_ROW_BYTES);
}

export async function findServices({ db }: Store, keys: readonly string[]): Promise<Map<string, Service>> {
  const found = await selectServices(db, isAmong(services.key, keys), keys.length);
  return new Map(found.map((service) => [service.key, service]));
}

export function listServices(
  { db }: Store,
  filter: SubjectFilter & { portion?: string },
  page: PageRequest,
): Promise<Service[]> {
  const matches = and(
    matchesFilter(services, filter, page),
    startsWith(services.scope, filter.scope),
    filter.portion === undefined
      ? undefined
      : sql`${services.key} in (select service from service_portions where portion = ${filter.portion})`,
  );
  return selectServices(db, matches, page.limit);
}

/** Only changes with a structure can create a service. */
export async function setService({ db, now }: Store, key: string, given: Partial<Service>): Promise<void> {
  const { structure, ...rest } = storable(given);
  if (structure === undefined) {
    await db.run((orm) =>
      orm
        .update(services)
        .set({ ...rest, key })
        .where(eq(services.key, key)),
    );
    return;
  }
  const portions = portionsOf(structure);
  const changes = { ...rest, key, structure, scope: commonPrefix([key, ...portions]) };
  await db.batch([
    db.orm
      .insert(services)
      .values({ ...changes, createdAt: now })
      .onConflictDoUpdate({ target: services.key, set: changes }),
    sql`delete from service_portions where service = ${key}`,
    sql`insert into service_portions (portion, service) select value, ${key} from ${jsonRows(portions)}`,
  ]);
}

/** Its portions and its issued reports stay. */
export async function deleteService({ db }: Store, key: string): Promise<void> {
  await db.batch([
    sql`delete from services where key = ${key}`,
    sql`delete from service_portions where service = ${key}`,
    dropTargets({ kind: "service", key }),
  ]);
}
