import { hashOfKey } from "../wide/buckets.ts";
import type { ShardYear } from "./layout.ts";

/** A band's shards work side by side. More would too, but each costs a call for every group. */
const SHARDS_PER_BAND = 4;
const BANDS_PER_GROUP = 8;

/** A key's place in an order that keeps those of a few shards together, and among them those of a wide row. */
export function rankOfKey(years: readonly ShardYear[], key: string): number {
  const hash = hashOfKey(key);
  return Math.floor((hash % (years.at(-1)?.shards ?? 1)) / SHARDS_PER_BAND) * 2 ** 32 + hash;
}

/** The keys from a rank on, in that order, in groups that each have few wide rows and shards to ask. */
export function groupKeys(years: readonly ShardYear[], keys: readonly string[], size: number, fromRank = 0) {
  const ranked = keys.map((key) => ({ key, rank: rankOfKey(years, key) })).sort((a, b) => a.rank - b.rank);
  const groups: string[][] = [];
  let firstBand = 0;
  for (const { key, rank } of ranked) {
    if (rank < fromRank) continue;
    const [group, band] = [groups.at(-1), Math.floor(rank / 2 ** 32)];
    if (group && group.length < size && band < firstBand + BANDS_PER_GROUP) group.push(key);
    else {
      groups.push([key]);
      firstBand = band;
    }
  }
  return groups;
}
