import { type SQL, sql } from "drizzle-orm";
import type { Database } from "../../database.ts";
import { contentId } from "../../ids.ts";
import { jsonRowChunks } from "../../sql.ts";
import type { PortionBlock } from "./block-builder.ts";

/** The blocks of one portion, kind and UTC day. */
export interface DayAddress {
  portion: string;
  kind: number;
  day: number;
}

export interface IdentifiedBlock extends PortionBlock {
  id: string;
}

export interface StoredDay extends DayAddress {
  ids: string[];
  packed: Uint8Array[];
}

export function nameOfDay({ portion, kind, day }: DayAddress): string {
  return `${kind} ${day} ${portion}`;
}

export function identify(block: PortionBlock): IdentifiedBlock {
  return { ...block, id: contentId(block.data) };
}

/** Blobs travel as hex both ways, since D1 would send them as JSON lists of numbers. */
export function insertBlocks(blocks: Iterable<IdentifiedBlock>): SQL[] {
  const rows = Iterator.from(blocks).map((b) => [b.portion, b.kind, b.day, b.id, b.digest, b.data.toHex()]);
  return jsonRowChunks(rows).map(
    (chunk) => sql`
      insert into blocks (portion, kind, day, id, digest, data)
      select value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, unhex(value ->> 5) from ${chunk}
      where true on conflict do nothing`,
  );
}

/** Reads by day and not by id, so that a compaction since the days were chosen loses nothing. */
export async function readDays(db: Database, days: readonly DayAddress[], maxBytes = 2 ** 31): Promise<StoredDay[]> {
  if (days.length === 0) return [];
  // Rows name their day by its place, as a key may take 400 bytes of the answer.
  const statements = jsonRowChunks(days.map(({ portion, kind, day }, place) => [portion, kind, day, place])).map(
    (chunk) => sql`
      select wanted.value ->> 3 as place, b.id, hex(b.data) as data from ${chunk} as wanted cross join blocks as b
      on b.portion = wanted.value ->> 0 and b.kind = wanted.value ->> 1 and b.day = wanted.value ->> 2
      where length(b.data) <= ${maxBytes}`,
  );
  const rows = (await db.batch<{ place: number; id: string; data: string }[]>(statements)).flat();
  return [...Map.groupBy(rows, (row) => row.place)].map(([place, group]) => {
    const { portion, kind, day } = days[place] as DayAddress;
    const packed = group.map((row) => Uint8Array.fromHex(row.data));
    return { portion, kind, day, ids: group.map((row) => row.id), packed };
  });
}

/** The longest start of `days` that stays within `maxBytes`; at least one. */
export function firstDaysThatFit<Day extends { bytes: number }>(days: readonly Day[], maxBytes: number): Day[] {
  let total = 0;
  const end = days.findIndex((day) => {
    total += day.bytes;
    return total > maxBytes;
  });
  return end < 0 ? [...days] : days.slice(0, Math.max(1, end));
}
