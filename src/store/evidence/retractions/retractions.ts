import { and, eq, gt, type SQL, sql } from "drizzle-orm";
import type { Retraction } from "../../../core/evidence/retraction.ts";
import { describeRetraction, scopeOfKeys } from "../../../core/evidence/retraction.ts";
import { ignoreRefusal, Refusal } from "../../../core/refusal.ts";
import { LAST_TIME } from "../../../core/time/instants.ts";
import type { Interval } from "../../../core/time/intervals.ts";
import { failIf } from "../../database.ts";
import { logSelected } from "../../events/changes.ts";
import { newId } from "../../ids.ts";
import type { PageRequest } from "../../paging.ts";
import { isAmong, jsonRows, startsWith } from "../../sql.ts";
import type { Store } from "../../store.ts";
import { imports, retractions as table } from "../../tables.ts";
import { forgetLayout } from "../homes/layout.ts";
import { finishPending, recordAction } from "./pending.ts";

/** What a request does at once of a large retraction. Reads and the tick do the rest. */
const STEPS_AT_ONCE = 2;

/** Puts a retraction on record, from which moment its evidence no longer counts. */
export async function retract(
  store: Store,
  chosen: Pick<Retraction, "target" | "firstKey" | "lastKey">,
  comment: string | null,
): Promise<Retraction> {
  const { db, now, actor } = store;
  const retraction = {
    ...chosen,
    id: newId(now),
    comment,
    createdAt: now,
    createdBy: actor,
    undoneAt: null,
    undoneBy: null,
  };
  const { id, target } = retraction;
  const named = isAmong(imports.id, "import" in target ? target.importIds : []);
  const portions =
    "import" in target
      ? sql`select ${id}, portion from import_portions where ${isAmong(sql`import`, target.importIds)}`
      : sql`select ${id}, key from portions where key = ${target.portion}`;
  const hasMoved = sql`retraction <> ${id} or starts_at < ${target.start} or ends_at > ${target.end} or first_key < ${chosen.firstKey} or last_key > ${chosen.lastKey}`;
  const isStored = await db.attempt([
    failIf(sql`exists (select 1 from imports where ${named} and (${hasMoved}))`),
    db.orm.update(imports).set({ retraction: id }).where(named),
    db.orm.insert(table).values(retraction).onConflictDoNothing(),
    sql`insert into retraction_portions (retraction, portion) ${portions} on conflict do nothing`,
    ...record(store, "retract", retraction),
  ]);
  if (!isStored)
    throw new Refusal("CONFLICT", "the import has just grown or been retracted. Ask again.", ["input", "import"]);
  await begin(store, retraction);
  return retraction;
}

/** Brings back what the retraction took. Undoing it again changes nothing. */
export async function undoRetraction(store: Store, retraction: Retraction): Promise<Retraction> {
  if (retraction.undoneAt !== null) return retraction;
  const { db, now, actor } = store;
  const { id, target } = retraction;
  await db.attempt([
    failIf(sql`exists (select 1 from retractions where id = ${id} and undone_at is not null)`),
    db.orm.update(table).set({ undoneAt: now, undoneBy: actor }).where(eq(table.id, id)),
    db.orm
      .update(imports)
      .set({ retraction: null })
      .where(isAmong(imports.id, "import" in target ? target.importIds : [])),
    ...record(store, "undo", retraction),
  ]);
  await begin(store, retraction);
  return (await findRetraction(store, id)) as Retraction;
}

function record(store: Store, type: "retract" | "undo", retraction: Retraction): SQL[] {
  const { id, target } = retraction;
  const token = `${id} ${type} `;
  const shown = JSON.stringify(describeRetraction(retraction));
  const [action, before, after] =
    type === "retract" ? ["evidence.retracted", null, shown] : ["retraction.undone", shown, null];
  // Its bearing is narrowed once it is known what it took.
  const rows = sql`
    select portion, ${action}, 'portion', portion, portion, ${target.start}, ${LAST_TIME}, ${before}, ${after}
    from retraction_portions where retraction = ${id}`;
  return [logSelected(store, rows, token), recordAction({ type, retraction: id, target }, token)];
}

/** It is on record, so a failure here only delays it. */
async function begin(store: Store, retraction: Retraction): Promise<void> {
  forgetLayout(store);
  const wanted =
    "portion" in retraction.target ? [retraction.target.portion] : { prefix: scopeOfKeys(retraction).scope };
  await finishPending(store, wanted, STEPS_AT_ONCE).catch(ignoreRefusal);
}

export async function findRetraction({ db }: Store, id: string): Promise<Retraction | undefined> {
  return (await db.run((orm) => orm.select().from(table).where(eq(table.id, id))))[0];
}

/** Oldest first, of those that lie wholly within the prefix. */
export function listRetractions(
  { db }: Store,
  { prefix, portion }: { prefix: string; portion: string | null },
  page: PageRequest,
): Promise<Retraction[]> {
  const matches = and(
    gt(table.id, page.after),
    startsWith(table.firstKey, prefix),
    startsWith(table.lastKey, prefix),
    portion === null
      ? undefined
      : sql`${table.id} in (select retraction from retraction_portions where portion = ${portion})`,
  );
  return db.run((orm) => orm.select().from(table).where(matches).orderBy(table.id).limit(page.limit));
}

/** The portions that it was for, in order of key. */
export async function listRetractedPortions({ db }: Store, id: string, page: PageRequest): Promise<string[]> {
  const rows = await db.rows<{ portion: string }>(
    sql`select portion from retraction_portions where retraction = ${id} and portion > ${page.after} order by portion limit ${page.limit}`,
  );
  return rows.map(({ portion }) => portion);
}

/** Whether each of these retractions keeps any evidence out. One that is still being carried out is taken to. */
export async function holdEvidence({ db }: Store, ids: readonly string[]): Promise<boolean[]> {
  const rows = await db.rows<{ holds: number }>(sql`
    select exists (
      select 1 from retraction_portions as r where retraction = wanted.value
        and (starts_at is not null or exists (select 1 from pending_actions where portion = r.portion))) as holds
    from ${jsonRows(ids)} as wanted order by wanted.key`);
  return rows.map(({ holds }) => holds === 1);
}

export interface RetractedSpan extends Interval {
  portion: string;
  retraction: string;
}

/** The time in the window of which retractions hold these portions' evidence, as `Placed` rows. */
export function selectRetractedSpans(keys: readonly string[], { start, end }: Interval): SQL {
  return sql`
    select wanted.key as portion, retraction, starts_at as start, ends_at as "end"
    from ${jsonRows(keys)} as wanted cross join retraction_portions as r indexed by retractions_by_portion
    on r.portion = wanted.value and starts_at < ${end} and ends_at > ${start}`;
}
