import { and, eq, gte, isNull, ne, or, type SQL, sql } from "drizzle-orm";
import type { Label, SubjectAddress } from "../../core/terms/subject.ts";
import type { PageRequest } from "../paging.ts";
import { startsWith } from "../sql.ts";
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

/** Archiving again keeps the first time. */
export async function setArchived({ db, now }: Store, { kind, key }: SubjectAddress, archived: boolean): Promise<void> {
  const table = SUBJECT_TABLES[kind];
  const archivedAt = archived ? sql`coalesce(${table.archivedAt}, ${now})` : null;
  await db.run((orm) => orm.update(table).set({ archivedAt }).where(eq(table.key, key)));
}
