import { type SQL, sql } from "drizzle-orm";
import type { RetractionTarget } from "../../../core/evidence/retraction.ts";
import { dayOf, LAST_TIME } from "../../../core/time/instants.ts";
import { isAmong, jsonRows } from "../../sql.ts";
import type { Store } from "../../store.ts";
import { endOfBearing } from "../bearing.ts";
import { byShard, yearsOf } from "../homes/homes.ts";
import { forgetLayout, readLayout } from "../homes/layout.ts";
import { replayOutages, retractOutages } from "../outages/outage-versions.ts";
import type { HeldSpan } from "./block-actions.ts";
import { actOnBlocks, duePortions } from "./block-actions.ts";
import type { Action, Turn } from "./pending.ts";

/** Carries out one action in D1 and then in the shards, and strikes it off for the portions whose homes all did. */
export async function carryOut(store: Store, action: Action, turns: readonly Turn[]): Promise<void> {
  const { db } = store;
  const spans = await actOnBlocks(db, action, turns, outageSteps(action, duePortions(turns)));
  // A year may have got its shards since this request began.
  forgetLayout(store);
  const days =
    action.type === "delete" ? undefined : { firstDay: dayOf(action.target.start), lastDay: dayOf(action.target.end) };
  const shards = byShard(store, yearsOf(await readLayout(store), days), turns, ([key]) => key);
  const calls = shards.map(async ({ home, own }) => spans.push(...(await home.run("act", { action, turns: own }))));
  const results = await Promise.allSettled(calls);
  const failed = new Set(shards.flatMap(({ own }, index) => (results[index]?.status === "rejected" ? own : [])));
  const isPending = sql`(portion, seq) in (select value ->> 0, value ->> 1 from ${jsonRows(turns.filter((turn) => !failed.has(turn)))})`;
  await db.batch([
    ...(action.type === "delete" ? [] : noteSpans(action, spans, isPending)),
    sql`delete from pending_actions where ${isPending}`,
  ]);
  forgetLayout(store);
  await Promise.all(calls);
}

function outageSteps(action: Action, due: SQL): SQL[] {
  if (action.type === "delete") {
    return ["outage_reports", "outage_versions"].map(
      (table) => sql`delete from ${sql.raw(table)} where portion in (${due})`,
    );
  }
  const { type, retraction, target } = action;
  if (type === "retract" && "portion" in target) return retractOutages(due, target, retraction);
  const ofPortions = sql`select portion, id from outage_versions where portion in (${due})`;
  if ("import" in target) {
    const mark = type === "retract" ? retraction : null;
    return [
      sql`update outage_versions set import_retraction = ${mark} where portion in (${due}) and ${isTakenBy(action)}`,
      ...replayOutages(sql`${ofPortions} and ${isTakenBy(action)}`),
    ];
  }
  // Once their mark is gone, nothing tells them from the portion's other reports that have versions.
  return [
    sql`update outage_versions set retraction = null where portion in (${due}) and ${isTakenBy(action)}`,
    ...replayOutages(ofPortions),
  ];
}

/** Whether an outage report's version is among what the retraction takes. */
export function isTakenBy({ retraction, target }: { retraction: string; target: RetractionTarget }): SQL {
  return "import" in target ? isAmong(sql`import`, target.importIds) : sql`retraction = ${retraction}`;
}

/** Records the time that the retraction holds evidence of: for the reports' notes, and as its bearing in the log. */
function noteSpans(action: Exclude<Action, { type: "delete" }>, spans: readonly HeldSpan[], isPending: SQL): SQL[] {
  const portions = sql`select portion from pending_actions where ${isPending}`;
  const own = sql`retraction = ${action.retraction} and portion in (${portions})`;
  const bearing = sql`
    update changes set (starts_at, ends_at) = (
      select r.starts_at, ${endOfBearing(sql`r.starts_at`, sql`r.held_until`)}
      from retraction_portions as r cross join portions as p on p.key = r.portion
      where r.retraction = ${action.retraction} and r.portion = changes.key)
    where id in (select seq from pending_actions where ${isPending})`;
  // The reports that an import replaced come and go with it, and may be at other times.
  const replaced = sql`
    update changes set starts_at = min(starts_at, said.first), ends_at = max(ends_at, said.last) from (
      select portion, min(starts_at) as first, max(coalesce(ends_at, ${LAST_TIME})) as last from outage_versions
      where (portion, id) in (select portion, id from outage_versions where portion in (${portions}) and ${isTakenBy(action)})
      group by portion) as said
    where id in (select seq from pending_actions where ${isPending}) and key = said.portion`;
  const bearings = "import" in action.target ? [bearing, replaced] : [bearing];
  if (action.type === "undo")
    return [...bearings, sql`update retraction_portions set starts_at = null, ends_at = null where ${own}`];
  const blockSpans = jsonRows(spans.map(({ portion, start, end, heldUntil }) => [portion, start, end, heldUntil]));
  const outageEnd = sql`coalesce(max(max(ends_at, starts_at + 1)), ${LAST_TIME})`;
  const record = sql`
    with held (key, first, last, until) as (
      select value ->> 0, value ->> 1, value ->> 2, value ->> 3 from ${blockSpans}
      union all select portion, min(starts_at), ${outageEnd}, ${outageEnd} from outage_versions
      where portion in (${portions}) and ${isTakenBy(action)} group by portion, id)
    update retraction_portions set starts_at = spans.first, ends_at = spans.last, held_until = spans.until
    from (select key, min(first) as first, max(last) as last, max(until) as until from held group by key) as spans
    where ${own} and portion = spans.key`;
  return [record, ...bearings];
}
