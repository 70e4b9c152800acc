import { type SQL, sql } from "drizzle-orm";
import type { Interval } from "../core/monitoring/intervals.ts";
import type { Portion } from "../core/monitoring/portion.ts";
import { needsEarliestTime, type ObservedTimeline, portionTimeline } from "../core/monitoring/portion-timeline.ts";
import { runsSuffice, sampleTimeline, toSampleRuns } from "../core/monitoring/sample-runs.ts";
import { dayOf } from "../core/time.ts";
import { DAY_MS, sum } from "../core/units.ts";
import { blocksAround, type DigestRow, readRuns, selectDigests } from "./blocks/day-runs.ts";
import { KINDS } from "./blocks/formats.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import { jsonRows } from "./database.ts";
import { READ_ADVICE, type Store, WORK } from "./store.ts";

/** One portion's digests for this many days fit in memory, however full they are. */
const SAFE_DAYS = 800;

/** Each portion's timeline in the window, in a number of queries that does not depend on how many there are. */
export async function loadTimelines(
  store: Store,
  portions: readonly Portion[],
  window: Interval,
): Promise<Map<string, ObservedTimeline>> {
  const byKey = new Map(portions.map((portion) => [portion.key, portion]));
  const [firstDay, lastDay] = [dayOf(window.start), dayOf(window.end)];
  const source = blocksAround([...byKey.keys()], KINDS, firstDay, lastDay);
  const weighFirst = byKey.size > 1 || lastDay - firstDay > SAFE_DAYS;
  store.meter.spend(4 * WORK.query, READ_ADVICE);
  if (weighFirst) await weighDigests(store, source);

  const [digests, earliest] = await store.db.batch<[DigestRow, { portion: string; time: number | null }]>([
    selectDigests(source),
    selectEarliestTimes(portions.filter(needsEarliestTime).map((portion) => portion.key)),
  ]);
  if (!weighFirst) chargeDigests(store, digests.length, sum(digests.map((row) => row.digest.length)));

  const holdOf = (key: string) => (byKey.get(key) as Portion).holdMs;
  const sampleRuns = await readRuns(
    store,
    {
      format: SAMPLES,
      suffice: (runs, day) => runsSuffice(runs, holdOf(day.portion)),
      fromItems: (samples, day) => toSampleRuns(samples, holdOf(day.portion)),
    },
    digests,
  );
  const earliestTimes = new Map(earliest.map((row) => [row.portion, row.time]));
  return new Map(
    byKey.values().map((portion) => {
      const timelines = [sampleTimeline(sampleRuns.get(portion.key) ?? [], portion.holdMs)];
      const evidence = { timelines, earliestTime: earliestTimes.get(portion.key) ?? null };
      return [portion.key, portionTimeline(portion, evidence, window)];
    }),
  );
}

/** Refuses a read that would not fit in memory before it is made. */
async function weighDigests(store: Store, source: SQL): Promise<void> {
  const [size] = await store.db.rows<{ count: number; bytes: number }>(
    sql`select count(*) as count, total(length(b.digest)) as bytes from ${source}`,
  );
  chargeDigests(store, size?.count ?? 0, size?.bytes ?? 0);
}

function chargeDigests({ meter }: Store, count: number, bytes: number): void {
  meter.spend(count * WORK.row + bytes * WORK.digestByte, READ_ADVICE);
}

function selectEarliestTimes(keys: readonly string[]): SQL {
  return sql`
    select b.portion, min(b.day * ${DAY_MS} + (b.digest ->> 1)) as time
    from ${jsonRows(keys)} as wanted cross join ${jsonRows(KINDS)} as kinds cross join blocks as b
    on b.portion = wanted.value and b.kind = kinds.value
      and b.day = (select min(day) from blocks where portion = wanted.value and kind = kinds.value)
    group by b.portion`;
}
