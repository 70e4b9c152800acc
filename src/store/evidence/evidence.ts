import { sql } from "drizzle-orm";
import { runsSuffice, sampleTimeline, toSampleRuns } from "../../core/evidence/sample-runs.ts";
import { type Evidence, needsEarliestTime } from "../../core/reports/portion-history.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Interval } from "../../core/time/intervals.ts";
import type { Placed } from "../sql.ts";
import { withKeys } from "../sql.ts";
import type { Store } from "../store.ts";
import { readRuns } from "./blocks/day-runs.ts";
import { loadDigests, selectFirstBlockTimes, withBlocksAfter } from "./blocks/digests.ts";
import { KINDS } from "./blocks/formats.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import type { FaultRow } from "./faults.ts";
import { selectFaults, selectFirstFaultTimes, settleFault } from "./faults.ts";
import { daysAround, readStretches } from "./seconds.ts";

export type FirstTime = { portion: string; time: number | null };

function earliestTimes(rows: readonly FirstTime[]): Map<string, number> {
  const earliest = new Map<string, number>();
  for (const { portion, time } of rows) {
    if (time !== null) earliest.set(portion, Math.min(time, earliest.get(portion) ?? time));
  }
  return earliest;
}

/** All three kinds of evidence, in a number of queries that does not depend on how many portions there are. */
export async function loadEvidence(
  store: Store,
  portions: ReadonlyMap<string, Portion>,
  window: Interval,
  wantsEarliestTime = needsEarliestTime,
): Promise<(key: string) => Evidence> {
  const keys = [...portions.keys()];
  const silent = [...portions.values()].filter(wantsEarliestTime).map((portion) => portion.key);
  const days = daysAround(window);
  const { digests, others } = await loadDigests<[Placed<FaultRow>, FirstTime]>(
    store,
    { keys, kinds: KINDS, ...days },
    () => [
      selectFaults(keys, window, store.meter.affordable("row") + 1),
      ...(silent.length > 0 ? [sql`${selectFirstBlockTimes(silent)} union all ${selectFirstFaultTimes(silent)}`] : []),
    ],
  );
  const [faultRows, firstRows = []] = others;
  store.meter.charge("row", faultRows.length);

  const holdOf = (key: string) => (portions.get(key) as Portion).holdMs;
  const sampleRuns = await readRuns(
    store,
    {
      format: SAMPLES,
      suffice: (runs, day) => runsSuffice(runs, holdOf(day.portion)),
      fromItems: (samples, day) => toSampleRuns(samples, holdOf(day.portion)),
    },
    digests,
  );
  const samples = new Map([...sampleRuns].map(([key, runs]) => [key, sampleTimeline(runs, holdOf(key))]));
  const endingDown = keys.filter((key) => samples.get(key)?.down.at(-1)?.end === Infinity);
  const continued = await withBlocksAfter(store, endingDown, SAMPLES.kind, days.lastDay);
  const stretches = await readStretches(store, digests, window);
  const faults = Map.groupBy(withKeys<FaultRow>(faultRows, keys), (row) => row.portion);
  const firstTimes = earliestTimes(firstRows);

  return (key) => {
    const timeline = samples.get(key) ?? { up: [], down: [], longHeld: [] };
    const lastDown = timeline.down.at(-1);
    return {
      samples: timeline,
      openSampleOutage: lastDown?.end === Infinity && !continued.has(key) ? lastDown.start : null,
      stretches: stretches.get(key) ?? [],
      faults: faults.get(key)?.map(settleFault) ?? [],
      earliestTime: firstTimes.get(key) ?? null,
    };
  };
}
