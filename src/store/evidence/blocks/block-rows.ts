import { type SQL, sql } from "drizzle-orm";
import type { Database } from "../../database.ts";
import { failIf } from "../../database.ts";
import { contentId } from "../../ids.ts";
import { jsonRowChunks } from "../../sql.ts";
import type { PortionBlock } from "./block-builder.ts";

/** The blocks of one portion, kind and UTC day. */
export interface DayAddress {
  portion: string;
  kind: number;
  day: number;
}

export interface IdentifiedBlock extends DayAddress {
  id: string;
  digest: string;
  /** As text, since each typed array takes a few hundred bytes beyond its own. */
  hex: string;
}

export interface StoredDay extends DayAddress {
  ids: string[];
  packed: Uint8Array[];
}

export function nameOfDay({ portion, kind, day }: DayAddress): string {
  return `${kind} ${day} ${portion}`;
}

/** What a block's id starts with, before its hash: its import's id and a colon, or nothing. */
export const originOf = (id: string) => id.slice(0, id.indexOf(":") + 1);
export const ORIGIN = sql.raw("substr(b.id, 1, instr(b.id, ':'))");

export function identify({ portion, kind, day, digest, data }: PortionBlock, origin = ""): IdentifiedBlock {
  return { portion, kind, day, digest, id: origin + contentId(data), hex: data.toHex() };
}

/** Blobs travel as hex both ways, since D1 would send them as JSON lists of numbers. */
export function blockChunks(blocks: Iterable<IdentifiedBlock>): SQL[] {
  return jsonRowChunks(Iterator.from(blocks).map((b) => [b.portion, b.kind, b.day, b.id, b.digest, b.hex]));
}

/** The columns of `blocks` from one of `blockChunks`, with `origin` put before each id. */
export function blockValues(origin = ""): SQL {
  return sql`value ->> 0, value ->> 1, value ->> 2, ${origin} || (value ->> 3), value ->> 4, unhex(value ->> 5)`;
}

export function insertBlocks(chunks: readonly SQL[], origin = ""): SQL[] {
  return chunks.map(
    (chunk) => sql`
      insert into blocks (portion, kind, day, id, digest, data) select ${blockValues(origin)} from ${chunk}
      where true on conflict do nothing`,
  );
}

type BlockAddress = DayAddress & { id: string };

function selectAddresses(blocks: readonly BlockAddress[]): SQL[] {
  return jsonRowChunks(blocks.map(({ portion, kind, day, id }) => [portion, kind, day, id])).map(
    (chunk) => sql`select value ->> 0, value ->> 1, value ->> 2, value ->> 3 from ${chunk}`,
  );
}

export function deleteBlocks(blocks: readonly BlockAddress[]): SQL[] {
  return selectAddresses(blocks).map((named) => sql`delete from blocks where (portion, kind, day, id) in (${named})`);
}

/** Stops a batch that was worked out from blocks which have since been merged, retracted or deleted. */
export function failIfGone(blocks: readonly BlockAddress[]): SQL[] {
  return selectAddresses(blocks).map((named) =>
    failIf(sql`exists (
      with was (portion, kind, day, id) as (${named})
      select 1 from was left join blocks as b using (portion, kind, day, id) where b.id is null)`),
  );
}

/** A day's blocks, parted by their imports, as those never merge. */
export function splitByOrigin({ ids, packed, ...day }: StoredDay): StoredDay[] {
  return [...Map.groupBy(ids.keys(), (index) => originOf(ids[index] as string)).values()].map((own) => ({
    ...day,
    ids: own.map((index) => ids[index] as string),
    packed: own.map((index) => packed[index] as Uint8Array),
  }));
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
