import type { FaultLog } from "../../core/reports/fault-log.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { REPORT_ADVICE } from "../../core/time/window.ts";
import { selectFirstBlockTimes } from "../evidence/blocks/digests.ts";
import { earliestTimes, type FirstTime } from "../evidence/evidence.ts";
import { type FaultRow, selectFaults, selectFirstFaultTimes } from "../evidence/outage-reports.ts";
import { type Store, WORK } from "../store.ts";
import { loadExclusions } from "../terms/exclusions.ts";

export async function loadFaultLogs(store: Store, portions: readonly Portion[], window: Interval): Promise<FaultLog[]> {
  const keys = [...new Set(portions.map((portion) => portion.key))];
  store.meter.spend(4 * WORK.query, REPORT_ADVICE);
  const [[rows, firstFaults, firstBlocks], exclusions] = await Promise.all([
    store.db.batch<[FaultRow, FirstTime, FirstTime]>([
      selectFaults(keys, window, store.meter.affordable(WORK.row) + 1),
      selectFirstFaultTimes(keys),
      selectFirstBlockTimes(keys),
    ]),
    loadExclusions(store, "portion", keys, window),
  ]);
  store.meter.spend(rows.length * WORK.row, REPORT_ADVICE);
  const faults = Map.groupBy(rows, (row) => row.portion);
  const kept = earliestTimes(firstFaults);
  const earliest = earliestTimes([...firstFaults, ...firstBlocks]);
  return portions.map((portion) => ({
    portion,
    faults: faults.get(portion.key) ?? [],
    exclusions: exclusions.get(portion.key) ?? [],
    isKept: kept.has(portion.key),
    earliestTime: earliest.get(portion.key) ?? null,
  }));
}
