import { and, eq, getTableColumns, gt, inArray, isNull, lt, or, type SQL, sql } from "drizzle-orm";
import type { Scoped } from "../../core/access/reach.ts";
import type { Maybe } from "../../core/checks.ts";
import type { AimedExclusion } from "../../core/events/exclusion-changes.ts";
import { exclusionChanges } from "../../core/events/exclusion-changes.ts";
import type { Exclusion, ExclusionTerms } from "../../core/terms/exclusion.ts";
import { lastEndOf, occurrenceFinder } from "../../core/terms/exclusion.ts";
import type { SubjectAddress, SubjectKind } from "../../core/terms/subject.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { logChanges } from "../events/changes.ts";
import { newId } from "../ids.ts";
import { selectLargeRows } from "../large-rows.ts";
import type { PageRequest } from "../paging.ts";
import { revise } from "../revisions.ts";
import { isAmong, jsonRows, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { exclusions, exclusionTargets as targets } from "../tables.ts";

export interface ExclusionFilter {
  /** It must have a target whose scope starts with this. */
  prefix: string;
  target: SubjectAddress | null;
  from?: Maybe<number>;
  to?: Maybe<number>;
  includeDeleted: boolean;
}

export type ExclusionTarget = SubjectAddress & Scoped;

/** With all that a list needs to change it. */
export type StoredExclusion = typeof exclusions.$inferSelect & { targets: ExclusionTarget[] };

const { sentHashes: _sentHashes, revision: _revision, ...COLUMNS } = getTableColumns(exclusions);

/** With the longest keys, names and comment. */
const WIDEST_BYTES = { target: 1000, exclusion: 6900, stored: 7700 };

const TARGET_SCOPE = sql<string>`case exclusion_targets.kind when 'portion' then exclusion_targets.key
  else coalesce((select services.scope from services where services.key = exclusion_targets.key), '') end`;

export async function findExclusion({ db }: Store, id: string): Promise<Exclusion | undefined> {
  return (await db.run((orm) => orm.select(COLUMNS).from(exclusions).where(eq(exclusions.id, id))))[0];
}

/** Those that exist, deleted or not. The targets are read second, so that they are no older than the revision. */
export async function findStoredExclusions(
  store: Store,
  ids: readonly string[],
): Promise<Map<string, StoredExclusion>> {
  if (ids.length === 0) return new Map();
  const select = (limit: number) =>
    store.db.orm.select().from(exclusions).where(isAmong(exclusions.id, ids)).limit(limit);
  const rows = await selectLargeRows(store.db, select, ids.length, WIDEST_BYTES.stored);
  const own =
    rows.length > 0
      ? await findTargets(
          store,
          rows.map((row) => row.id),
        )
      : [];
  return new Map(rows.map((row, index) => [row.id, { ...row, targets: own[index] ?? [] }]));
}

/** The portions and services of each exclusion. */
export async function findTargets({ db, meter }: Store, ids: readonly string[]): Promise<ExclusionTarget[][]> {
  const select = (limit: number) =>
    db.orm
      .select({ ...getTableColumns(targets), scope: TARGET_SCOPE.as("scope") })
      .from(targets)
      .where(isAmong(targets.exclusion, ids))
      .limit(limit);
  const rows = await selectLargeRows(db, select, meter.affordable("row") + 1, WIDEST_BYTES.target);
  meter.charge("query");
  meter.charge("row", rows.length);
  const byId = Map.groupBy(rows, (row) => row.exclusion);
  return ids.map((id) => (byId.get(id) ?? []).map(({ kind, key, scope }) => ({ kind, key, scope })));
}

function repeatsAfter(time: number): SQL {
  return sql`(repeat is not null and coalesce((repeat ->> 'latestStart') + ends_at - starts_at > ${time}, true))`;
}

export function listExclusions({ db }: Store, filter: ExclusionFilter, page: PageRequest): Promise<Exclusion[]> {
  const { prefix, target, from, to } = filter;
  const targeting = (condition: SQL | undefined) =>
    inArray(exclusions.id, db.orm.select({ id: targets.exclusion }).from(targets).where(condition));
  const matches = and(
    gt(exclusions.id, page.after),
    target ? targeting(and(eq(targets.kind, target.kind), eq(targets.key, target.key))) : undefined,
    prefix && !target
      ? targeting(
          and(
            inArray(targets.kind, ["portion", "service"]),
            startsWith(targets.key, prefix),
            startsWith(TARGET_SCOPE, prefix),
          ),
        )
      : undefined,
    from == null ? undefined : or(isNull(exclusions.to), gt(exclusions.to, from), repeatsAfter(from)),
    to == null ? undefined : lt(exclusions.from, to),
    filter.includeDeleted ? undefined : isNull(exclusions.deletedAt),
  );
  return db.run((orm) => orm.select(COLUMNS).from(exclusions).where(matches).orderBy(exclusions.id).limit(page.limit));
}

/** The exclusions in force that meet the window, by the key of each subject, earliest first, one for each occurrence. */
export async function loadExclusions(
  { db, meter }: Store,
  kind: SubjectKind,
  keys: readonly string[],
  window: Interval,
): Promise<Map<string, Exclusion[]>> {
  const select = (limit: number) =>
    db.orm
      .select({ ...COLUMNS, target: targets.key })
      .from(targets)
      .crossJoin(exclusions)
      .where(
        and(
          eq(targets.kind, kind),
          isAmong(targets.key, keys),
          gt(targets.until, window.start),
          eq(exclusions.id, targets.exclusion),
          lt(exclusions.from, window.end),
          isNull(exclusions.deletedAt),
        ),
      )
      .limit(limit);
  const rows = await selectLargeRows(db, select, meter.affordable("wideRow") + 1, WIDEST_BYTES.exclusion);
  meter.charge("wideRow", rows.length);
  const occurrencesOf = occurrenceFinder(window, meter);
  const byKey = new Map<string, Exclusion[]>();
  for (const [key, own] of Map.groupBy(rows, (row) => row.target)) {
    const occurrences = own.flatMap(({ target: _, ...exclusion }) => occurrencesOf(exclusion));
    occurrences.sort((a, b) => a.from - b.from || (a.id < b.id ? -1 : 1));
    if (occurrences.length > 0) byKey.set(key, occurrences);
  }
  return byKey;
}

export async function createExclusion(
  store: Store,
  terms: ExclusionTerms,
  subjects: readonly SubjectAddress[],
): Promise<Exclusion> {
  const { db, now, actor } = store;
  const unchanged = { updatedAt: null, updatedBy: null, deletedAt: null, deletedBy: null };
  const exclusion: Exclusion = { ...terms, id: newId(now), createdAt: now, createdBy: actor, ...unchanged };
  await db.batch([
    db.orm.insert(exclusions).values(exclusion).onConflictDoNothing(),
    insertTargets(exclusion, subjects),
    ...logChanges(store, exclusionChanges(exclusion.id, null, { terms, targets: subjects })),
  ]);
  return exclusion;
}

/** Writes all the terms and targets, so that of two changes at once, one stands whole. */
export function updateExclusion(
  store: Store,
  id: string,
  terms: ExclusionTerms,
  subjects: readonly SubjectAddress[],
): Promise<Exclusion> {
  return reviseExclusion(
    store,
    id,
    { ...terms, updatedAt: store.now, updatedBy: store.actor },
    { terms, targets: subjects },
  );
}

/** The row stays, as a record of who deleted it and when. */
export function deleteExclusion(store: Store, id: string): Promise<Exclusion> {
  return reviseExclusion(store, id, { deletedAt: store.now, deletedBy: store.actor }, null);
}

/** A deleted exclusion stays as it is. */
function reviseExclusion(
  store: Store,
  id: string,
  changes: Partial<Exclusion>,
  aimed: AimedExclusion | null,
): Promise<Exclusion> {
  const { db } = store;
  return revise(db, "exclusions", async (revision) => {
    const old = (await findStoredExclusions(store, [id])).get(id) as StoredExclusion;
    if (old.deletedAt !== null) return { result: old, read: [], writes: [] };
    const exclusion = { ...old, ...changes };
    const writes = [
      db.orm
        .update(exclusions)
        .set({ ...changes, revision })
        .where(eq(exclusions.id, id)),
      ...(aimed
        ? [db.orm.delete(targets).where(eq(targets.exclusion, id)), insertTargets(exclusion, aimed.targets)]
        : []),
      ...logChanges(store, exclusionChanges(id, { terms: old, targets: old.targets }, aimed)),
    ];
    return { result: exclusion, read: [[id, old]], writes };
  });
}

export function dropTargets({ kind, key }: SubjectAddress): SQL {
  return sql`delete from exclusion_targets where kind = ${kind} and key = ${key}`;
}

function insertTargets(exclusion: Exclusion, subjects: readonly SubjectAddress[]): SQL {
  return sql`
    insert into exclusion_targets (kind, key, until, exclusion)
    select value ->> 0, value ->> 1, ${lastEndOf(exclusion)}, ${exclusion.id}
    from ${jsonRows(subjects.map((s) => [s.kind, s.key]))}
    where true on conflict do nothing`;
}
