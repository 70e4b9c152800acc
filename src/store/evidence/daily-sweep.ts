import { dayOf, monthOfDay } from "../../core/time/instants.ts";
import { DAY_MS, MINUTE_MS } from "../../core/units.ts";
import { readChore, writeChore } from "../chores.ts";
import type { Store } from "../store.ts";
import { listPortions } from "../terms/portions.ts";
import { RECENT_DAYS } from "./blocks/compaction.ts";
import { summariseAnywhere } from "./homes/gather.ts";
import { allOf, byShard, d1Home, yearsOf } from "./homes/homes.ts";
import { readLayout } from "./homes/layout.ts";
import { firstOpenDay } from "./months/month-digests.ts";
import { wantedBlocks } from "./months/summarise.ts";

/** The day of the sweep, and the last key that it has done, or null once it has done them all. */
interface Progress {
  day: number;
  after: string | null;
}

/** By then the last of yesterday's wide rows are folded. */
const START_MS = 70 * MINUTE_MS;
const PORTIONS_PER_TICK = 1000;
const EVERY_PORTION = { prefix: "", scope: "", labels: [], archivedSince: 0 };

/** Once a day, and some portions each tick: merges the last days' blocks, and digests the last closed month. */
export async function sweep(store: Store): Promise<void> {
  const { db, now } = store;
  const day = dayOf(now - START_MS);
  const progress = await readChore<Progress>(db, "sweep");
  const after = progress?.day === day ? progress.after : "";
  if (after === null) return;
  const portions = await listPortions(store, EVERY_PORTION, { after, limit: PORTIONS_PER_TICK });
  // Going on first keeps a group that always fails from holding up the rest. Reads do what is left undone.
  await writeChore(db, "sweep", { day, after: portions[PORTIONS_PER_TICK - 1]?.key ?? null });
  if (portions.length === 0) return;
  const layout = await readLayout(store);
  const keys = portions.map(({ key }) => key);
  const recent = yearsOf(layout, { firstDay: day - RECENT_DAYS, lastDay: day });
  const homes = [{ home: d1Home(store), own: keys }, ...byShard(store, recent, keys, (key) => key)];
  await allOf(homes.map(({ home, own }) => home.run("compactRecent", { keys: own, today: day })));

  const end = firstOpenDay(now);
  const lastMonth = { start: monthOfDay(end - 1) * DAY_MS, end: end * DAY_MS };
  const tasks: (() => Promise<void>)[] = [];
  const wanted = wantedBlocks(portions, lastMonth, now);
  // A month's digest needs nothing of earlier years, whose shards would each cost a call.
  const years = yearsOf(layout, wanted.days);
  await summariseAnywhere({ ...store, later: (task) => tasks.push(task) }, wanted, { ...layout, years });
  for (const task of tasks) await task();
}
