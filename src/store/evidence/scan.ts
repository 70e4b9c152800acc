import { sql } from "drizzle-orm";
import { dayOf } from "../../core/time/instants.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { sum } from "../../core/units.ts";
import type { Store } from "../store.ts";
import { type BlockFormat, mergeBlocks } from "./blocks/block.ts";
import { type DayAddress, firstDaysThatFit, readDays } from "./blocks/block-rows.ts";
import { acrossHomes } from "./homes/homes.ts";
import { settle } from "./retractions/pending.ts";

const FIRST_READ = { days: 32, bytes: 32_000 };
const LARGEST_READ = { days: 4096, bytes: 1_000_000 };

/** A portion's evidence in order of time, a day at a time. Reads start small, for callers that stop early. */
export async function* scanDays<Item extends { time: number }>(
  store: Store,
  format: BlockFormat<Item, unknown>,
  portion: string,
  window: Interval,
): AsyncGenerator<Item[]> {
  const { meter } = store;
  const lastDay = dayOf(window.end - 1);
  let nextDay = dayOf(window.start);
  await settle(store, [portion]);
  for (let scale = 1; ; scale *= 4) {
    meter.charge("query", 2);
    const { db } = await acrossHomes(store, [portion], { firstDay: nextDay, lastDay });
    const most = Math.min(FIRST_READ.days * scale, LARGEST_READ.days);
    const listed = await db.rows<DayAddress & { bytes: number }>(sql`
      select portion, kind, day, sum(length(data)) as bytes from blocks
      where portion = ${portion} and kind = ${format.kind} and day between ${nextDay} and ${lastDay}
      group by day order by day limit ${most}`);
    // Each home lists its own first days, and two may list the same.
    const first = [...new Map(listed.map((each) => [each.day, each])).values()]
      .sort((a, b) => a.day - b.day)
      .slice(0, most);
    const days = firstDaysThatFit(first, Math.min(FIRST_READ.bytes * scale, LARGEST_READ.bytes));
    const last = days.at(-1);
    if (!last) return;
    meter.charge("packedByte", sum(days.map((day) => day.bytes)));
    for (const { day, packed } of (await readDays(db, days)).sort((a, b) => a.day - b.day)) {
      yield mergeBlocks(format, day, packed).filter(
        (item) => format.lastTime(item) >= window.start && item.time < window.end,
      );
    }
    nextDay = last.day + 1;
  }
}
