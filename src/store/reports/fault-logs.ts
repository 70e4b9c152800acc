import type { FaultLog } from "../../core/reports/fault-log.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { selectFirstBlockTimes } from "../evidence/blocks/digests.ts";
import { earliestTimes, type FirstTime } from "../evidence/evidence.ts";
import type { FaultRow } from "../evidence/faults.ts";
import { selectFaults, selectFirstFaultTimes, settleFault } from "../evidence/faults.ts";
import type { Store } from "../store.ts";
import { loadExclusions } from "../terms/exclusions.ts";

export async function loadFaultLogs(store: Store, portions: readonly Portion[], window: Interval): Promise<FaultLog[]> {
  const keys = [...new Set(portions.map((portion) => portion.key))];
  store.meter.charge("query", 4);
  const [[rows, firstFaults, firstBlocks], exclusions] = await Promise.all([
    store.db.batch<[FaultRow, FirstTime, FirstTime]>([
      selectFaults(keys, window, store.meter.affordable("row") + 1),
      selectFirstFaultTimes(keys),
      selectFirstBlockTimes(keys),
    ]),
    loadExclusions(store, "portion", keys, window),
  ]);
  store.meter.charge("row", rows.length);
  const faults = Map.groupBy(rows, (row) => row.portion);
  const kept = earliestTimes(firstFaults);
  const earliest = earliestTimes([...firstFaults, ...firstBlocks]);
  return portions.map((portion) => ({
    portion,
    faults: faults.get(portion.key)?.map(settleFault) ?? [],
    exclusions: exclusions.get(portion.key) ?? [],
    isKept: kept.has(portion.key),
    earliestTime: earliest.get(portion.key) ?? null,
  }));
}
