import { sql } from "drizzle-orm";
import type { Sample } from "../../core/evidence/sample.ts";
import { mergeSamples } from "../../core/evidence/sample.ts";
import { valuesOver } from "../../core/terms/dated-terms.ts";
import { spanOf } from "../../core/terms/exclusion.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { datedScheduledTime } from "../../core/terms/schedule.ts";
import type { SampleSource } from "../../core/testing/stored-estimates.ts";
import { dayOf, LAST_TIME, monthOfDay } from "../../core/time/instants.ts";
import { type Interval, subtract, toSet } from "../../core/time/intervals.ts";
import { elapsedPart } from "../../core/time/window.ts";
import { DAY_MS } from "../../core/units.ts";
import { jsonRows } from "../sql.ts";
import type { Store } from "../store.ts";
import { loadExclusions } from "../terms/exclusions.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import { acrossHomes } from "./homes/homes.ts";
import { settle } from "./retractions/pending.ts";
import { scanDays } from "./scan.ts";
import { readEntries } from "./wide/wide-format.ts";
import { selectWideEntries } from "./wide/wide-rows.ts";

/** The first `limit` samples in the window. */
export async function listSamples(store: Store, portion: string, window: Interval, limit: number): Promise<Sample[]> {
  let samples: Sample[] = [];
  for await (const day of scanSamples(store, portion, window)) {
    samples = samples.concat(day.slice(0, limit - samples.length));
    if (samples.length === limit) break;
  }
  return samples;
}

/** The samples of the window up to now, for an estimate. */
export async function openSampleSource(store: Store, portion: Portion, period: Interval): Promise<SampleSource> {
  const window = elapsedPart(period, store.now);
  const exclusions = (await loadExclusions(store, "portion", [portion.key], window)).get(portion.key) ?? [];
  const scheduled = datedScheduledTime(valuesOver(portion.terms, "schedule", window), store.meter);
  return {
    days: scanSamples(store, portion.key, window),
    counted: subtract(scheduled, toSet(exclusions.map((exclusion) => spanOf(exclusion)))),
  };
}

/** A portion's samples in order of time, a day at a time, those in wide rows among them. */
export async function* scanSamples(store: Store, portion: string, window: Interval): AsyncGenerator<Sample[]> {
  const inWindow = (sample: Sample) => sample.time >= window.start && sample.time < window.end;
  const unfolded = (await loadUnfolded(store, portion, dayOf(window.start), dayOf(window.end))).filter(inWindow);
  const days = [...Map.groupBy(unfolded, ({ time }) => dayOf(time))];
  for await (const samples of scanDays(store, SAMPLES, portion, window)) {
    if (!samples[0]) continue;
    const day = dayOf(samples[0].time);
    while (days[0] && days[0][0] < day) yield days.shift()?.[1] ?? [];
    yield days[0]?.[0] === day ? mergeSamples([...samples, ...(days.shift()?.[1] ?? [])]) : samples;
  }
  for (const [, samples] of days) yield samples;
}

export async function lastSampleBefore(store: Store, portion: string, time: number): Promise<Sample | undefined> {
  const unfolded = (await loadUnfolded(store, portion, 0, dayOf(time))).findLast((sample) => sample.time < time);
  const { db } = await acrossHomes(store, [portion], { firstDay: 0, lastDay: dayOf(time) });
  const earlier = await db.rows<{ day: number | null }>(
    sql`select max(day) as day from blocks where portion = ${portion} and kind = ${SAMPLES.kind} and day < ${dayOf(time)}`,
  );
  const days = earlier.flatMap(({ day }) => day ?? []);
  const window = { start: (days.length > 0 ? Math.max(...days) : dayOf(time)) * DAY_MS, end: time };
  let last: Sample | undefined;
  for await (const day of scanDays(store, SAMPLES, portion, window)) last = day.at(-1) ?? last;
  return mergeSamples([last, unfolded].filter((sample) => sample !== undefined)).at(-1);
}

/** Those of the portions that have a sample after the day. Wide rows of its own month are taken as read. */
export async function withSamplesAfter(store: Store, keys: readonly string[], day: number): Promise<Set<string>> {
  if (keys.length === 0) return new Set();
  const { db } = await acrossHomes(store, keys, { firstDay: day + 1, lastDay: dayOf(LAST_TIME) });
  const results = await db.batch<{ portion: number }[]>([
    sql`select portion from (${selectWideEntries(keys, monthOfDay(day, 1), dayOf(LAST_TIME))})`,
    sql`select wanted.key as portion from ${jsonRows(keys)} as wanted
      where exists (select 1 from blocks where portion = wanted.value and kind = ${SAMPLES.kind} and day > ${day})`,
  ]);
  return new Set(results.flat().map(({ portion }) => keys[portion] as string));
}

async function loadUnfolded(store: Store, portion: string, firstDay: number, lastDay: number): Promise<Sample[]> {
  await settle(store, [portion]);
  const { db, meter } = await acrossHomes(store, [portion], { firstDay, lastDay });
  const rows = await db.rows<{ entries: string }>(selectWideEntries([portion], firstDay, lastDay));
  const entries = rows.map((row) => row.entries).join();
  meter.charge("digestByte", entries.length);
  return mergeSamples(readEntries(entries));
}
