import type { Interval } from "../core/monitoring/intervals.ts";
import type { Sample } from "../core/monitoring/sample.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import { scanDays } from "./blocks/scan.ts";
import type { Store } from "./store.ts";

/** The first `limit` samples in the window. */
export async function listSamples(store: Store, portion: string, window: Interval, limit: number): Promise<Sample[]> {
  let samples: Sample[] = [];
  for await (const day of scanDays(store, SAMPLES, portion, window)) {
    samples = samples.concat(day.slice(0, limit - samples.length));
    if (samples.length === limit) break;
  }
  return samples;
}
