import { type SQL, sql } from "drizzle-orm";
import { dayOf, monthOfDay } from "../../../core/time/instants.ts";
import { HOUR_MS } from "../../../core/units.ts";
import type { Database } from "../../database.ts";
import { jsonRowChunks, jsonRows } from "../../sql.ts";
import type { DayAddress } from "../blocks/block-rows.ts";
import { SAMPLES } from "../blocks/sample-format.ts";

export interface MonthDigest {
  portion: string;
  month: number;
  holdMs: number;
  runs: string;
}

/** A digest to store, with the `fingerprintOf` the blocks that it was made from. */
export interface MadeDigest extends MonthDigest {
  fingerprint: string;
}

/** A write that began while its month was open does not drop the digest, and has this long to finish. */
const CLOSING_MS = HOUR_MS;
/** A month with more is worked out from its days each time. */
export const MAX_DIGEST_CHARACTERS = 60_000;
const ID_ENDING = 8;

/** The first day of the first month that may not have a digest yet. */
export function firstOpenDay(now: number): number {
  return monthOfDay(dayOf(now - CLOSING_MS));
}

/** The digests of the months that begin on these days, as `Placed` rows. */
export function selectMonthDigests(keys: readonly string[], firstDay: number, lastDay: number): SQL {
  return sql`
    select wanted.key as portion, m.month, m.hold_ms as holdMs, m.runs from ${jsonRows(keys)} as wanted
    cross join month_digests as m on m.portion = wanted.value and m.month between ${firstDay} and ${lastDay}`;
}

/**
 * Goes in the same transaction as each write that changes what these days' blocks say. A request gives its `now`, which
 * spares the usual one a statement. Housekeeping gives none, as its clock may be that of a tick which came late.
 */
export function dropMonthDigests(days: Iterable<DayAddress>, now?: number): SQL[] {
  const thisMonth = now === undefined ? Infinity : monthOfDay(dayOf(now));
  const months = new Map<string, [string, number]>();
  for (const { portion, kind, day } of days) {
    if (kind !== SAMPLES.kind || day >= thisMonth) continue;
    const month = monthOfDay(day);
    months.set(`${month} ${portion}`, [portion, month]);
  }
  return jsonRowChunks(months.values()).map(
    (chunk) => sql`delete from month_digests where (portion, month) in (select value ->> 0, value ->> 1 from ${chunk})`,
  );
}

/** What tells a month's blocks from any others, given each day's ids in order of day. */
export function fingerprintOf(idsByDay: readonly (readonly string[])[]): string {
  return idsByDay
    .map((ids) =>
      ids
        .toSorted()
        .map((id) => id.slice(-ID_ENDING))
        .join(""),
    )
    .join("");
}

/** Stores each digest only if its month still has just the blocks that it was made from. */
export async function saveMonthDigests(db: Database, digests: readonly MadeDigest[]): Promise<void> {
  const rows = digests
    .values()
    .map(({ portion, month, holdMs, runs, fingerprint }) => [
      portion,
      month,
      monthOfDay(month, 1),
      holdMs,
      runs,
      fingerprint,
    ]);
  const statements = jsonRowChunks(rows).map(
    (chunk) => sql`
      insert into month_digests (portion, month, hold_ms, runs)
      select value ->> 0, value ->> 1, value ->> 3, value ->> 4 from ${chunk} as made
      where value ->> 5 = (
        select group_concat(substr(b.id, ${-ID_ENDING}), '' order by b.day, b.id) from blocks as b
        where b.portion = made.value ->> 0 and b.kind = ${SAMPLES.kind}
          and b.day >= made.value ->> 1 and b.day < made.value ->> 2)
      on conflict (portion, month) do update set hold_ms = excluded.hold_ms, runs = excluded.runs`,
  );
  if (statements.length > 0) await db.batch(statements);
}
