import { type SQL, sql } from "drizzle-orm";
import { mergeSamples, type Sample } from "../../../core/evidence/sample.ts";
import { ignoreRefusal } from "../../../core/refusal.ts";
import { dayOf } from "../../../core/time/instants.ts";
import { HOUR_MS } from "../../../core/units.ts";
import { type Database, failIf } from "../../database.ts";
import { firstByBytes } from "../../large-rows.ts";
import { jsonRows } from "../../sql.ts";
import { packBlocks } from "../blocks/block.ts";
import type { PortionBlock } from "../blocks/block-builder.ts";
import { blockChunks, identify, insertBlocks } from "../blocks/block-rows.ts";
import { SAMPLES } from "../blocks/sample-format.ts";
import { dropMonthDigests } from "../months/month-digests.ts";
import { readWideRow } from "./wide-format.ts";

/** Each fold writes a block for each portion, and each read goes through what is not yet folded. */
const DUE = { ageMs: HOUR_MS, bytes: 1_500_000 };
/** One pass stays within this; the next takes the rest. */
const PASS_BYTES = 2_000_000;

interface StoredRow {
  bucket: number;
  month: number;
  id: string;
  data: string;
}

/** Folds the buckets that have waited an hour, hold an hour of samples, or are full. */
export async function foldDue(db: Database, now: number, passes: number): Promise<void> {
  const isDue = sql`(bucket, month) in (
    select bucket, month from wide_samples group by bucket, month
    having min(received_at) <= ${now - DUE.ageMs} or max(last_time) - min(last_time) >= ${DUE.ageMs}
      or sum(bytes) >= ${DUE.bytes})`;
  for (let pass = 0; pass < passes && (await foldOnce(db, isDue)); pass++);
}

/** Moves the samples of some wide rows into blocks, in one transaction. Tells whether there may be more to fold. */
export async function foldOnce(db: Database, isWanted: SQL): Promise<boolean> {
  const wanted = sql`
    select bucket, month, id, bytes, sum(bytes) over () as total,
      sum(bytes) over (order by bucket, month groups between unbounded preceding and 1 preceding) as earlier_buckets
    from wide_samples where ${isWanted}`;
  // A bucket that is begun is finished, unless it is larger than any that is due.
  const rows = await db.rows<StoredRow & { total: number }>(sql`
    select w.bucket, w.month, w.id, w.data, total from (${firstByBytes(wanted, sql`bucket, month, id`, PASS_BYTES)})
    cross join wide_samples as w using (bucket, month, id) where coalesce(earlier_buckets, 0) < ${PASS_BYTES / 2}`);
  const { folded, blocks } = toBlocks(rows);
  if (folded.length === 0) return false;

  const areFolded = sql`(bucket, month, id) in (
    select value ->> 0, value ->> 1, value ->> 2 from ${jsonRows(folded.map(({ bucket, month, id }) => [bucket, month, id]))})`;
  const isDone = await db.attempt([
    // Otherwise another fold has taken them, or a deletion has changed them.
    failIf(sql`(select count(*) from wide_samples where ${areFolded}) < ${folded.length}`),
    ...insertBlocks(blockChunks(blocks.values().map((block) => identify(block)))),
    ...dropMonthDigests(blocks),
    sql`delete from wide_samples where ${areFolded}`,
  ]);
  return !isDone || (rows[0]?.total ?? 0) >= PASS_BYTES / 2;
}

/** An unreadable row stays as it is, for reports to refuse, and does not hold up the others. */
function toBlocks(rows: readonly StoredRow[]): { folded: StoredRow[]; blocks: PortionBlock[] } {
  const members: [string, Sample[]][] = [];
  const folded = rows.filter(({ data }) => {
    try {
      members.push(...readWideRow(data));
      return true;
    } catch (error) {
      ignoreRefusal(error);
      return false;
    }
  });
  return { folded, blocks: blocksOfSamples(members) };
}

/** A block for each portion and day. A portion may stand several times. */
export function blocksOfSamples(members: readonly [string, Sample[]][]): PortionBlock[] {
  return [...Map.groupBy(members, ([portion]) => portion)].flatMap(([portion, own]) =>
    [...Map.groupBy(mergeSamples(own.flatMap(([, samples]) => samples)), ({ time }) => dayOf(time))].flatMap(
      ([day, samples]) => packBlocks(SAMPLES, day, samples).map((block) => ({ ...block, portion, kind: SAMPLES.kind })),
    ),
  );
}
