import { sql } from "drizzle-orm";
import { retractedCaveat } from "../../core/evidence/retraction.ts";
import { sampleTimeline } from "../../core/evidence/sample-runs.ts";
import { type Evidence, needsEarliestTime } from "../../core/reports/portion-history.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Interval } from "../../core/time/intervals.ts";
import type { Placed } from "../sql.ts";
import { withKeys } from "../sql.ts";
import type { Store } from "../store.ts";
import { selectFirstBlockTimes } from "./blocks/digests.ts";
import { readLayout } from "./layout.ts";
import { loadBlocks } from "./load-blocks.ts";
import type { FaultRow } from "./outages/faults.ts";
import { selectFaults, selectFirstFaultTimes, settleFault } from "./outages/faults.ts";
import { settle } from "./retractions/pending.ts";
import type { RetractedSpan } from "./retractions/retractions.ts";
import { selectRetractedSpans } from "./retractions/retractions.ts";
import { withSamplesAfter } from "./samples.ts";
import { readStretches } from "./seconds.ts";

export type FirstTime = { portion: string; time: number | null };

function earliestTimes(rows: readonly FirstTime[]): Map<string, number> {
  const earliest = new Map<string, number>();
  for (const { portion, time } of rows) {
    if (time !== null) earliest.set(portion, Math.min(time, earliest.get(portion) ?? time));
  }
  return earliest;
}

/** A portion's evidence, unpacked anew at each call. What the caller keeps costs more than what it lets go at once. */
export interface EvidenceOf {
  (key: string, isKept?: boolean): Evidence;
  /** Samples were read up to this day. */
  lastDay: number;
}

/** All three kinds of evidence, in a number of queries that hardly depends on how many portions there are. */
export async function loadEvidence(
  store: Store,
  portions: ReadonlyMap<string, Portion>,
  window: Interval,
  wantsEarliestTime = needsEarliestTime,
): Promise<EvidenceOf> {
  const read = () => readEvidence(store, portions, window, wantsEarliestTime);
  // Something is seldom pending, so one portion's read does not wait to hear of it.
  const [layout, early] = await Promise.all([readLayout(store), portions.size === 1 && read()]);
  if (early && !layout.hasPending) return early;
  await settle(store, [...portions.keys()]);
  return read();
}

async function readEvidence(
  store: Store,
  portions: ReadonlyMap<string, Portion>,
  window: Interval,
  wantsEarliestTime: (portion: Portion) => boolean,
): Promise<EvidenceOf> {
  const keys = [...portions.keys()];
  const silent = [...portions.values()].filter(wantsEarliestTime).map((portion) => portion.key);
  const { samples, lastDay, secondsDigests, others } = await loadBlocks<
    [Placed<FaultRow>, Placed<RetractedSpan>, FirstTime]
  >(store, portions, window, [
    selectFaults(keys, window, store.meter.affordable("row") + 1),
    selectRetractedSpans(keys, window),
    ...(silent.length > 0 ? [sql`${selectFirstBlockTimes(silent)} union all ${selectFirstFaultTimes(silent)}`] : []),
  ]);
  const [faultRows, retractedRows, firstRows = []] = others;
  store.meter.charge("row", faultRows.length + retractedRows.length);
  const retracted = Map.groupBy(withKeys<RetractedSpan>(retractedRows, keys), (row) => row.portion);
  const firstUnfolded = silent.map((portion) => ({ portion, time: samples.unfoldedOf(portion)[0]?.time ?? null }));
  const firstTimes = earliestTimes([...firstRows, ...firstUnfolded]);
  const endingDown = keys.filter((key) => samples.endsDownUntilNext(key));
  const continued = await withSamplesAfter(store, endingDown, lastDay);
  const stretches = await readStretches(store, secondsDigests, window);
  const faults = Map.groupBy(withKeys<FaultRow>(faultRows, keys), (row) => row.portion);

  const evidenceOf = (key: string, isKept = true): Evidence => {
    const runs = samples.runsOf(key);
    store.meter.charge(isKept ? "keptRun" : "passingRun", runs.length);
    const timeline = sampleTimeline(runs, (portions.get(key) as Portion).holdMs);
    const lastDown = timeline.down.at(-1);
    return {
      samples: timeline,
      openSampleOutage: lastDown?.end === Infinity && !continued.has(key) ? lastDown.start : null,
      stretches: stretches.get(key) ?? [],
      faults: faults.get(key)?.map(settleFault) ?? [],
      earliestTime: firstTimes.get(key) ?? null,
      lastSampleTime: runs.at(-1)?.last ?? -Infinity,
      retracted: retracted.get(key)?.map((span) => retractedCaveat(key, span.retraction, span)) ?? [],
    };
  };
  return Object.assign(evidenceOf, { lastDay });
}
