import { type SQL, sql } from "drizzle-orm";
import { checkCount, LIMITS } from "../../../core/limits.ts";
import { yearOfDay } from "../../../core/time/instants.ts";
import { failIf } from "../../database.ts";
import { jsonRowChunks } from "../../sql.ts";
import type { Store } from "../../store.ts";
import type { IdentifiedBlock } from "../blocks/block-rows.ts";
import { blockChunks, insertBlocks } from "../blocks/block-rows.ts";
import { BLOCKS_WORTH_MERGING } from "../blocks/compaction.ts";
import { dropMonthDigests } from "../months/month-digests.ts";
import type { Turn } from "../retractions/pending.ts";
import type { WideMember } from "../wide/wide-rows.ts";
import { insertWideRows } from "../wide/wide-rows.ts";
import type { Home } from "./homes.ts";
import { byDaysShard, D1_NAME, d1Home } from "./homes.ts";
import { layoutWith } from "./layout.ts";

/** What one request has for one home. */
export interface HomeShare {
  home: Home;
  /** For a shard, the portions that it is about. */
  keys: string[];
  /** The statements that store it, with `origin` before each block's id. */
  writes(origin?: string): SQL[];
  /** Housekeeping for after the answer, now and then. Drawing lots spares a count of what is stored on every request. */
  chores: (() => Promise<void>)[];
}

/** One wide request in so many looks for rows to fold, in case the tick or the alarm is late or falls behind. */
const REQUESTS_PER_FOLD = 16;
const FOLD_PASSES = 4;

/** Parts blocks and wide rows by their homes: D1, or with SHARDS set, their shards. */
export async function shareOut(
  store: Store,
  blocks: readonly IdentifiedBlock[],
  wide: readonly WideMember[],
): Promise<HomeShare[]> {
  if (store.shards.count === null) return [shareOf(store, d1Home(store), blocks, wide)];
  const items = [...blocks, ...wide];
  if (items.length === 0) return [];
  const layout = await layoutWith(store, new Set(new Set(items.map(({ day }) => day)).values().map(yearOfDay)));
  const shares = byDaysShard(store, layout, items).map(({ home, own }) =>
    shareOf(
      store,
      home,
      own.filter((item) => "hex" in item),
      own.filter((item) => "samples" in item),
    ),
  );
  checkCount(shares.length, LIMITS.shardsPerRequest, "shards to write to");
  return shares;
}

function shareOf(
  { now }: Store,
  home: Home,
  blocks: readonly IdentifiedBlock[],
  wide: readonly WideMember[],
): HomeShare {
  const days = blocks.map(({ portion, kind, day }) => ({ portion, kind, day }));
  // From here on the blocks stand in memory once, as the statements' values.
  const chunks = blockChunks(blocks);
  const wideRows = insertWideRows(wide, now);
  return {
    home,
    keys: home.name === D1_NAME ? [] : [...new Set([...days, ...wide].map(({ portion }) => portion))],
    writes: (origin) => [...wideRows, ...insertBlocks(chunks, origin), ...dropMonthDigests(days, now)],
    chores: [
      ...(wideRows.length > 0 && Math.random() * REQUESTS_PER_FOLD < 1 ? [() => home.run("fold", FOLD_PASSES)] : []),
      ...(days.length > 0 && Math.random() * BLOCKS_WORTH_MERGING < 1 ? [() => home.run("compact", days)] : []),
    ],
  };
}

/** Stops a shard's batch if a retraction or deletion of these portions has been carried out since the row `seq` of the log. */
export function failIfActedOn(seqs: Iterable<Turn>): SQL[] {
  return jsonRowChunks(seqs).map((chunk) =>
    failIf(
      sql`exists (select 1 from ${chunk} as seen cross join applied_actions as a on a.portion = seen.value ->> 0 and a.seq > seen.value ->> 1)`,
    ),
  );
}
