import { mergeSeconds } from "../../../core/evidence/merge-seconds.ts";
import type { OutageReport } from "../../../core/evidence/outage-report.ts";
import type { Sample } from "../../../core/evidence/sample.ts";
import { mergeSamples } from "../../../core/evidence/sample.ts";
import type { SampleRun, SampleTimeline } from "../../../core/evidence/sample-runs.ts";
import { sampleTimeline, toSampleRuns } from "../../../core/evidence/sample-runs.ts";
import type { SecondsRun } from "../../../core/evidence/seconds.ts";
import { endOfRun, toStretches } from "../../../core/evidence/seconds.ts";
import type { Stretch } from "../../../core/evidence/ten-second-rule.ts";
import { checkCount, LIMITS } from "../../../core/limits.ts";
import type { Evidence } from "../../../core/reports/portion-history.ts";
import { needsEarliestTime } from "../../../core/reports/portion-history.ts";
import type { Portion } from "../../../core/terms/portion.ts";
import { dayOf } from "../../../core/time/instants.ts";
import type { Interval } from "../../../core/time/intervals.ts";
import { intersect, subtract, union } from "../../../core/time/intervals.ts";
import { DAY_MS } from "../../../core/units.ts";
import { SECONDS } from "../../evidence/blocks/seconds-format.ts";
import { loadEvidence } from "../../evidence/evidence.ts";
import { listOutageReports } from "../../evidence/outages/outage-reports.ts";
import { lastSampleBefore, scanSamples } from "../../evidence/samples.ts";
import { scanDays } from "../../evidence/scan.ts";
import type { Store } from "../../store.ts";
import type { EvidenceReader } from "../histories.ts";
import { faultsAfter } from "./merge-reports.ts";
import type { Unstored } from "./unstored-evidence.ts";
import { samplesOn } from "./unstored-evidence.ts";

/** What `loadEvidence` would give if this evidence were stored. Only the notes that come of it may differ. */
export function withUnstored(unstored: ReadonlyMap<string, Unstored>): EvidenceReader {
  return async (store, portions, window) => {
    const storedOf = await loadEvidence(store, portions, window);
    const laid = new Map<string, Evidence>();
    for (const [key, portion] of portions) {
      const [stored, own] = [storedOf(key), unstored.get(key)];
      laid.set(key, own ? await overlay(store, portion, window, stored, own) : stored);
    }
    return (key) => laid.get(key) as Evidence;
  };
}

async function overlay(
  store: Store,
  portion: Portion,
  window: Interval,
  stored: Evidence,
  own: Unstored,
): Promise<Evidence> {
  return {
    ...stored,
    earliestTime: Math.min(stored.earliestTime ?? Infinity, own.first),
    ...(own.samplesByDay.size > 0 && { samples: await mergedSamples(store, portion, window, stored.samples, own) }),
    ...(own.seconds.length > 0 && {
      stretches: await mergedStretches(store, portion.key, stored.stretches, own.seconds),
    }),
    ...(own.outages.length > 0 && (await mergedFaults(store, portion, own.outages))),
  };
}

/**
 * A sample ends the hold of the one before it, so they are merged as samples and not as times. Nothing changes before
 * the first new day, or from the first stored sample after the last.
 */
async function mergedSamples(
  store: Store,
  { key, holdMs }: Portion,
  window: Interval,
  stored: SampleTimeline,
  own: Unstored,
): Promise<SampleTimeline> {
  const daysLeft = [...own.samplesByDay.keys()].sort((a, b) => b - a);
  const lastDay = daysLeft[0] as number;
  const reach = { start: dayOf(own.first) * DAY_MS, end: Infinity };
  const runs: SampleRun[][] = [];
  const add = (samples: Sample[]) => {
    const merged = toSampleRuns(mergeSamples(samples), holdMs);
    store.meter.charge("keptRun", merged.length);
    runs.push(merged);
  };
  const addDaysBefore = (day: number) => {
    while ((daysLeft.at(-1) ?? Infinity) < day) add(samplesOn(own, daysLeft.pop() as number));
  };
  const addStored = (samples: Sample[]) => {
    const day = dayOf((samples[0] as Sample).time);
    addDaysBefore(day);
    add(daysLeft.at(-1) === day ? [...samples, ...samplesOn(own, daysLeft.pop() as number)] : samples);
  };
  const before = await lastSampleBefore(store, key, reach.start);
  if (before) addStored([before]);
  for await (const samples of scanSamples(store, key, { start: reach.start, end: window.end })) {
    const { time } = samples[0] as Sample;
    if (dayOf(time) > lastDay) {
      reach.end = time;
      break;
    }
    addStored(samples);
  }
  addDaysBefore(Infinity);
  const merged = sampleTimeline(runs.flat(), holdMs);
  const spliced = (side: keyof SampleTimeline) =>
    union(subtract(stored[side], [reach]), intersect(merged[side], [reach]));
  return { up: spliced("up"), down: spliced("down"), longHeld: spliced("longHeld") };
}

async function mergedStretches(store: Store, key: string, stored: readonly Stretch[], sent: readonly SecondsRun[]) {
  const own = mergeSeconds(sent);
  const days = {
    start: dayOf((own[0] as SecondsRun).time) * DAY_MS,
    end: (dayOf(endOfRun(own.at(-1) as SecondsRun)) + 1) * DAY_MS,
  };
  const met = (await Array.fromAsync(scanDays(store, SECONDS, key, days))).flat();
  return [
    ...stored.filter(({ start }) => start < days.start),
    ...toStretches(mergeSeconds([...met, ...own]), true),
    ...stored.filter(({ start }) => start >= days.end),
  ];
}

/** A report may replace one at any other time, the earliest too, so all are read. */
export async function allOutageReports(store: Store, key: string) {
  const stored = await listOutageReports(store, key, {}, { after: null, limit: LIMITS.outagesPerRequest + 1 });
  checkCount(stored.length, LIMITS.outagesPerRequest, "stored outage reports");
  store.meter.charge("row", stored.length);
  return stored;
}

async function mergedFaults(store: Store, portion: Portion, sent: readonly OutageReport[]) {
  const faults = faultsAfter(await allOutageReports(store, portion.key), sent);
  const firstFault = faults.reduce((first, { start }) => Math.min(first, start), Infinity);
  if (!needsEarliestTime(portion)) return { faults };
  const earlier = { start: 0, end: firstFault };
  const firsts = [
    await scanSamples(store, portion.key, earlier).next(),
    await scanDays(store, SECONDS, portion.key, earlier).next(),
  ];
  return { faults, earliestTime: Math.min(firstFault, ...firsts.map(({ value }) => value?.[0]?.time ?? Infinity)) };
}
