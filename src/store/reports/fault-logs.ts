import type { FaultLog } from "../../core/reports/fault-log.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { loadEvidence } from "../evidence/evidence.ts";
import type { FirstTime } from "../evidence/months/summarise.ts";
import { selectFirstFaultTimes } from "../evidence/outages/faults.ts";
import { settle } from "../evidence/retractions/pending.ts";
import type { Store } from "../store.ts";
import { loadExclusions } from "../terms/exclusions.ts";

/** What E.550 is worked out from, for each portion. */
export async function loadFaultLogs(store: Store, portions: readonly Portion[], window: Interval): Promise<FaultLog[]> {
  const byKey = new Map(portions.map((portion) => [portion.key, portion]));
  const keys = [...byKey.keys()];
  store.meter.charge("query", 2);
  await settle(store, keys);
  const [evidenceOf, exclusions, firstFaults] = await Promise.all([
    loadEvidence(store, byKey, window, (portion) => portion.monitoredFrom === null),
    loadExclusions(store, "portion", keys, window),
    store.db.rows<FirstTime>(selectFirstFaultTimes(keys)),
  ]);
  const kept = new Set(firstFaults.filter((row) => row.time !== null).map((row) => row.portion));
  return portions.map((portion) => ({
    portion,
    evidence: evidenceOf(portion.key),
    exclusions: exclusions.get(portion.key) ?? [],
    isKept: kept.has(portion.key),
  }));
}
