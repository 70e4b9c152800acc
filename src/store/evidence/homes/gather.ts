import { sql } from "drizzle-orm";
import { firstDayOfYear, yearOfDay } from "../../../core/time/instants.ts";
import { jsonRows } from "../../sql.ts";
import type { Store } from "../../store.ts";
import { firstTimeIn } from "../months/month-format.ts";
import type { BlockSummary, WantedBlocks } from "../months/summarise.ts";
import { summariseBlocks } from "../months/summarise.ts";
import { acrossHomes, byShard, yearsOf } from "./homes.ts";
import type { Layout, ShardYear } from "./layout.ts";

/** The summary of these portions' blocks from all their homes. Each shard makes its own, side by side with the others. */
async function gatherSummary(store: Store, layout: Layout, wanted: WantedBlocks): Promise<BlockSummary> {
  const whole: BlockSummary = { months: new Map(), firstTimes: [], withSeconds: [] };
  const add = ({ months, firstTimes, withSeconds }: BlockSummary) => {
    for (const [key, own] of months)
      whole.months.set(
        key,
        [...(whole.months.get(key) ?? []), ...own].sort((a, b) => a.month - b.month),
      );
    whole.firstTimes.push(...firstTimes);
    whole.withSeconds.push(...withSeconds);
  };
  const moving = layout.isInD1 ? await portionsInD1(store, [...wanted.holds.keys()]) : new Set<string>();
  if (moving.size > 0) {
    const everywhere = await acrossHomes(store, [...moving], { firstDay: 0, lastDay: wanted.days.lastDay });
    add((await summariseBlocks(everywhere, { ...narrowed(wanted, [...moving]), usesDigests: false })).summary);
  }

  async function ask(years: ShardYear[], keys: string[]): Promise<void> {
    const calls = byShard(store, years, keys, (key) => key).map(({ home, year, own }) => {
      const days = {
        firstDay: Math.max(wanted.days.firstDay, firstDayOfYear(year)),
        lastDay: Math.min(wanted.days.lastDay, firstDayOfYear(year + 1) - 1),
      };
      return home.run("summarise", { ...narrowed(wanted, own), days });
    });
    for (const summary of await Promise.all(calls)) add(summary);
  }
  let keys = [...wanted.holds.keys()].filter((key) => !moving.has(key));
  await ask(yearsOf(layout, wanted.days), keys);
  // An earlier year is asked only about the portions whose state at the start is still open.
  for (const year of layout.years.filter((each) => each.year < yearOfDay(wanted.days.firstDay)).reverse()) {
    keys = keys.filter((key) => {
      const [first] = whole.months.get(key) ?? [];
      return !first || firstTimeIn(first.month, first.runs) > wanted.start;
    });
    await ask([year], keys);
  }
  return whole;
}

function narrowed(wanted: WantedBlocks, keys: readonly string[]): WantedBlocks {
  const holds = new Map(keys.map((key) => [key, wanted.holds.get(key) as number]));
  return { ...wanted, holds, silent: wanted.silent.filter((key) => holds.has(key)) };
}

/** Those that may have evidence in D1. A wide row may hold any. */
async function portionsInD1({ db }: Store, keys: readonly string[]): Promise<Set<string>> {
  const rows = await db.rows<{ place: number }>(sql`
    select key as place from ${jsonRows(keys)} as wanted
    where exists (select 1 from wide_samples) or exists (select 1 from blocks where portion = wanted.value)`);
  return new Set(rows.map(({ place }) => keys[place] as string));
}

/** The same where there may be no shards. Without a layout, D1 is taken to hold everything. */
export async function summariseAnywhere(
  store: Store,
  wanted: WantedBlocks,
  layout?: Layout,
): ReturnType<typeof summariseBlocks> {
  return layout?.years.length
    ? { summary: await gatherSummary(store, layout, wanted) }
    : summariseBlocks(store, wanted);
}
