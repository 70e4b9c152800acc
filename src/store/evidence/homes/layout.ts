import { sql } from "drizzle-orm";
import type { Database } from "../../database.ts";
import { jsonRows } from "../../sql.ts";
import type { Store } from "../../store.ts";

export interface ShardYear {
  year: number;
  shards: number;
  createdAt: number;
}

/** What a request must know before it reads evidence. */
export interface Layout {
  /** The years that have shards, in order. None means that D1 holds everything. */
  years: ShardYear[];
  /** Whether D1 has any blocks or wide rows, or may get some back by an undoing that is pending. */
  isInD1: boolean;
  hasPending: boolean;
  isRestoring: boolean;
}

/** A long export reads it anew after this long. No block leaves D1 for a year's shards until twice as long has passed. */
export const LAYOUT_FRESH_MS = 30_000;

const RESTORING = "exists (select 1 from chores where name = 'restoring')";
export const IS_RESTORING = sql.raw(RESTORING);

/** It is one text, as every read of evidence asks it. */
const SELECT = sql.raw(`select
  (select json_group_array(json_object('year', year, 'shards', shards, 'createdAt', created_at) order by year) from shard_years) as years,
  exists (select 1 from blocks) or exists (select 1 from wide_samples)
    or (exists (select 1 from pending_actions) and exists (select 1 from retracted_blocks)) as isInD1,
  exists (select 1 from pending_actions) as hasPending, ${RESTORING} as isRestoring`);

const byRequest = new WeakMap<Database, { layout: Promise<Layout>; until: number }>();

/** It is read once for each request. */
export function readLayout({ db }: Store): Promise<Layout> {
  const known = byRequest.get(db);
  if (known && Date.now() < known.until) return known.layout;
  const layout = db.rows<Record<keyof Layout, string | number>>(SELECT).then(([row]) => ({
    years: JSON.parse(String(row?.years)),
    isInD1: row?.isInD1 === 1,
    hasPending: row?.hasPending === 1,
    isRestoring: row?.isRestoring === 1,
  }));
  byRequest.set(db, { layout, until: Date.now() + LAYOUT_FRESH_MS });
  return layout;
}

/** For after the request has changed it. */
export function forgetLayout({ db }: Store): void {
  byRequest.delete(db);
}

/** The layout once these years have shards. A new one gets as many as the setting says, or else as the latest has. */
export async function layoutWith(store: Store, years: Iterable<number>): Promise<Layout> {
  const layout = await readLayout(store);
  const missing = [...years].filter((year) => !layout.years.some((each) => each.year === year));
  if (missing.length === 0) return layout;
  const shards = store.shards.count ?? layout.years.at(-1)?.shards;
  await store.db.rows(sql`
    insert into shard_years (year, shards, created_at) select value, ${shards}, ${Date.now()} from ${jsonRows(missing)}
    where true on conflict do nothing`);
  forgetLayout(store);
  return readLayout(store);
}
