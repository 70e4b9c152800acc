import { retractedCaveat } from "../../core/evidence/retraction.ts";
import { sampleTimeline } from "../../core/evidence/sample-runs.ts";
import { type Evidence, needsEarliestTime } from "../../core/reports/portion-history.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Interval } from "../../core/time/intervals.ts";
import type { Placed } from "../sql.ts";
import { withKeys } from "../sql.ts";
import type { Store } from "../store.ts";
import { summariseAnywhere } from "./homes/gather.ts";
import type { Layout } from "./homes/layout.ts";
import { readLayout } from "./homes/layout.ts";
import { endsDownUntilNext, unpackMonths } from "./months/month-format.ts";
import type { FirstTime } from "./months/summarise.ts";
import { wantedBlocks } from "./months/summarise.ts";
import type { FaultRow } from "./outages/faults.ts";
import { selectFaults, selectFirstFaultTimes, settleFault } from "./outages/faults.ts";
import { settle } from "./retractions/pending.ts";
import type { RetractedSpan } from "./retractions/retractions.ts";
import { selectRetractedSpans } from "./retractions/retractions.ts";
import { withSamplesAfter } from "./samples.ts";
import { loadStretches, readStretches } from "./seconds.ts";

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
  const read = (layout?: Layout) => readEvidence(store, portions, window, wantsEarliestTime, layout);
  // Mostly all is in D1 and nothing is pending, so one portion's read does not wait to hear so.
  const [layout, early] = await Promise.all([
    readLayout(store),
    portions.size === 1 && store.shards.count === null && read(),
  ]);
  if (early && !layout.hasPending && !layout.isRestoring && layout.years.length === 0) return early;
  await settle(store, [...portions.keys()]);
  return read(await readLayout(store));
}

async function readEvidence(
  store: Store,
  portions: ReadonlyMap<string, Portion>,
  window: Interval,
  wantsEarliestTime: (portion: Portion) => boolean,
  layout: Layout | undefined,
): Promise<EvidenceOf> {
  const keys = [...portions.keys()];
  const silent = [...portions.values()].filter(wantsEarliestTime).map((portion) => portion.key);
  const wanted = wantedBlocks([...portions.values()], window, store.now, silent);
  store.meter.charge("query", 2);
  const [{ summary, digests }, [faultRows, retractedRows, firstFaults = []]] = await Promise.all([
    summariseAnywhere(store, wanted, layout),
    store.db.batch<[Placed<FaultRow>, Placed<RetractedSpan>, ...FirstTime[]]>([
      selectFaults(keys, window, store.meter.affordable("row") + 1),
      selectRetractedSpans(keys, window),
      ...(silent.length > 0 ? [selectFirstFaultTimes(silent)] : []),
    ]),
  ]);
  const monthsOf = (key: string) => summary.months.get(key) ?? [];
  const { lastDay } = wanted.days;
  store.meter.charge("row", faultRows.length + retractedRows.length);
  const retracted = Map.groupBy(withKeys<RetractedSpan>(retractedRows, keys), (row) => row.portion);
  const firstTimes = earliestTimes([...summary.firstTimes, ...firstFaults]);
  const continued = await withSamplesAfter(
    store,
    keys.filter((key) => endsDownUntilNext(monthsOf(key))),
    lastDay,
  );
  const stretches = digests
    ? await readStretches(store, digests, window)
    : await loadStretches(store, [...new Set(summary.withSeconds)], window);
  const faults = Map.groupBy(withKeys<FaultRow>(faultRows, keys), (row) => row.portion);

  const evidenceOf = (key: string, isKept = true): Evidence => {
    const runs = unpackMonths(monthsOf(key));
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
