import { type Status, statusAtEnd } from "../../core/reports/status.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { DAY_MS } from "../../core/units.ts";
import type { Store } from "../store.ts";
import { loadHistories, portionsBehind } from "./histories.ts";

/** Most states changed lately, so the search for a change widens in steps. */
const LOOK_BACK_DAYS = [40, Infinity];

/** The state now. It has its last change only if that was within about a day. */
export function loadStatuses(store: Store, subjects: readonly (Portion | Service)[]): Promise<Status[]> {
  return statusesSince(store, subjects, store.now - DAY_MS);
}

/** The last change of each subject's state, however long ago; null if there was never one. */
export async function loadLastChanges(store: Store, subjects: readonly (Portion | Service)[]) {
  const changes = new Map<Portion | Service, Status["change"]>();
  for (const days of LOOK_BACK_DAYS) {
    const sought = subjects.filter((subject) => !changes.get(subject));
    if (sought.length === 0) break;
    const statuses = await statusesSince(store, sought, Math.max(store.now - days * DAY_MS, -1));
    for (const [index, subject] of sought.entries()) changes.set(subject, statuses[index]?.change ?? null);
  }
  return subjects.map((subject) => changes.get(subject) ?? null);
}

async function statusesSince(store: Store, subjects: readonly (Portion | Service)[], start: number): Promise<Status[]> {
  if (subjects.length === 0) return [];
  // One millisecond more, for a sample that is stamped with this very instant.
  const window = { start, end: store.now + 1 };
  const portions = await portionsBehind(store, subjects, window);
  const historyOf = await loadHistories({ ...store, now: window.end }, subjects, portions, window);
  return subjects.map((subject) => statusAtEnd(historyOf(subject, false), window));
}
