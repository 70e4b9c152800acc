import { and, eq, gte, isNotNull, isNull, ne, or, type SQL, sql } from "drizzle-orm";
import type { Label, SubjectAddress } from "../../core/terms/subject.ts";
import { logChanges } from "../events/changes.ts";
import type { PageRequest } from "../paging.ts";
import { jsonRowChunks, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { portions, services } from "../tables.ts";

export interface SubjectFilter {
  prefix: string;
  /** The caller's own prefix, which must reach all of a service's portions. */
  scope: string;
  labels: readonly Label[];
  /** Those archived at or after this still match: 0 for all, and null for none. */
  archivedSince: number | null;
}

export const SUBJECT_TABLES = { portion: portions, service: services };

export function matchesFilter(table: typeof portions | typeof services, filter: SubjectFilter, page: PageRequest) {
  const hasLabel = ({ name, value }: Label): SQL => sql`exists (
    select 1 from json_each(${table.labels}) as label
    where label.value ->> 'name' = ${name} and label.value ->> 'value' = ${value})`;
  return and(
    startsWith(table.key, filter.prefix, page.after),
    ne(table.key, page.after),
    or(
      isNull(table.archivedAt),
      filter.archivedSince === null ? undefined : gte(table.archivedAt, filter.archivedSince),
    ),
    ...filter.labels.map(hasLabel),
  );
}

/** A look-up of the scope of each of these portions and services; undefined for one that does not exist. */
export async function findScopes({ db }: Store, subjects: readonly SubjectAddress[]) {
  const selects = (["portion", "service"] as const).flatMap((kind) => {
    const table = SUBJECT_TABLES[kind];
    const keys = new Set(subjects.filter((subject) => subject.kind === kind).map((subject) => subject.key));
    return jsonRowChunks(keys).map(
      (chunk) => sql`
        select ${kind} as kind, key, ${kind === "service" ? services.scope : table.key} as scope from ${table}
        where key in (select value from ${chunk})`,
    );
  });
  const rows = selects.length > 0 ? await db.batch<(SubjectAddress & { scope: string })[]>(selects) : [];
  const scopes = new Map(rows.flat().map(({ kind, key, scope }) => [`${kind} ${key}`, scope]));
  return ({ kind, key }: SubjectAddress) => scopes.get(`${kind} ${key}`);
}

/** Archiving again keeps the first time. */
export async function setArchived(store: Store, subject: SubjectAddress, archived: boolean): Promise<void> {
  const { db, now } = store;
  const table = SUBJECT_TABLES[subject.kind];
  const isDue = and(eq(table.key, subject.key), archived ? isNull(table.archivedAt) : isNotNull(table.archivedAt));
  const action = `${subject.kind}.${archived ? "archived" : "unarchived"}`;
  const change = { action, subject, bearing: null, before: { archived: !archived }, after: { archived } };
  await db.batch([
    ...logChanges(store, [change], sql`exists (select 1 from ${table} where ${isDue})`),
    db.orm
      .update(table)
      .set({ archivedAt: archived ? now : null })
      .where(isDue),
  ]);
}
