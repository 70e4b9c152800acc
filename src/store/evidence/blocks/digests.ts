import { type SQL, sql } from "drizzle-orm";
import { DAY_MS, sum } from "../../../core/units.ts";
import type { WorkMeter } from "../../../core/work-meter.ts";
import { jsonRows, type Placed, withKeys } from "../../sql.ts";
import type { BlockStore } from "../../store.ts";
import type { DayAddress } from "./block-rows.ts";
import { KINDS } from "./formats.ts";

export interface DigestRow extends DayAddress {
  id: string;
  digest: string;
  bytes: number;
}

export type DayRange = [portion: string, firstDay: number, lastDay: number];

export interface DigestRange {
  keys: readonly string[];
  kinds: readonly number[];
  firstDay: number;
  lastDay: number;
}

/** One portion's digests for this many days fit in memory, however full they are. */
export const SAFE_DAYS = 800;
/** What is in memory at once, where each slice is let go before the next is read. */
const SLICE_BYTES = 12_000_000;
const BYTES_PER_ROW = 100;
const COLUMNS = sql.raw("b.kind, b.day, b.id, b.digest, length(b.data) as bytes");

/** The last day before `day` on which the portion `wanted.value` has a block of this kind. */
export function lastDayBefore(kind: SQL | number, day: number): SQL {
  return sql`(select max(day) from blocks where portion = wanted.value and kind = ${kind} and day < ${day})`;
}

function blocksIn({ keys, kinds, firstDay, lastDay }: DigestRange): SQL {
  return sql`${jsonRows(keys)} as wanted cross join ${jsonRows(kinds)} as kinds cross join blocks as b
    on b.portion = wanted.value and b.kind = kinds.value and b.day <= ${lastDay}
      and b.day >= coalesce(${lastDayBefore(sql`kinds.value`, firstDay)}, ${firstDay})`;
}

/** The digests of these days, and of the last earlier day with any, which gives the state at the start. */
export function selectDigests(range: DigestRange): SQL {
  return sql`select wanted.key as portion, ${COLUMNS} from ${blocksIn(range)}`;
}

/** Charges for digests that stay in memory. */
export function chargeDigests(meter: WorkMeter, count: number, bytes: number): void {
  meter.charge("row", count);
  meter.charge("digestByte", bytes);
}

export const digestBytes = (rows: readonly { digest: string }[]) => sum(rows.map((row) => row.digest.length));

/** Charges for the count and bytes that a query gives, so that a read which would not fit in memory is never made. */
export async function chargeAhead({ db, meter }: BlockStore, weigh: SQL): Promise<void> {
  for (const { count, bytes } of await db.rows<{ count: number; bytes: number }>(weigh))
    chargeDigests(meter, count, bytes);
}

/** What `selectDigests` gives. */
export async function loadDigests(store: BlockStore, range: DigestRange): Promise<DigestRow[]> {
  const { db, meter } = store;
  const weighFirst = range.keys.length > 1 || range.lastDay - range.firstDay > SAFE_DAYS;
  meter.charge("query", 3);
  if (weighFirst)
    await chargeAhead(store, sql`select count(*) as count, total(length(b.digest)) as bytes from ${blocksIn(range)}`);
  const digests = withKeys<DigestRow>(await db.rows<Placed<DigestRow>>(selectDigests(range)), range.keys);
  if (!weighFirst) chargeDigests(meter, digests.length, digestBytes(digests));
  // Each home gives an earlier day of its own, and only the latest follows on to the others.
  const earlier = digests.filter(({ day }) => day < range.firstDay).sort((a, b) => a.day - b.day);
  const dayBefore = new Map(earlier.map(({ portion, kind, day }) => [`${kind} ${portion}`, day]));
  return digests.filter(
    ({ portion, kind, day }) => day >= range.firstDay || day === dayBefore.get(`${kind} ${portion}`),
  );
}

/** The digests in these ranges, a slice at a time. A portion's ranges must be together, and stay in one slice. */
export async function* sliceDigests({ db, meter }: BlockStore, kind: number, ranges: readonly DayRange[]) {
  const source = (some: readonly DayRange[]) => sql`${jsonRows(some)} as wanted cross join blocks as b
    on b.portion = wanted.value ->> 0 and b.kind = ${kind} and b.day between wanted.value ->> 1 and wanted.value ->> 2`;
  const isSafe = sum(ranges.map(([, firstDay, lastDay]) => lastDay - firstDay + 1)) <= SAFE_DAYS;
  const charge = (count: number, bytes: number) => meter.charge("passingByte", count * BYTES_PER_ROW + bytes);
  const slices: DayRange[][] = isSafe ? [[...ranges]] : [];
  if (!isSafe) {
    meter.charge("query");
    const weights = await db.rows<{ place: number; count: number; bytes: number }>(sql`
      select wanted.key as place, count(*) as count, total(length(b.digest)) as bytes from ${source(ranges)}
      group by 1`);
    let size = Infinity;
    for (const { place, count, bytes } of weights.sort((a, b) => a.place - b.place)) {
      const range = ranges[place] as DayRange;
      const more = count * BYTES_PER_ROW + bytes;
      if (size + more > SLICE_BYTES && slices.at(-1)?.at(-1)?.[0] !== range[0]) {
        slices.push([]);
        size = 0;
      }
      // Several homes may each weigh a part of one range.
      if (slices.at(-1)?.at(-1) !== range) slices.at(-1)?.push(range);
      size += more;
      // One portion cannot be cut, so what it has beyond a slice is priced as what stays in memory.
      if (size > SLICE_BYTES) chargeDigests(meter, count, bytes);
      else charge(count, bytes);
    }
  }
  for (const slice of slices.filter((each) => each.length > 0)) {
    meter.charge("query");
    const rows = await db.rows<Placed<DigestRow>>(sql`select wanted.key as portion, ${COLUMNS} from ${source(slice)}`);
    if (isSafe) charge(rows.length, digestBytes(rows));
    yield withKeys<DigestRow>(
      rows,
      slice.map(([portion]) => portion),
    );
  }
}

export function selectFirstBlockTimes(keys: readonly string[]): SQL {
  return sql`
    select b.portion, min(b.day * ${DAY_MS} + (b.digest ->> 1)) as time
    from ${jsonRows(keys)} as wanted cross join ${jsonRows(KINDS)} as kinds cross join blocks as b
    on b.portion = wanted.value and b.kind = kinds.value
      and b.day = (select min(day) from blocks where portion = wanted.value and kind = kinds.value)
    group by b.portion`;
}
