import { dayOf } from "../../../core/time/instants.ts";
import { sum } from "../../../core/units.ts";
import type { Store } from "../../store.ts";
import { type BlockFormat, mergeBlocks, readDigest } from "./block.ts";
import { type DayAddress, nameOfDay, readDays } from "./block-rows.ts";
import { BLOCKS_WORTH_MERGING, compactDays } from "./compaction.ts";
import type { DigestRow } from "./digests.ts";

/** What a reader needs of one kind of evidence. */
export interface RunReader<Item extends { time: number }, Run> {
  format: BlockFormat<Item, Run>;
  suffice(runs: readonly Run[], day: DayAddress): boolean;
  fromItems(items: readonly Item[], day: DayAddress): Run[];
}

/** Each portion's runs in order of time: from digests where they can answer, else from the packed data. */
export async function readRuns<Item extends { time: number }, Run>(
  store: Store,
  reader: RunReader<Item, Run>,
  rows: readonly DigestRow[],
): Promise<Map<string, Run[]>> {
  const { format } = reader;
  const days = groupByDay(rows.filter((row) => row.kind === format.kind)).map((blocks) => {
    const address = blocks[0] as DigestRow;
    const runs = runsFromDigests(format, blocks);
    return { address, blocks, runs: runs && reader.suffice(runs, address) ? runs : null };
  });

  const unanswered = new Map(days.filter((day) => !day.runs).map((day) => [nameOfDay(day.address), day]));
  const toUnpack = [...unanswered.values()];
  store.meter.charge("packedByte", sum(toUnpack.flatMap((day) => day.blocks.map((block) => block.bytes))));
  const stored = await readDays(
    store.db,
    toUnpack.map((day) => day.address),
  );
  for (const each of stored) {
    const runs = reader.fromItems(mergeBlocks(format, each.day, each.packed), each);
    store.meter.charge("run", runs.length);
    const day = unanswered.get(nameOfDay(each));
    if (day) day.runs = runs;
  }

  const today = dayOf(store.now);
  const loose = days.filter(({ address, blocks }) => blocks.length >= (address.day < today ? 2 : BLOCKS_WORTH_MERGING));
  const looseDays = loose.map((day) => day.address);
  if (looseDays.length > 0) store.later(() => compactDays(store.db, looseDays));

  const byPortion = Map.groupBy(days, (day) => day.address.portion);
  return new Map([...byPortion].map(([portion, own]) => [portion, own.flatMap((day) => day.runs ?? [])]));
}

function groupByDay(rows: DigestRow[]): DigestRow[][] {
  rows.sort((a, b) => (a.portion === b.portion ? a.day - b.day : a.portion < b.portion ? -1 : 1));
  const groups: DigestRow[][] = [];
  let previous: DigestRow | undefined;
  for (const row of rows) {
    if (previous?.day === row.day && previous.portion === row.portion) groups.at(-1)?.push(row);
    else groups.push([row]);
    previous = row;
  }
  return groups;
}

/** Blocks that do not overlap in time, as from a probe that sends in order, need no merge. */
function runsFromDigests<Run>(format: Pick<BlockFormat<never, Run>, "readRun">, blocks: DigestRow[]): Run[] | null {
  const digests = blocks.map((block) => readDigest(format, block.day, block.digest));
  if (digests.length === 1) return digests[0]?.runs ?? null;
  digests.sort((a, b) => a.first - b.first);
  const usable = digests.every((digest, i) => digest.runs && digest.first > (digests[i - 1]?.last ?? -Infinity));
  return usable ? digests.flatMap((digest) => digest.runs ?? []) : null;
}
