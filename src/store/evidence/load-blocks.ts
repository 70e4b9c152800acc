import { type SQL, sql } from "drizzle-orm";
import type { Portion } from "../../core/terms/portion.ts";
import { dayOf } from "../../core/time/instants.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { sum } from "../../core/units.ts";
import { jsonRows, type Placed, withKeys } from "../sql.ts";
import type { Store } from "../store.ts";
import {
  chargeDigests,
  type DigestRow,
  digestBytes,
  lastDayBefore,
  loadDigests,
  SAFE_DAYS,
  selectDigests,
  sliceDigests,
} from "./blocks/digests.ts";
import { KINDS } from "./blocks/formats.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import { SECONDS } from "./blocks/seconds-format.ts";
import { firstOpenDay, type MonthDigest, selectMonthDigests } from "./months/month-digests.ts";
import { type Days, gapsBetween, widenToClosedMonths } from "./months/plan-reads.ts";
import { SampleMonths } from "./months/sample-months.ts";
import { daysAround } from "./seconds.ts";
import { selectWideEntries, type WideEntries } from "./wide/wide-rows.ts";

/** What blocks, digests and wide rows hold for a window. */
export interface Loaded<Others> {
  samples: SampleMonths;
  /** Samples were read up to this day. */
  lastDay: number;
  secondsDigests: DigestRow[];
  others: Others;
}

interface Outline {
  portion: string;
  dayBefore: number | null;
  hasSeconds: 0 | 1;
}

/** So many months' digests fit in memory, however full they are. */
const SAFE_MONTHS = 250;
const SHORTEST_MONTH_DAYS = 28;

/** The samples and seconds of these portions. The statements `alongside` are read in the first transaction. */
export async function loadBlocks<Rows extends unknown[]>(
  store: Store,
  portions: ReadonlyMap<string, Portion>,
  window: Interval,
  alongside: SQL[],
): Promise<Loaded<{ [Index in keyof Rows]: Rows[Index][] }>> {
  const { db, meter } = store;
  const keys = [...portions.keys()];
  const around = daysAround(window);
  const openFrom = firstOpenDay(store.now);
  // One portion's recent days, the most common question, take one round trip.
  const isDirect = keys.length === 1 && around.firstDay >= openFrom && around.lastDay - around.firstDay <= SAFE_DAYS;
  const own = { firstDay: around.firstDay, lastDay: dayOf(Math.max(window.start, window.end - 1)) };
  const days = isDirect ? around : widenToClosedMonths(own, openFrom);
  const months = selectMonthDigests(keys, days.firstDay, Math.min(days.lastDay, openFrom - 1));
  const monthCount = (Math.min(days.lastDay + 1, openFrom) - days.firstDay) / SHORTEST_MONTH_DAYS;
  const isWeighed = keys.length * monthCount > SAFE_MONTHS;
  meter.charge("query", 3 + alongside.length);
  if (isWeighed) {
    const [size] = await db.rows<{ count: number; bytes: number }>(
      sql`select count(*) as count, total(length(runs)) as bytes from (${months})`,
    );
    chargeDigests(meter, size?.count ?? 0, size?.bytes ?? 0);
  }

  const [wide, ...results] = await db.batch<[Placed<WideEntries>, ...unknown[]]>([
    selectWideEntries(keys, 0, days.lastDay),
    isDirect ? selectDigests({ keys, kinds: KINDS, ...days }) : selectOutlines(keys, days, around),
    ...(monthCount > 0 ? [months] : []),
    ...alongside,
  ]);
  const [first, digests = []] = results.splice(0, results.length - alongside.length);
  const samples = new SampleMonths(
    store,
    days,
    (key) => (portions.get(key) as Portion).holdMs,
    withKeys<WideEntries>(wide, keys),
  );
  const loaded = { samples, lastDay: days.lastDay, others: results as { [Index in keyof Rows]: Rows[Index][] } };
  if (isDirect) {
    const rows = withKeys<DigestRow>(first as Placed<DigestRow>[], keys);
    chargeDigests(meter, rows.length, digestBytes(rows));
    await samples.addDays(rows);
    await samples.finish();
    return { ...loaded, secondsDigests: rows };
  }

  const stored = withKeys<MonthDigest>(digests as Placed<MonthDigest>[], keys);
  if (!isWeighed) chargeDigests(meter, stored.length, sum(stored.map(({ runs }) => runs.length)));
  samples.addDigests(stored);
  const outlines = new Map(withKeys<Outline>(first as Placed<Outline>[], keys).map((row) => [row.portion, row]));
  const gaps = keys.flatMap((key) =>
    gapsBetween(key, samples.monthsOf(key), days, {
      start: window.start,
      dayBefore: outlines.get(key)?.dayBefore ?? null,
    }),
  );
  for await (const rows of sliceDigests(store, SAMPLES.kind, gaps)) await samples.addDays(rows);
  await samples.finish();
  const withSeconds = keys.filter((key) => outlines.get(key)?.hasSeconds);
  const range = { keys: withSeconds, kinds: [SECONDS.kind], ...around };
  return { ...loaded, secondsDigests: withSeconds.length > 0 ? await loadDigests(store, range) : [] };
}

/** For the portions that have either: the last day with samples before these days, and whether there are seconds. */
function selectOutlines(keys: readonly string[], { firstDay }: Days, { lastDay }: Days): SQL {
  return sql`
    with outlines as materialized (
      select wanted.key as portion, ${lastDayBefore(SAMPLES.kind, firstDay)} as dayBefore,
        exists (select 1 from blocks where portion = wanted.value and kind = ${SECONDS.kind} and day <= ${lastDay}) as hasSeconds
      from ${jsonRows(keys)} as wanted)
    select * from outlines where dayBefore is not null or hasSeconds`;
}
