import { type SQL, sql } from "drizzle-orm";
import { DAY_MS, sum } from "../../../core/units.ts";
import type { Placed } from "../../sql.ts";
import { jsonRows, withKeys } from "../../sql.ts";
import type { Store } from "../../store.ts";
import type { DayAddress } from "./block-rows.ts";
import { KINDS } from "./formats.ts";

export interface DigestRow extends DayAddress {
  digest: string;
  bytes: number;
}

export interface DigestRange {
  keys: readonly string[];
  kinds: readonly number[];
  firstDay: number;
  lastDay: number;
}

/** One portion's digests for this many days fit in memory, however full they are. */
const SAFE_DAYS = 800;

/**
 * The digests of these days, and of the last earlier day with any, which gives the state at the start. The statements
 * `alongside` are made once the digests are paid for, and read in the same transaction.
 */
export async function loadDigests<Rows extends unknown[] = []>(
  store: Store,
  { keys, kinds, firstDay, lastDay }: DigestRange,
  alongside: () => SQL[] = () => [],
) {
  const source = sql`${jsonRows(keys)} as wanted cross join ${jsonRows(kinds)} as kinds cross join blocks as b
    on b.portion = wanted.value and b.kind = kinds.value and b.day <= ${lastDay} and b.day >= coalesce(
      (select max(day) from blocks where portion = wanted.value and kind = kinds.value and day < ${firstDay}), ${firstDay})`;
  const charge = (count: number, bytes: number) => {
    store.meter.charge("row", count);
    store.meter.charge("digestByte", bytes);
  };

  // A read that might not fit in memory is weighed, and refused, before it is made.
  const weighFirst = keys.length > 1 || lastDay - firstDay > SAFE_DAYS;
  store.meter.charge("query", 3);
  if (weighFirst) {
    const [size] = await store.db.rows<{ count: number; bytes: number }>(
      sql`select count(*) as count, total(length(b.digest)) as bytes from ${source}`,
    );
    charge(size?.count ?? 0, size?.bytes ?? 0);
  }
  const [placed, ...others] = await store.db.batch<[Placed<DigestRow>, ...Rows]>([
    sql`select wanted.key as portion, b.kind, b.day, b.digest, length(b.data) as bytes from ${source}`,
    ...alongside(),
  ]);
  const digests = withKeys<DigestRow>(placed, keys);
  store.meter.charge("query", others.length);
  if (!weighFirst) charge(digests.length, sum(digests.map((row) => row.digest.length)));
  return { digests, others };
}

export function selectFirstBlockTimes(keys: readonly string[]): SQL {
  return sql`
    select b.portion, min(b.day * ${DAY_MS} + (b.digest ->> 1)) as time
    from ${jsonRows(keys)} as wanted cross join ${jsonRows(KINDS)} as kinds cross join blocks as b
    on b.portion = wanted.value and b.kind = kinds.value
      and b.day = (select min(day) from blocks where portion = wanted.value and kind = kinds.value)
    group by b.portion`;
}

/** Those of the portions that have a block of this kind after the day. */
export async function withBlocksAfter({ db }: Store, keys: readonly string[], kind: number, day: number) {
  if (keys.length === 0) return new Set<string>();
  const rows = await db.rows<{ value: string }>(sql`
    select value from ${jsonRows(keys)} as wanted
    where exists (select 1 from blocks where portion = wanted.value and kind = ${kind} and day > ${day})`);
  return new Set(rows.map((row) => row.value));
}
