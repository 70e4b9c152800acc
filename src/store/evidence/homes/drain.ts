import { sql } from "drizzle-orm";
import { yearOfDay } from "../../../core/time/instants.ts";
import { readChore, writeChore } from "../../chores.ts";
import { firstByBytes } from "../../large-rows.ts";
import type { Store } from "../../store.ts";
import type { IdentifiedBlock } from "../blocks/block-rows.ts";
import { blockChunks, deleteBlocks, insertBlocks } from "../blocks/block-rows.ts";
import { dropMonthDigests } from "../months/month-digests.ts";
import { foldOnce } from "../wide/folding.ts";
import { byDaysShard } from "./homes.ts";
import { forgetLayout, LAYOUT_FRESH_MS, layoutWith, readLayout } from "./layout.ts";
import { failIfActedOn } from "./shares.ts";

type Address = Pick<IdentifiedBlock, "portion" | "kind" | "day" | "id">;

const ADDRESS = sql.raw("portion, kind, day, id");
const START: Address = { portion: "", kind: 0, day: 0, id: "" };
const PASS = { blocks: 5000, bytes: 2_000_000 };
/** What a tick may spend on this. */
const MOST_QUERIES = 300;
const FOLD_PASSES = 10;

/** Once there are shards, moves D1's evidence to them, a little each tick. A block is copied first, and deleted after. */
export async function drain(store: Store): Promise<void> {
  const { db } = store;
  const layout = await readLayout(store);
  if (!layout.isInD1 || (store.shards.count === null && layout.years.length === 0)) return;
  const lastQuery = db.queries + MOST_QUERIES;
  for (let pass = 0; pass < FOLD_PASSES && (await foldOnce(db, sql`true`)); pass++);
  let after = (await readChore<Address>(db, "drain")) ?? START;
  const failures: unknown[] = [];
  do {
    const next = sql`
      select ${ADDRESS}, length(data) + length(digest) + length(portion) as bytes from blocks
      where (${ADDRESS}) > (${after.portion}, ${after.kind}, ${after.day}, ${after.id})
      order by ${ADDRESS} limit ${PASS.blocks}`;
    const blocks = await db.rows<IdentifiedBlock & { seq: number }>(sql`
      select ${ADDRESS}, digest, hex(data) as hex,
        coalesce((select seq from applied_actions as a where a.portion = listed.portion), 0) as seq
      from (${firstByBytes(next, ADDRESS, PASS.bytes)}) as listed cross join blocks using (${ADDRESS}) order by ${ADDRESS}`);
    // Going on in any case keeps a shard that fails from holding up the others.
    await move(store, blocks).catch((error) => failures.push(error));
    const { portion, kind, day, id } = blocks.at(-1) ?? START;
    after = { portion, kind, day, id };
  } while (after.portion !== "" && db.queries < lastQuery);
  await writeChore(db, "drain", after);
  forgetLayout(store);
  if (failures.length > 0) throw failures[0];
}

/** `seq` is the last action on the portion when its block was read. If another has come since, the block stays. */
async function move(store: Store, blocks: readonly (IdentifiedBlock & { seq: number })[]): Promise<void> {
  const { years, ...layout } = await layoutWith(store, new Set(blocks.map(({ day }) => yearOfDay(day))));
  // A request that is still running may not know of a year's new shards.
  const known = years.filter(({ createdAt }) => createdAt + 2 * LAYOUT_FRESH_MS <= store.now);
  const unmoved = (some: typeof blocks) => failIfActedOn(new Map(some.map(({ portion, seq }) => [portion, seq])));
  const copied: (typeof blocks)[] = [];
  const copies = byDaysShard(store, { ...layout, years: known }, blocks).map(async ({ home, own }) => {
    if (await home.db.attempt([...unmoved(own), ...insertBlocks(blockChunks(own)), ...dropMonthDigests(own)]))
      copied.push(own);
  });
  await Promise.allSettled(copies);
  const moved = copied.flat();
  await store.db.attempt([...unmoved(moved), ...deleteBlocks(moved), ...dropMonthDigests(moved)]);
  await Promise.all(copies);
}
