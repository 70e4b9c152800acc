import { sql } from "drizzle-orm";
import type { Note } from "../../../core/note.ts";
import { noteIf } from "../../../core/note.ts";
import { ignoreRefusal, listSome } from "../../../core/refusal.ts";
import type { Store } from "../../store.ts";
import type { Home } from "./homes.ts";
import { allShardNames, d1Home, shardHome } from "./homes.ts";
import { readLayout } from "./layout.ts";

export interface HomeSize {
  home: Home;
  /** Null if it did not answer. */
  bytes: number | null;
}

export interface StorageUse {
  homes: HomeSize[];
  notes: Note[];
}

/** Cloudflare's, for D1 on the paid plan and for each Durable Object. */
export const MOST_BYTES = 10e9;
const WARNING_SHARE = 0.7;

/** The size of D1 and of every shard, with what an operator should know of them. */
export async function measureStorage(store: Store): Promise<StorageUse> {
  const layout = await readLayout(store);
  // It comes first, as the shards may use up the request's queries.
  const d1 = { home: d1Home(store), bytes: await store.db.bytes() };
  const shards = allShardNames(layout).map(async (name): Promise<HomeSize> => {
    const home = shardHome(store, name);
    return { home, bytes: (await home.db.bytes().catch(ignoreRefusal)) ?? null };
  });
  const homes = [d1, ...(await Promise.all(shards))];
  const namesOf = (matches: (size: HomeSize) => boolean) => homes.filter(matches).map(({ home }) => home.name);
  const [filling, silent] = [
    namesOf(({ bytes }) => (bytes ?? 0) >= WARNING_SHARE * MOST_BYTES),
    namesOf(({ bytes }) => bytes === null),
  ];
  const isSharded = layout.years.length > 0 || store.shards.count !== null;
  const cure = isSharded
    ? "A higher SHARDS applies to new years, and to all of them after a restore."
    : "Set SHARDS to move the evidence out of D1.";
  return {
    homes,
    notes: [
      ...noteIf(
        filling.length > 0,
        "STORAGE_FILLING",
        `Over ${100 * WARNING_SHARE}% of the 10 GB is used in ${listSome(filling)}. ${cure}`,
      ),
      ...noteIf(
        silent.length > 0,
        "SHARDS_SILENT",
        `These shards did not answer, or were past what one request may ask: ${listSome(silent)}.`,
      ),
      ...noteIf(
        isSharded && layout.isInD1,
        "EVIDENCE_MOVING",
        "Some evidence is still in D1, and each tick moves more. Reports are slower until it has all gone.",
      ),
      ...noteIf(
        isSharded && store.shards.count === null,
        "SHARDS_UNSET",
        "There are shards, but SHARDS is not set. New evidence goes through D1 first, which is slower. Set it again.",
      ),
    ],
  };
}

/** It reads every row. */
export async function countBlocks({ db }: Home): Promise<number> {
  return (await db.rows<{ count: number }>(sql`select count(*) as count from blocks`))[0]?.count ?? 0;
}
