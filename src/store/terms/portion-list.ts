import type { Access } from "../../core/access/access.ts";
import { subjectChange } from "../../core/events/subject-changes.ts";
import { type ListOptions, type ListOutcome, type PortionRow, settleList } from "../../core/terms/inventory.ts";
import { planPortionList, readPortionList } from "../../core/terms/portion-list.ts";
import { logChanges } from "../events/changes.ts";
import { revise } from "../revisions.ts";
import type { Store } from "../store.ts";
import { findPortions, upsertPortions } from "./portions.ts";

/** What a list of portions changes, stored in one transaction. `created` holds the new portions' keys. */
export async function applyPortionList(
  store: Store,
  access: Access,
  rows: readonly PortionRow[],
  options: ListOptions,
): Promise<ListOutcome> {
  const list = readPortionList(rows, access);
  return revise(store.db, "portions", async (revision) => {
    const stored = await findPortions(store, [...list.byKey.keys()]);
    const planned = planPortionList(list, stored, store.now);
    const { outcome, stores } = settleList(planned.outcome, options);
    const made = planned.portions.flatMap((portion) => subjectChange(stored.get(portion.key), portion));
    return {
      result: outcome,
      read: planned.portions.map(({ key }) => [key, stored.get(key)]),
      writes: stores ? [...upsertPortions(planned.portions, revision), ...logChanges(store, made)] : [],
    };
  });
}
