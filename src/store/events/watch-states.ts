import { type SQL, sql } from "drizzle-orm";
import type { ToldBudget } from "../../core/events/watch/budget-news.ts";
import type { ToldOutages } from "../../core/events/watch/outage-news.ts";
import { NO_OUTAGES_TOLD } from "../../core/events/watch/outage-news.ts";
import type { ToldSilence } from "../../core/events/watch/silence-news.ts";
import type { SubjectAddress, SubjectKind } from "../../core/terms/subject.ts";
import { type Database, failIf } from "../database.ts";
import { newRevision } from "../revisions.ts";
import { isAmong, jsonRowChunks } from "../sql.ts";

/** What notifiers were last told of a portion or service. */
export interface WatchState {
  outages: ToldOutages;
  silence: ToldSilence;
  budget: ToldBudget;
}

export interface StoredWatchState extends WatchState {
  revision: string | null;
  /** The time of the look that last changed it. */
  asOf: number;
}

const NOTHING_TOLD: StoredWatchState = {
  outages: NO_OUTAGES_TOLD,
  silence: null,
  budget: null,
  revision: null,
  asOf: 0,
};

export async function readWatchStates(db: Database, kind: SubjectKind, keys: readonly string[]) {
  const rows = await db.rows<{ key: string; revision: string; state: string }>(
    sql`select key, revision, state from watch_states where kind = ${kind} and ${isAmong(sql`key`, keys)}`,
  );
  const states = new Map(rows.map(({ key, revision, state }) => [key, { ...JSON.parse(state), revision }]));
  return (key: string): StoredWatchState => states.get(key) ?? NOTHING_TOLD;
}

/** Statements that store the new states. They fail if one is no longer at the revision that it was made from. */
export function writeWatchStates(
  kind: SubjectKind,
  changed: readonly { key: string; revision: string | null; state: WatchState }[],
  asOf: number,
): SQL[] {
  const rows = changed.values().map(({ key, revision, state }) => [key, revision, { ...state, asOf }]);
  return jsonRowChunks(rows).flatMap((chunk) => [
    failIf(sql`exists (
      select 1 from ${chunk} as changed where changed.value ->> 1 is not
        (select revision from watch_states where kind = ${kind} and key = changed.value ->> 0))`),
    sql`
      insert into watch_states (kind, key, revision, state) select ${kind}, value ->> 0, ${newRevision()}, value -> 2 from ${chunk}
      where true on conflict (kind, key) do update set revision = excluded.revision, state = excluded.state`,
  ]);
}

export function dropWatchState({ kind, key }: SubjectAddress): SQL {
  return sql`delete from watch_states where kind = ${kind} and key = ${key}`;
}
