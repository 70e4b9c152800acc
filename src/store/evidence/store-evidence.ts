import { createHash } from "node:crypto";
import { type SQL, sql } from "drizzle-orm";
import type { Interval } from "../../core/time/intervals.ts";
import { jsonRowChunks } from "../sql.ts";
import type { Store } from "../store.ts";
import { readDigest } from "./blocks/block.ts";
import { blockChunks, insertBlocks } from "./blocks/block-rows.ts";
import { BLOCKS_WORTH_MERGING, compactDays } from "./blocks/compaction.ts";
import { formatOf } from "./blocks/formats.ts";
import type { PackedEvidence } from "./evidence-batch.ts";
import type { ImportPart } from "./imports.ts";
import { joinImport } from "./imports.ts";
import { dropMonthDigests } from "./months/month-digests.ts";
import type { Met } from "./outages/sent-outages.ts";
import { meetStored, storeOutages } from "./outages/sent-outages.ts";
import { writeSettled } from "./retractions/pending.ts";
import { foldDue } from "./wide/folding.ts";
import { insertWideRows, samplesInRows } from "./wide/wide-rows.ts";

/** One wide request in so many looks for rows to fold, in case the tick is late or falls behind. */
const REQUESTS_PER_FOLD = 16;
const FOLD_PASSES = 4;

/** Stores all of it in one transaction, or none. Gives the keys of the portions that it created. `met` is from `meetStored`. */
export async function storeEvidence(store: Store, evidence: PackedEvidence, met: readonly Met[]): Promise<string[]> {
  const { portions, wideRows, blocks, outages } = evidence;
  if (portions.length === 0) return [];
  const part = importPartOf(evidence);
  const days = blocks.map(({ portion, kind, day }) => ({ portion, kind, day }));
  // From here on the blocks stand in memory once, as the statements' values.
  const chunks = blockChunks(blocks.splice(0));
  let isFirstTry = true;
  const results = await writeSettled<{ key?: string }>(
    store,
    portions.map(({ key }) => key),
    async () => {
      const joined = part && (await joinImport(store, part));
      const current = isFirstTry ? met : await meetStored(store, outages);
      isFirstTry = false;
      return [
        ...createPortions(portions, store.now),
        ...(joined?.writes ?? []),
        ...insertWideRows(wideRows, store.now),
        ...insertBlocks(chunks, joined && `${joined.id}:`),
        ...dropMonthDigests(days, store.now),
        ...storeOutages(store, outages, current, joined?.id ?? null),
      ];
    },
  );

  // Drawing lots spares a count of what is stored on every request.
  if (wideRows.length > 0 && Math.random() * REQUESTS_PER_FOLD < 1)
    store.later(() => foldDue(store.db, store.now, FOLD_PASSES));
  if (days.length > 0 && Math.random() * BLOCKS_WORTH_MERGING < 1) store.later(() => compactDays(store.db, days));
  return results.flat().flatMap((row) => row.key ?? []);
}

function createPortions(portions: PackedEvidence["portions"], now: number): SQL[] {
  return [...Map.groupBy(portions, ({ whenSilent }) => whenSilent)].flatMap(([whenSilent, own]) =>
    jsonRowChunks(own.map(({ key }) => key)).map(
      (chunk) => sql`
        insert into portions (key, when_silent, created_at) select value, ${whenSilent}, ${now} from ${chunk}
        where true on conflict do nothing returning key`,
    ),
  );
}

function importPartOf(evidence: PackedEvidence): ImportPart | undefined {
  const { importName: name, access, blocks, outages, counts } = evidence;
  if (!name) return undefined;
  const hash = createHash("sha256");
  for (const { portion, day, id } of blocks) hash.update(`${portion}\n${day}\n${id}\n`);
  for (const { portion, id, hash: own } of outages) hash.update(`${portion}\n${id}\n${own}\n`);
  return {
    name,
    prefix: access.prefix,
    ...counts,
    hash: hash.digest("base64").slice(0, 20),
    spans: spansOfEvidence(evidence),
  };
}

/** From the first to the last of each portion's evidence. An open outage counts by its start. */
export function spansOfEvidence({ blocks, outages, wideRows }: PackedEvidence): Map<string, Interval> {
  const spans = new Map<string, Interval>();
  const widen = (portion: string, first: number, last: number) => {
    const { start, end } = spans.get(portion) ?? { start: first, end: last };
    spans.set(portion, { start: Math.min(start, first), end: Math.max(end, last + 1) });
  };
  for (const { portion, kind, day, digest } of blocks) {
    const { first, last } = readDigest(formatOf(kind), day, digest);
    widen(portion, first, last);
  }
  for (const [portion, samples] of samplesInRows(wideRows)) for (const { time } of samples) widen(portion, time, time);
  for (const { portion, start, end } of outages) widen(portion, start, Math.max(start, (end ?? 0) - 1));
  return spans;
}
