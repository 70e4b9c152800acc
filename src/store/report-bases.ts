import { readObjective } from "../core/design/portion-objective.ts";
import type { Interval } from "../core/monitoring/intervals.ts";
import type { Portion } from "../core/monitoring/portion.ts";
import type { ObservedTimeline } from "../core/monitoring/portion-timeline.ts";
import type { ReportBasis } from "../core/monitoring/report.ts";
import { elapsedPart } from "../core/monitoring/window.ts";
import type { Store } from "./store.ts";
import { loadTimelines } from "./timelines.ts";

/** All that reports on these portions need, for any period inside the window. */
export async function loadReportBases(
  store: Store,
  portions: readonly Portion[],
  window: Interval,
): Promise<ReportBasis[]> {
  const timelines = await loadTimelines(store, portions, elapsedPart(window, store.now));
  return portions.map((portion) => ({
    timeline: timelines.get(portion.key) as ObservedTimeline,
    objective: portion.objective && readObjective(portion.objective),
    now: store.now,
  }));
}
