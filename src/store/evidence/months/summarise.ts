import { type SQL, sql } from "drizzle-orm";
import type { Portion } from "../../../core/terms/portion.ts";
import { dayOf } from "../../../core/time/instants.ts";
import type { Interval } from "../../../core/time/intervals.ts";
import { sum } from "../../../core/units.ts";
import type { Placed } from "../../sql.ts";
import { jsonRows, withKeys } from "../../sql.ts";
import type { BlockStore } from "../../store.ts";
import type { DigestRow } from "../blocks/digests.ts";
import {
  chargeAhead,
  chargeDigests,
  digestBytes,
  lastDayBefore,
  SAFE_DAYS,
  selectDigests,
  selectFirstBlockTimes,
  sliceDigests,
} from "../blocks/digests.ts";
import { KINDS } from "../blocks/formats.ts";
import { SAMPLES } from "../blocks/sample-format.ts";
import { SECONDS } from "../blocks/seconds-format.ts";
import { daysAround } from "../seconds.ts";
import type { WideEntries } from "../wide/wide-rows.ts";
import { selectWideEntries } from "../wide/wide-rows.ts";
import type { MonthDigest } from "./month-digests.ts";
import { firstOpenDay, selectMonthDigests } from "./month-digests.ts";
import type { PackedMonth } from "./month-format.ts";
import type { Days } from "./plan-reads.ts";
import { gapsBetween, widenToClosedMonths } from "./plan-reads.ts";
import { SampleMonths } from "./sample-months.ts";

/** Which blocks a read needs. */
export interface WantedBlocks {
  /** Each portion's hold. */
  holds: Map<string, number>;
  /** The portions whose earliest evidence is wanted. */
  silent: string[];
  /** The state at this instant is needed, so the last earlier samples are read too. */
  start: number;
  days: Days;
  /** Whether the days' digests are few enough to be read at once, those of seconds with them. */
  isDirect: boolean;
  /** False where a month's blocks may lie in two homes, so that neither's digest answers. */
  usesDigests: boolean;
}

/** What one home's blocks, digests and wide rows say. */
export interface BlockSummary {
  months: Map<string, PackedMonth[]>;
  firstTimes: FirstTime[];
  /** The portions that may have seconds in or before those days. */
  withSeconds: string[];
}

export interface FirstTime {
  portion: string;
  time: number | null;
}

interface Outline {
  portion: string;
  dayBefore: number | null;
  hasSeconds: 0 | 1;
}

/** So many months' digests fit in memory, however full they are. */
const SAFE_MONTHS = 250;
const SHORTEST_MONTH_DAYS = 28;

export function wantedBlocks(
  portions: readonly Portion[],
  window: Interval,
  now: number,
  silent: string[] = [],
): WantedBlocks {
  const around = daysAround(window);
  const openFrom = firstOpenDay(now);
  // One portion's recent days, the most common question, take one round trip.
  const isDirect =
    portions.length === 1 && around.firstDay >= openFrom && around.lastDay - around.firstDay <= SAFE_DAYS;
  const own = { firstDay: around.firstDay, lastDay: dayOf(Math.max(window.start, window.end - 1)) };
  const holds = new Map(portions.map(({ key, holdMs }) => [key, holdMs]));
  return {
    holds,
    silent,
    start: window.start,
    days: isDirect ? around : widenToClosedMonths(own, openFrom),
    isDirect,
    usesDigests: true,
  };
}

/** Turns blocks into runs. A direct read also gives its digests, which have those of the seconds among them. */
export async function summariseBlocks(
  store: BlockStore,
  wanted: WantedBlocks,
): Promise<{ summary: BlockSummary; digests?: DigestRow[] }> {
  const { db, meter } = store;
  const { holds, silent, days, isDirect } = wanted;
  const keys = [...holds.keys()];
  const lastClosedDay = Math.min(days.lastDay, firstOpenDay(store.now) - 1);
  const months = selectMonthDigests(keys, days.firstDay, lastClosedDay);
  const monthCount = wanted.usesDigests ? (lastClosedDay + 1 - days.firstDay) / SHORTEST_MONTH_DAYS : 0;
  const isWeighed = keys.length * monthCount > SAFE_MONTHS;
  meter.charge("query", 3);
  if (isWeighed) await chargeAhead(store, sql`select count(*) as count, total(length(runs)) as bytes from (${months})`);

  const [wide, first, ...more] = await db.batch<[Placed<WideEntries>, unknown, ...unknown[]]>([
    selectWideEntries(keys, 0, days.lastDay),
    isDirect ? selectDigests({ keys, kinds: KINDS, ...days }) : selectOutlines(keys, days),
    ...(monthCount > 0 ? [months] : []),
    ...(silent.length > 0 ? [selectFirstBlockTimes(silent)] : []),
  ]);
  const samples = new SampleMonths(store, days, (key) => holds.get(key) as number, withKeys<WideEntries>(wide, keys));
  const firstTimes = [
    ...(silent.length > 0 ? (more.pop() as FirstTime[]) : []),
    ...silent.flatMap((portion) =>
      samples
        .unfoldedOf(portion)
        .slice(0, 1)
        .map(({ time }) => ({ portion, time })),
    ),
  ];
  if (isDirect) {
    const digests = withKeys<DigestRow>(first as Placed<DigestRow>[], keys);
    chargeDigests(meter, digests.length, digestBytes(digests));
    await samples.addDays(digests);
    const withSeconds = digests.some(({ kind }) => kind === SECONDS.kind) ? keys : [];
    return { summary: { months: await samples.finish(), firstTimes, withSeconds }, digests };
  }

  const stored = withKeys<MonthDigest>((more[0] ?? []) as Placed<MonthDigest>[], keys);
  if (!isWeighed) chargeDigests(meter, stored.length, sum(stored.map(({ runs }) => runs.length)));
  samples.addDigests(stored);
  const outlines = withKeys<Outline>(first as Placed<Outline>[], keys);
  // Where several homes give a day, the latest stands.
  const dayBefore = new Map(
    outlines.sort((a, b) => (a.dayBefore ?? -1) - (b.dayBefore ?? -1)).map((row) => [row.portion, row.dayBefore]),
  );
  const gaps = keys.flatMap((key) =>
    gapsBetween(key, samples.monthsOf(key), days, { start: wanted.start, dayBefore: dayBefore.get(key) ?? null }),
  );
  for await (const rows of sliceDigests(store, SAMPLES.kind, gaps)) await samples.addDays(rows);
  const withSeconds = outlines.filter(({ hasSeconds }) => hasSeconds).map(({ portion }) => portion);
  return { summary: { months: await samples.finish(), firstTimes, withSeconds } };
}

/** For the portions that have either: the last day with samples before these days, and whether there are seconds. */
function selectOutlines(keys: readonly string[], { firstDay, lastDay }: Days): SQL {
  return sql`
    with outlines as materialized (
      select wanted.key as portion, ${lastDayBefore(SAMPLES.kind, firstDay)} as dayBefore,
        exists (select 1 from blocks where portion = wanted.value and kind = ${SECONDS.kind} and day <= ${lastDay}) as hasSeconds
      from ${jsonRows(keys)} as wanted)
    select * from outlines where dayBefore is not null or hasSeconds`;
}
