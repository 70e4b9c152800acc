import { dayOf } from "../../../core/time/instants.ts";
import { sum } from "../../../core/units.ts";
import type { BlockStore } from "../../store.ts";
import { type BlockFormat, type Digest, mergeBlocks, readDigest } from "./block.ts";
import { type DayAddress, nameOfDay, originOf, readDays } from "./block-rows.ts";
import { BLOCKS_WORTH_MERGING } from "./compaction.ts";
import type { DigestRow } from "./digests.ts";

/** What a reader needs of one kind of evidence. */
export interface RunReader<Item extends { time: number }, Run> {
  format: BlockFormat<Item, Run>;
  suffice(runs: readonly Run[], day: DayAddress): boolean;
  fromItems(items: readonly Item[], day: DayAddress): Run[];
  /** A portion's evidence that is in no block yet, merged. */
  unfolded?(portion: string): Item[];
}

export interface DayRuns<Run> extends DayAddress {
  runs: Run[];
  /** Of the blocks that the runs come from. */
  ids: string[];
}

/**
 * Gives `take` each portion's days in order, with runs from digests where they can answer, and else from the packed
 * data. The result is the days that are worth compacting.
 */
export async function readRuns<Item extends { time: number }, Run>(
  store: BlockStore,
  reader: RunReader<Item, Run>,
  rows: readonly DigestRow[],
  take: (portion: string, days: DayRuns<Run>[]) => void,
  portionsWithoutRows: readonly string[] = [],
): Promise<DayAddress[]> {
  const { format } = reader;
  const today = dayOf(store.now);
  const byPortion = Map.groupBy(
    rows.values().filter((row) => row.kind === format.kind),
    (row) => row.portion,
  );
  for (const portion of portionsWithoutRows) byPortion.set(portion, []);
  const loose: DayAddress[] = [];
  const unanswered = new Map<string, { day: DayRuns<Run>; bytes: number; unfolded: Item[] }>();
  const waiting = new Map<string, DayRuns<Run>[]>();

  for (const [portion, own] of byPortion) {
    const blocksByDay = Map.groupBy(own, (row) => row.day);
    const unfoldedByDay = Map.groupBy(reader.unfolded?.(portion) ?? [], (item) => dayOf(item.time));
    const before = unanswered.size;
    const days = [...new Set([...blocksByDay.keys(), ...unfoldedByDay.keys()])]
      .sort((a, b) => a - b)
      .map((number) => {
        const [blocks, unfolded] = [blocksByDay.get(number) ?? [], unfoldedByDay.get(number) ?? []];
        const day: DayRuns<Run> = {
          portion,
          kind: format.kind,
          day: number,
          runs: [],
          ids: blocks.map(({ id }) => id),
        };
        const digests = blocks.map((block) => readDigest(format, number, block.digest));
        const [first, last] = [unfolded[0], unfolded.at(-1)];
        if (first && last)
          digests.push({ first: first.time, last: format.lastTime(last), runs: reader.fromItems(unfolded, day) });
        const runs = joinDigests(digests);
        if (runs && reader.suffice(runs, day)) day.runs = runs;
        else unanswered.set(nameOfDay(day), { day, unfolded, bytes: sum(blocks.map((block) => block.bytes)) });
        const spare = blocks.length > 1 ? blocks.length - new Set(day.ids.map(originOf)).size : 0;
        if (spare >= (number < today ? 1 : BLOCKS_WORTH_MERGING - 1))
          loose.push({ portion, kind: format.kind, day: number });
        return day;
      });
    if (unanswered.size === before) take(portion, days);
    else waiting.set(portion, days);
  }

  const toUnpack = [...unanswered.values()];
  store.meter.charge("packedByte", sum(toUnpack.map(({ bytes }) => bytes)));
  const stored = new Map(
    (
      await readDays(
        store.db,
        toUnpack.map(({ day }) => day),
      )
    ).map((each) => [nameOfDay(each), each]),
  );
  for (const [name, { day, unfolded }] of unanswered) {
    const { ids = [], packed = [] } = stored.get(name) ?? {};
    const items = mergeBlocks(format, day.day, packed);
    Object.assign(day, {
      ids,
      runs: reader.fromItems(unfolded.length > 0 ? format.merge([...items, ...unfolded]) : items, day),
    });
    store.meter.charge("run", day.runs.length);
  }
  for (const [portion, days] of waiting) take(portion, days);
  return loose;
}

/** Blocks that do not overlap in time, as from a probe that sends in order, need no merge. */
function joinDigests<Run>(digests: Digest<Run>[]): Run[] | null {
  if (digests.length === 1) return digests[0]?.runs ?? null;
  digests.sort((a, b) => a.first - b.first);
  const usable = digests.every((digest, i) => digest.runs && digest.first > (digests[i - 1]?.last ?? -Infinity));
  return usable ? digests.flatMap((digest) => digest.runs ?? []) : null;
}
