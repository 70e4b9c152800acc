import { or, type SQL, sql } from "drizzle-orm";
import type { RetractionTarget } from "../../../core/evidence/retraction.ts";
import { Refusal } from "../../../core/refusal.ts";
import { dayOf } from "../../../core/time/instants.ts";
import { failIf, StaleRead } from "../../database.ts";
import { keptChanging } from "../../revisions.ts";
import { isAmong, keyChunks, startsWith } from "../../sql.ts";
import type { Store } from "../../store.ts";
import { forgetLayout, IS_RESTORING, readLayout } from "../homes/layout.ts";
import { carryOut } from "./carry-out.ts";

// A retraction may be too large for one transaction. So it, its undoing and a deletion are first put on record for each
// portion, and then carried out. Whatever reads or writes a portion's evidence first finishes those, as does the tick.

export type Action = { type: "delete" } | { type: "retract" | "undo"; retraction: string; target: RetractionTarget };

/** An action's place in the order, for one portion. */
export type Turn = [portion: string, seq: number];

/** The portions to finish: some by their keys, or all that have a prefix. */
type Wanted = readonly string[] | { prefix: string };

const PORTIONS_PER_ROUND = 2500;
/** One transaction moves about so many blocks at most. */
const DAYS_PER_STEP = 100_000;
const WRITE_ATTEMPTS = 4;
const FAIL_IF_ANY_PENDING = failIf(sql`${IS_RESTORING} or exists (select 1 from pending_actions)`);

/** Puts the action on record for the portions of the log's rows that `token` made. */
export function recordAction(action: Action, token: string): SQL {
  return sql`
    insert into pending_actions (portion, seq, action)
    select key, id, ${JSON.stringify(action)} from changes where ${startsWith(sql`uid`, token)} on conflict do nothing`;
}

/** Finishes what is pending for these portions. It costs a request one query if nothing is pending at all. */
export async function settle(store: Store, wanted: Wanted): Promise<void> {
  const { hasPending, isRestoring } = await readLayout(store);
  if (isRestoring)
    throw new Refusal("SERVICE_UNAVAILABLE", "A restore is not finished. If it was cut off, run it again.");
  if (hasPending) await finishPending(store, wanted);
}

/** Carries out the pending actions, each portion's in their order, for at most so many steps. */
export async function finishPending(store: Store, wanted: Wanted, mostSteps = Infinity): Promise<void> {
  const matches =
    "prefix" in wanted
      ? [startsWith(sql`portion`, wanted.prefix)]
      : keyChunks(wanted).map((keys) => isAmong(sql`portion`, keys));
  let steps = 0;
  for (const match of matches) {
    for (let found = true; found; ) {
      const rows = await store.db.rows<{ action: string; turns: string }>(sql`
        select action, json_group_array(json_array(portion, seq)) as turns from (
          select portion, min(seq) as seq, action from pending_actions where ${match} group by portion limit ${PORTIONS_PER_ROUND})
        group by action`);
      for (const row of rows) {
        const [action, turns]: [Action, Turn[]] = [JSON.parse(row.action), JSON.parse(row.turns)];
        const days =
          action.type === "delete" ? DAYS_PER_STEP : dayOf(action.target.end) - dayOf(action.target.start) + 1;
        for (const size = Math.ceil(DAYS_PER_STEP / days); turns.length > 0; ) {
          if (++steps > mostSteps) return;
          await carryOut(store, action, turns.splice(0, size));
        }
      }
      found = rows.length > 0;
    }
  }
}

/**
 * Stores what `build` gives in one transaction, once nothing is pending for the portions. It must include `check`, as a
 * statement or a subquery, and is called anew after a race.
 */
export async function writeSettled<Row>(
  store: Store,
  keys: readonly string[],
  build: (check: SQL) => SQL[] | Promise<SQL[]>,
): Promise<Row[][]> {
  for (let attempt = 1; attempt <= WRITE_ATTEMPTS; attempt++) {
    // At first anything pending stops it, which spares sending the keys.
    const own = attempt === 1 ? [] : keyChunks(keys).map((some) => isAmong(sql`portion`, some));
    const check =
      own.length === 0
        ? FAIL_IF_ANY_PENDING
        : failIf(sql`${IS_RESTORING} or exists (select 1 from pending_actions where ${or(...own)})`);
    try {
      return await store.db.batch<Row[]>(await build(check));
    } catch (error) {
      if (!(error instanceof StaleRead)) throw error;
      forgetLayout(store);
      await settle(store, keys);
    }
  }
  throw keptChanging();
}
