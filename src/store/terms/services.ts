import { and, type SQL, sql } from "drizzle-orm";
import type { Access } from "../../core/access/access.ts";
import { requireScope } from "../../core/access/reach.ts";
import { subjectChange } from "../../core/events/subject-changes.ts";
import { portionsUsed, rescoped, type Service } from "../../core/terms/service.ts";
import type { Database } from "../database.ts";
import { logChanges } from "../events/changes.ts";
import { dropWatchState } from "../events/watch-states.ts";
import { selectLargeRows } from "../large-rows.ts";
import type { PageRequest } from "../paging.ts";
import { revise } from "../revisions.ts";
import { isAmong, jsonRows, startsWith, storable } from "../sql.ts";
import type { Store } from "../store.ts";
import { services } from "../tables.ts";
import { dropTargets } from "./exclusions.ts";
import { fromRow, type Stored, termColumns } from "./subject-rows.ts";
import { matchesFilter, type SubjectFilter } from "./subjects.ts";

/** A structure may be as large as D1 lets a row be. */
const WIDEST_ROW_BYTES = 2_000_000;

async function selectServices(db: Database, matches: SQL | undefined, limit: number): Promise<Stored<Service>[]> {
  const select = (most: number) => db.orm.select().from(services).where(matches).orderBy(services.key).limit(most);
  return (await selectLargeRows(db, select, limit, WIDEST_ROW_BYTES)).map((row) => fromRow<Service>(row));
}

export async function findServices({ db }: Store, keys: readonly string[]): Promise<Map<string, Stored<Service>>> {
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

/**
 * The service as `change` leaves it, stored. It is given the stored one, if there is any, and may be called again.
 * `access` must reach the stored one.
 */
export function changeService(
  store: Store,
  key: string,
  change: (old?: Service) => Service,
  access: Access,
): Promise<Service> {
  return revise(store.db, "services", async (revision) => {
    const old = (await findServices(store, [key])).get(key);
    const service = rescoped(change(old && requireScope(access, old)));
    // Archiving sets no revision, so it is left as it is.
    const { terms, archivedAt: _, ...settings } = service;
    const row = storable({ ...settings, ...termColumns(terms), revision });
    const used = jsonRows(portionsUsed(service));
    const writes = [
      store.db.orm.insert(services).values(row).onConflictDoUpdate({ target: services.key, set: row }),
      sql`delete from service_portions where service = ${key} and portion not in (select value from ${used})`,
      sql`insert into service_portions (portion, service) select value, ${key} from ${used}
        where true on conflict do nothing`,
      ...logChanges(store, subjectChange(old, service)),
    ];
    return { result: service, read: [[key, old]], writes };
  });
}

/** Its portions and its issued reports stay. */
export async function deleteService(store: Store, service: Service): Promise<void> {
  const { key } = service;
  await store.db.batch([
    ...logChanges(store, subjectChange(service, undefined)),
    sql`delete from services where key = ${key}`,
    sql`delete from service_portions where service = ${key}`,
    dropTargets({ kind: "service", key }),
    dropWatchState({ kind: "service", key }),
  ]);
}
