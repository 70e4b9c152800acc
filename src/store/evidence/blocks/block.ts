import { Refusal } from "../../../core/refusal.ts";
import type { Interval } from "../../../core/time/intervals.ts";
import { DAY_MS } from "../../../core/units.ts";
import { ByteReader, ByteWriter, damaged } from "./bytes.ts";

/** How one kind of evidence is kept. A `Run` sums up neighbouring items. Times passed in and out are absolute. */
export interface BlockFormat<Item extends { time: number }, Run> {
  kind: number;
  /** The oldest version of a block that can hold these; by default 1. */
  versionFor?(items: readonly Item[]): number;
  /** Commutative, associative and idempotent. The result is in order of time. */
  merge(items: readonly Item[]): Item[];
  lastTime(item: Item): number;
  /** What of the item begins in the window; null for nothing. */
  partIn(item: Item, window: Interval): Item | null;
  write(writer: ByteWriter, items: readonly Item[], midnight: number): void;
  read(reader: ByteReader, count: number, midnight: number): Item[];
  digest(items: readonly Item[], midnight: number): number[][];
  readRun(numbers: number[], midnight: number): Run;
}

export interface Block {
  day: number;
  digest: string;
  data: Uint8Array;
}

export interface Digest<Run> {
  first: number;
  last: number;
  /** Null where there are too many to be worth keeping. */
  runs: Run[] | null;
}

const VERSION = 1;
const NEWEST_BLOCK_VERSION = 2;
/** As hex, and with its digest, a block must fit D1's 100 KB of SQL, or a dump could not be restored. */
export const MAX_BLOCK_BYTES = 40_000;
const MAX_DIGEST_RUNS = 400;

/** Packs one day's merged items: into one block, unless that would be too large. */
export function packBlocks<Item extends { time: number }>(
  format: BlockFormat<Item, unknown>,
  day: number,
  items: readonly Item[],
): Block[] {
  const [first, last] = [items[0], items.at(-1)];
  if (!first || !last) return [];
  const midnight = day * DAY_MS;
  const writer = new ByteWriter();
  writer.number(format.versionFor?.(items) ?? VERSION);
  writer.number(items.length);
  format.write(writer, items, midnight);
  const data = writer.finish();
  if (data.length > MAX_BLOCK_BYTES && items.length > 1) {
    const half = items.length >> 1;
    return [...packBlocks(format, day, items.slice(0, half)), ...packBlocks(format, day, items.slice(half))];
  }
  const runs = format.digest(items, midnight);
  const span = [first.time - midnight, format.lastTime(last) - midnight];
  return [{ day, data, digest: JSON.stringify([VERSION, ...span, runs.length > MAX_DIGEST_RUNS ? null : runs]) }];
}

export function unpackBlock<Item extends { time: number }>(
  format: BlockFormat<Item, unknown>,
  day: number,
  data: Uint8Array,
): Item[] {
  const reader = new ByteReader(data);
  checkVersion(reader.number(), NEWEST_BLOCK_VERSION);
  const items = format.read(reader, reader.number(), day * DAY_MS);
  const last = items.at(-1);
  if (!last || !reader.atEnd) throw damaged("its length is not the one that it states");
  if (format.lastTime(last) >= (day + 1) * DAY_MS) throw damaged("it runs past its day");
  return items;
}

/** All that a day's blocks say. */
export function mergeBlocks<Item extends { time: number }>(
  format: BlockFormat<Item, unknown>,
  day: number,
  packed: readonly Uint8Array[],
): Item[] {
  const lists = packed.map((data) => unpackBlock(format, day, data));
  return lists.length === 1 ? (lists[0] as Item[]) : format.merge(lists.flat());
}

export function readDigest<Run>(
  format: Pick<BlockFormat<never, Run>, "readRun">,
  day: number,
  text: string,
): Digest<Run> {
  const [version, first, last, runs] = parseDigest(text);
  checkVersion(version);
  const midnight = day * DAY_MS;
  return {
    first: midnight + first,
    last: midnight + last,
    runs: runs?.map((run) => format.readRun(run, midnight)) ?? null,
  };
}

function parseDigest(text: string): [number, number, number, number[][] | null] {
  try {
    const parsed = JSON.parse(text);
    if (Array.isArray(parsed)) return parsed as [number, number, number, number[][] | null];
  } catch {}
  throw damaged("its digest cannot be read");
}

export function checkVersion(version: number, newest = VERSION): void {
  if (version >= 1 && version <= newest) return;
  throw new Refusal(
    "UNREADABLE_DATA",
    `A stored block of evidence has format version ${version}, and this release reads up to version ${newest}. Upgrade Nineline.`,
  );
}
