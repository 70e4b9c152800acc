import { type SQL, sql } from "drizzle-orm";
import type { Sample } from "../../../core/evidence/sample.ts";
import { dayOf, monthOfDay } from "../../../core/time/instants.ts";
import { contentId, randomHex } from "../../ids.ts";
import { jsonRowChunks, jsonRows } from "../../sql.ts";
import { bucketOf, bucketsOf, hashOfKey, levelFor } from "./buckets.ts";
import { writeEntries } from "./wide-format.ts";

/** A request is wide if it has at least so many portions in one month, each with at most so many short samples. */
export const WIDE = { portions: 8, samplesEach: 8, testCharacters: 400 };
/** At three bytes a character, a row still fits D1's 100 KB of SQL, so that a dump can be restored. */
const MAX_ROW_CHARACTERS = 30_000;
/** Up to so many portions, picking each out of its rows is quicker than going through those rows. */
const FEW_KEYS = 16;

interface WideRow {
  bucket: number;
  month: number;
  lastTime: number;
  members: string[];
  characters: number;
}

/** One portion's samples of one month, as `readEntries` takes them. */
export interface WideEntries {
  portion: string;
  month: number;
  entries: string;
}

/** One portion's few samples in the month that begins on `day`. */
export interface WideMember {
  portion: string;
  day: number;
  samples: Sample[];
}

/** These portions' samples by month. Those of a month with too few portions go to `addAlone`. */
export function toWideMembers(
  portions: Iterable<[string, Sample[]]>,
  addAlone: (portion: string, sample: Sample) => void,
): WideMember[] {
  const months = new Map<number, WideMember[]>();
  for (const [portion, samples] of portions) {
    for (const sample of samples) {
      const day = monthOfDay(dayOf(sample.time));
      const members = months.get(day) ?? [];
      const last = members.at(-1);
      if (!last) months.set(day, members);
      if (last?.portion === portion) last.samples.push(sample);
      else members.push({ portion, day, samples: [sample] });
    }
  }
  return [...months.values()].flatMap((own) => {
    if (own.length >= WIDE.portions) return own;
    for (const { portion, samples } of own) for (const sample of samples) addAlone(portion, sample);
    return [];
  });
}

function fillRows(month: number, portions: readonly WideMember[]): WideRow[] {
  const bits = levelFor(portions.length);
  const rows: WideRow[] = [];
  const filling = new Map<number, WideRow>();
  for (const { portion: key, samples } of portions) {
    const bucket = bucketOf(hashOfKey(key), bits);
    const member = `${JSON.stringify(key)}:${writeEntries(samples)}`;
    let row = filling.get(bucket);
    if (!row || row.characters + member.length > MAX_ROW_CHARACTERS) {
      row = { bucket, month, lastTime: 0, members: [], characters: 0 };
      filling.set(bucket, row);
      rows.push(row);
    }
    row.members.push(member);
    row.characters += member.length + 1;
    for (const { time } of samples) row.lastTime = Math.max(row.lastTime, time);
  }
  return rows;
}

export function insertWideRows(all: readonly WideMember[], now: number): SQL[] {
  const rows = [...Map.groupBy(all, ({ day }) => day)].flatMap(([month, own]) => fillRows(month, own));
  const values = rows.values().map(({ bucket, month, lastTime, members }) => {
    const data = `{${members.join()}}`;
    return [bucket, month, contentId(data), lastTime, data.length, data];
  });
  return jsonRowChunks(values).map(
    (chunk) => sql`
      insert into wide_samples (bucket, month, id, last_time, bytes, data, received_at)
      select value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5, ${now} from ${chunk}
      where true on conflict do nothing`,
  );
}

/**
 * These portions' samples in the months from one day's to another's, as `Placed<WideEntries>`. Read it no later than
 * their blocks, so that a fold in between can only show a sample twice.
 */
export function selectWideEntries(keys: readonly string[], firstDay: number, lastDay: number): SQL {
  const inMonths = sql`w.month between ${firstDay > 0 ? monthOfDay(firstDay) : 0} and ${lastDay}`;
  if (keys.length <= FEW_KEYS) {
    const wanted = keys.flatMap((key, place) => bucketsOf([key]).map((bucket) => [place, bucket, pathOf(key)]));
    return sql`
      select wanted.value ->> 0 as portion, w.month, group_concat(w.data -> (wanted.value ->> 2)) as entries
      from ${jsonRows(wanted)} as wanted cross join wide_samples as w on w.bucket = wanted.value ->> 1 and ${inMonths}
      group by 1, 2 having entries is not null`;
  }
  return sql`
    with wanted as materialized (select key as place, value as name from ${jsonRows(keys)}),
      found as materialized (
        select member.key as name, w.month, group_concat(member.value) as entries
        from wide_samples as w cross join json_each(w.data) as member
        where w.bucket in (select value from ${jsonRows(bucketsOf(keys))}) and ${inMonths}
          and member.key in (select name from wanted)
        group by 1, 2)
    select wanted.place as portion, month, entries from found join wanted using (name)`;
}

/** Takes a portion's samples out of all wide rows. Their ids change, which stops a fold that has read them. */
export function removeFromWideRows(key: string): SQL {
  return sql`
    update wide_samples set data = json_remove(data, ${pathOf(key)}), id = substr(id, 1, 20) || ${randomHex(6)}
    where ${holdsPortion(key)}`;
}

export function holdsPortion(key: string): SQL {
  return sql`bucket in (select value from ${jsonRows(bucketsOf([key]))}) and data -> ${pathOf(key)} is not null`;
}

function pathOf(key: string): string {
  return `$."${key.replaceAll("\\", "\\u005c").replaceAll('"', "\\u0022")}"`;
}
