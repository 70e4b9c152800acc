import { sql } from "drizzle-orm";
import type { Sample } from "../../core/evidence/sample.ts";
import { valuesOver } from "../../core/terms/dated-terms.ts";
import { spanOf } from "../../core/terms/exclusion.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { datedScheduledTime } from "../../core/terms/schedule.ts";
import type { SampleSource } from "../../core/testing/stored-estimates.ts";
import { dayOf } from "../../core/time/instants.ts";
import { type Interval, subtract, toSet } from "../../core/time/intervals.ts";
import { elapsedPart } from "../../core/time/window.ts";
import { DAY_MS } from "../../core/units.ts";
import type { Store } from "../store.ts";
import { loadExclusions } from "../terms/exclusions.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import { scanDays } from "./blocks/scan.ts";

/** The first `limit` samples in the window. */
export async function listSamples(store: Store, portion: string, window: Interval, limit: number): Promise<Sample[]> {
  let samples: Sample[] = [];
  for await (const day of scanDays(store, SAMPLES, portion, window)) {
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
    days: scanDays(store, SAMPLES, portion.key, window),
    counted: subtract(scheduled, toSet(exclusions.map((exclusion) => spanOf(exclusion)))),
  };
}

export async function lastSampleBefore(store: Store, portion: string, time: number): Promise<Sample | undefined> {
  const [earlier] = await store.db.rows<{ day: number | null }>(
    sql`select max(day) as day from blocks where portion = ${portion} and kind = ${SAMPLES.kind} and day < ${dayOf(time)}`,
  );
  const window = { start: (earlier?.day ?? dayOf(time)) * DAY_MS, end: time };
  let last: Sample | undefined;
  for await (const day of scanDays(store, SAMPLES, portion, window)) last = day.at(-1) ?? last;
  return last;
}
