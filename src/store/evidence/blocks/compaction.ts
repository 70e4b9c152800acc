import { type SQL, sql } from "drizzle-orm";
import { Refusal } from "../../../core/refusal.ts";
import { dayOf } from "../../../core/time/instants.ts";
import type { Database } from "../../database.ts";
import { jsonRowChunks, jsonRows } from "../../sql.ts";
import { MAX_BLOCK_BYTES, mergeBlocks, packBlocks } from "./block.ts";
import type { PortionBlock } from "./block-builder.ts";
import {
  type DayAddress,
  firstDaysThatFit,
  identify,
  insertBlocks,
  nameOfDay,
  readDays,
  type StoredDay,
} from "./block-rows.ts";
import { formatOf, KINDS } from "./formats.ts";

/** Merging the current day more often than this would cost more in rows written than it saves in rows read. */
export const BLOCKS_WORTH_MERGING = 32;
/** Larger blocks are left alone, or a very full day would be split and merged without end. */
const MAX_MERGED_BYTES = MAX_BLOCK_BYTES / 2;
/** One pass stays within these; the next takes the rest. */
const PASS = { days: 2000, bytes: 3_000_000 };
const BYTES_PER_ROW = 100;
const CRON_DAYS = 3;
const CRON_PASSES = 20;

/** Merges the blocks of each of these days. */
export async function compactDays(db: Database, days: readonly DayAddress[]): Promise<void> {
  const wanted = jsonRows(days.slice(0, PASS.days).map(({ portion, kind, day }) => [portion, kind, day]));
  await compactAmong(
    db,
    sql`(select distinct value ->> 0 as portion, value ->> 1 as kind, value ->> 2 as day from ${wanted}) as wanted
      cross join blocks as b on b.portion = wanted.portion and b.kind = wanted.kind and b.day = wanted.day`,
    sql`count(*) > 1`,
  );
}

/** For cron: the last few days of every portion. Older days are compacted after requests that meet them. */
export async function compactRecentDays(db: Database, now: number): Promise<void> {
  const today = dayOf(now);
  const pass = () =>
    compactAmong(
      db,
      sql`portions cross join ${jsonRows(KINDS)} as kinds cross join blocks as b
      on b.portion = portions.key and b.kind = kinds.value and b.day > ${today - CRON_DAYS}`,
      sql`count(*) >= case when b.day < ${today} then 2 else ${BLOCKS_WORTH_MERGING} end`,
    );
  for (let passes = 1; (await pass()) && passes < CRON_PASSES; passes++);
}

/** Tells whether another pass would find more. */
async function compactAmong(db: Database, source: SQL, isDue: SQL): Promise<boolean> {
  const due = await db.rows<DayAddress & { bytes: number }>(sql`
    select b.portion, b.kind, b.day, sum(length(b.data) + ${BYTES_PER_ROW}) as bytes from ${source}
    where length(b.data) <= ${MAX_MERGED_BYTES} group by b.portion, b.kind, b.day having ${isDue} limit ${PASS.days}`);
  const days = await readDays(db, firstDaysThatFit(due, PASS.bytes), MAX_MERGED_BYTES);
  const merges = days.filter((day) => day.ids.length > 1).flatMap((day) => tryMerge(day) ?? []);
  if (merges.length === 0) return false;

  const merged = merges.flatMap((merge) => merge.blocks).map(identify);
  const kept = new Set(merged.map((block) => `${nameOfDay(block)} ${block.id}`));
  const replaced = merges.flatMap(({ read }) =>
    read.ids.filter((id) => !kept.has(`${nameOfDay(read)} ${id}`)).map((id) => [read.portion, read.kind, read.day, id]),
  );
  // What is inserted holds all that is deleted, so compactions may race. The condition keeps a merge from
  // bringing back the evidence of a portion that was deleted meanwhile.
  const dayStillStored = sql`exists (
    select 1 from blocks where portion = value ->> 0 and kind = value ->> 1 and day = value ->> 2)`;
  await db.batch([
    ...insertBlocks(merged, dayStillStored),
    ...jsonRowChunks(replaced).map(
      (chunk) => sql`delete from blocks where (portion, kind, day, id) in (
        select value ->> 0, value ->> 1, value ->> 2, value ->> 3 from ${chunk})`,
    ),
  ]);
  return days.length < due.length || due.length === PASS.days;
}

/** An unreadable day stays as it is, for reports to refuse, and does not hold up the others. */
function tryMerge(read: StoredDay): { read: StoredDay; blocks: PortionBlock[] } | null {
  const { portion, kind, day } = read;
  try {
    const format = formatOf(kind);
    const blocks = packBlocks(format, day, mergeBlocks(format, day, read.packed));
    return { read, blocks: blocks.map((block) => ({ ...block, portion, kind })) };
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}
