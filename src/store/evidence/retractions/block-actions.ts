import { type SQL, sql } from "drizzle-orm";
import { dayOf, LAST_TIME, monthOfDay } from "../../../core/time/instants.ts";
import type { Interval } from "../../../core/time/intervals.ts";
import { DAY_MS } from "../../../core/units.ts";
import { type Database, failIf, StaleRead } from "../../database.ts";
import { keptChanging } from "../../revisions.ts";
import { jsonRows } from "../../sql.ts";
import { packBlocks, unpackBlock } from "../blocks/block.ts";
import {
  blockChunks,
  blockValues,
  deleteBlocks,
  failIfGone,
  identify,
  insertBlocks,
  ORIGIN,
  originOf,
  readDays,
} from "../blocks/block-rows.ts";
import { formatOf, KINDS } from "../blocks/formats.ts";
import { holdToCode, SAMPLES } from "../blocks/sample-format.ts";
import type { EvidenceSpan } from "../imports.ts";
import { foldOnce } from "../wide/folding.ts";
import { holdsPortion, removeFromWideRows } from "../wide/wide-rows.ts";
import type { Action, Turn } from "./pending.ts";

/** Of what a retraction holds of a portion. */
export interface HeldSpan extends EvidenceSpan {
  portion: string;
}

/** The own hold of a block's last sample, from its digest. */
const LAST_HOLD = sql`iif(kind = ${SAMPLES.kind}, case digest ->> '$[3][#-1][3]'
  when ${holdToCode(Infinity)} then ${LAST_TIME} else coalesce(digest ->> '$[3][#-1][3]', 0) end, 0)`;
const COLUMNS = sql.raw("portion, kind, day, id, digest, data");
const ATTEMPTS = 8;

/** Selects those of the portions on which this database has not yet carried out the action. */
export function duePortions(turns: readonly Turn[]): SQL {
  return sql`
    select turn.value ->> 0 from ${jsonRows(turns)} as turn
    where turn.value ->> 1 > coalesce((select seq from applied_actions where portion = turn.value ->> 0), 0)`;
}

/** Carries out the action on one database's blocks, at most once, in one transaction with the statements `alongside`. */
export async function actOnBlocks(
  db: Database,
  action: Action,
  turns: readonly Turn[],
  alongside: readonly SQL[] = [],
): Promise<HeldSpan[]> {
  const due = duePortions(turns);
  const done = sql`
    insert into applied_actions (portion, seq) select value ->> 0, value ->> 1 from ${jsonRows(turns)}
    where true on conflict (portion) do update set seq = excluded.seq where excluded.seq > seq`;
  const spans = sql`
    select portion, min(day * ${DAY_MS} + (digest ->> 1)) as start, max(day * ${DAY_MS} + (digest ->> 2)) + 1 as "end",
      max(day * ${DAY_MS} + (digest ->> 2) + ${LAST_HOLD}) as heldUntil
    from retracted_blocks where portion in (select value ->> 0 from ${jsonRows(turns)})
      and ${action.type === "delete" ? "" : action.retraction} in (retraction, also) group by portion`;
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    try {
      const results = await db.batch<HeldSpan[]>([
        ...(await stepsOf(db, action, turns, due)),
        ...alongside,
        done,
        spans,
      ]);
      return results.at(-1) ?? [];
    } catch (error) {
      if (!(error instanceof StaleRead)) throw error;
    }
  }
  throw keptChanging();
}

async function stepsOf(db: Database, action: Action, turns: readonly Turn[], due: SQL): Promise<SQL[]> {
  if (action.type === "delete") {
    return [
      ...turns.map(([key]) => sql`${removeFromWideRows(key)} and ${key} in (${due})`),
      ...["blocks", "retracted_blocks", "month_digests"].map(
        (table) => sql`delete from ${sql.raw(table)} where portion in (${due})`,
      ),
    ];
  }
  const { type, retraction, target } = action;
  const days = { first: dayOf(target.start), last: dayOf(target.end - 1) };
  const inDays = sql`portion in (${due}) and kind in (select value from ${jsonRows(KINDS)}) and day between ${days.first} and ${days.last}`;
  const dropDigests = sql`delete from month_digests where portion in (${due}) and month between ${monthOfDay(days.first)} and ${days.last}`;
  if (type === "undo") return [dropDigests, ...bringBack(due, retraction)];
  if ("import" in target) {
    const isImported = sql`${ORIGIN} in (select value || ':' from ${jsonRows(target.importIds)})`;
    return [
      dropDigests,
      sql`update retracted_blocks as b set also = ${retraction} where portion in (${due}) and ${isImported}`,
      ...takeOut(sql`${inDays} and ${isImported}`, retraction),
    ];
  }
  const inner = sql`${inDays} and day not in (${days.first}, ${days.last})`;
  return [dropDigests, ...(await splitEdges(db, target, retraction, due)), ...takeOut(inner, retraction)];
}

function takeOut(matches: SQL, retraction: string): SQL[] {
  return [
    sql`insert into retracted_blocks (${COLUMNS}, retraction) select ${COLUMNS}, ${retraction} from blocks as b
      where ${matches} on conflict do nothing`,
    sql`delete from blocks as b where ${matches}`,
  ];
}

function bringBack(due: SQL, retraction: string): SQL[] {
  const held = sql`from retracted_blocks where portion in (${due}) and retraction = ${retraction}`;
  return [
    sql`insert into blocks (${COLUMNS}) select ${COLUMNS} ${held} and also is null on conflict do nothing`,
    sql`insert into retracted_blocks (${COLUMNS}, retraction) select ${COLUMNS}, also ${held} and also is not null on conflict do nothing`,
    sql`delete ${held}`,
    sql`update retracted_blocks set also = null where portion in (${due}) and also = ${retraction}`,
  ];
}

/** Parts the blocks of the time's first and last day into what stays and what goes. Wide rows are folded first. */
async function splitEdges(
  db: Database,
  target: Interval & { portion: string },
  retraction: string,
  due: SQL,
): Promise<SQL[]> {
  const { portion, start, end } = target;
  if ((await db.rows(due)).length === 0) return [];
  while (await foldOnce(db, holdsPortion(portion)));
  const edges = [...new Set([dayOf(start), dayOf(end - 1)])];
  const days = await readDays(
    db,
    KINDS.flatMap((kind) => edges.map((day) => ({ portion, kind, day }))),
  );
  const read = days.flatMap(({ ids, packed, ...day }) =>
    ids.map((id, index) => ({ ...day, id, data: packed[index] as Uint8Array })),
  );
  const partsIn = ({ kind, day, id, data }: (typeof read)[number], windows: Interval[]) => {
    const format = formatOf(kind);
    const items = unpackBlock(format, day, data);
    const parts = windows.flatMap((window) => items.flatMap((item) => format.partIn(item, window) ?? []));
    return packBlocks(format, day, parts).map((block) => identify({ ...block, portion, kind }, originOf(id)));
  };
  const outside = [
    { start: -Infinity, end: start },
    { start: end, end: Infinity },
  ];
  return [
    failIf(sql`not exists (${due}) or exists (select 1 from wide_samples where ${holdsPortion(portion)}) or ${read.length} <> (
      select count(*) from blocks where portion = ${portion} and kind in (select value from ${jsonRows(KINDS)})
        and day in (select value from ${jsonRows(edges)}))`),
    ...failIfGone(read),
    ...deleteBlocks(read),
    ...insertBlocks(blockChunks(read.flatMap((block) => partsIn(block, outside)))),
    ...blockChunks(read.flatMap((block) => partsIn(block, [target]))).map(
      (
        chunk,
      ) => sql`insert into retracted_blocks (${COLUMNS}, retraction) select ${blockValues()}, ${retraction} from ${chunk}
        where true on conflict do nothing`,
    ),
  ];
}
