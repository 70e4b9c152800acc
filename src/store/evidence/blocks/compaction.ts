import { type SQL, sql } from "drizzle-orm";
import { Refusal } from "../../../core/refusal.ts";
import type { Database } from "../../database.ts";
import { jsonRows } from "../../sql.ts";
import { MAX_BLOCK_BYTES, mergeBlocks, packBlocks } from "./block.ts";
import type { IdentifiedBlock } from "./block-rows.ts";
import {
  blockChunks,
  type DayAddress,
  deleteBlocks,
  failIfGone,
  firstDaysThatFit,
  identify,
  insertBlocks,
  nameOfDay,
  ORIGIN,
  originOf,
  readDays,
  type StoredDay,
  splitByOrigin,
} from "./block-rows.ts";
import { formatOf, KINDS } from "./formats.ts";

/** Merging the current day more often than this would cost more in rows written than it saves in rows read. */
export const BLOCKS_WORTH_MERGING = 32;
/** Larger blocks are left alone, or a very full day would be split and merged without end. */
const MAX_MERGED_BYTES = MAX_BLOCK_BYTES / 2;
/** One pass stays within these; the next takes the rest. */
const PASS = { days: 2000, bytes: 3_000_000 };
const BYTES_PER_ROW = 100;
export const RECENT_DAYS = 3;
const MOST_PASSES = 20;

/** Merges the blocks of each of these days. */
export async function compactDays(db: Database, days: readonly DayAddress[]): Promise<void> {
  if (days.length === 0) return;
  const wanted = jsonRows(days.slice(0, PASS.days).map(({ portion, kind, day }) => [portion, kind, day]));
  await compactAmong(
    db,
    sql`(select distinct value ->> 0 as portion, value ->> 1 as kind, value ->> 2 as day from ${wanted}) as wanted
      cross join blocks as b on b.portion = wanted.portion and b.kind = wanted.kind and b.day = wanted.day`,
  );
}

/** Merges the blocks of the last few past days of these portions. Older days are compacted after reads that meet them. */
export async function compactRecentDays(db: Database, keys: readonly string[], today: number): Promise<void> {
  const source = sql`${jsonRows(keys)} as wanted cross join ${jsonRows(KINDS)} as kinds cross join blocks as b
    on b.portion = wanted.value and b.kind = kinds.value and b.day between ${today - RECENT_DAYS} and ${today - 1}`;
  for (let passes = 1; (await compactAmong(db, source)) && passes < MOST_PASSES; passes++);
}

/** Tells whether another pass would find more. */
async function compactAmong(db: Database, source: SQL): Promise<boolean> {
  const due = await db.rows<DayAddress & { bytes: number }>(sql`
    select b.portion, b.kind, b.day, sum(length(b.data) + ${BYTES_PER_ROW}) as bytes from ${source}
    where length(b.data) <= ${MAX_MERGED_BYTES} group by b.portion, b.kind, b.day
    having count(*) > count(distinct ${ORIGIN}) limit ${PASS.days}`);
  const days = await readDays(db, firstDaysThatFit(due, PASS.bytes), MAX_MERGED_BYTES);
  const merges = days
    .flatMap(splitByOrigin)
    .filter((day) => day.ids.length > 1)
    .flatMap((day) => tryMerge(day) ?? []);
  if (merges.length === 0) return false;

  const merged = merges.flatMap((merge) => merge.blocks);
  const kept = new Set(merged.map((block) => `${nameOfDay(block)} ${block.id}`));
  const read = merges.flatMap(({ read }) => read.ids.map((id) => ({ ...read, id })));
  await db.attempt([
    ...failIfGone(read),
    ...insertBlocks(blockChunks(merged)),
    ...deleteBlocks(read.filter((block) => !kept.has(`${nameOfDay(block)} ${block.id}`))),
  ]);
  return days.length < due.length || due.length === PASS.days;
}

/** An unreadable day stays as it is, for reports to refuse, and does not hold up the others. */
function tryMerge(read: StoredDay): { read: StoredDay; blocks: IdentifiedBlock[] } | null {
  const { portion, kind, day } = read;
  try {
    const format = formatOf(kind);
    const blocks = packBlocks(format, day, mergeBlocks(format, day, read.packed));
    return {
      read,
      blocks: blocks.map((block) => identify({ ...block, portion, kind }, originOf(read.ids[0] as string))),
    };
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}
