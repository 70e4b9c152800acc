import { checkLength, checkRange } from "../checks.ts";
import type { Dependability } from "../design/dependability.ts";
import type { Sample } from "../evidence/sample.ts";
import { LIMITS } from "../limits.ts";
import { noteIf } from "../note.ts";
import { badInput, mapWithin } from "../refusal.ts";
import { formatTime } from "../time/instants.ts";
import { contains, type Interval, type IntervalSet } from "../time/intervals.ts";
import { checkOrder, MAX_WINDOW_MS } from "../time/window.ts";
import { HOUR_MS, MINUTE_MS } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import { type AvailabilityEstimate, availabilityEstimate } from "./availability-estimate.ts";
import {
  type MtbsoEstimate,
  type MtbsoSettings,
  mtbsoEstimate,
  SAMPLE_LENGTH,
  type TestInterval,
} from "./mtbso-estimate.ts";
import { spacingNotes } from "./samples-needed.ts";

/** A portion's samples in order of time, and the time in which they count: scheduled, and in no exclusion. */
export interface SampleSource {
  days: AsyncIterable<readonly Sample[]>;
  counted: IntervalSet;
}

/** A test may be stamped this share of its length early, as by a clock that is a little fast. */
const EARLY_SHARE = 0.1;

/** A sender of changes picks its times by the state, so its samples are no fair draw. */
const isChange = (sample: Sample) => sample.holdMs === Infinity;
const counts = (sample: Sample, counted: IntervalSet) =>
  sample.state !== "UNKNOWN" && !isChange(sample) && contains(counted, sample.time);

/** X.137 A.2: the first sample that counts, then each next one that is far enough from the last taken. */
export async function storedAvailabilityEstimate(
  { days, counted }: SampleSource,
  { minSpacingHours, confidence }: { minSpacingHours: number; confidence: number },
  objective: Dependability | null,
  meter: WorkMeter,
): Promise<AvailabilityEstimate> {
  const spacingMs = Math.round(checkRange("minSpacingHours", minSpacingHours, { atLeast: 0, atMost: 1e6 }) * HOUR_MS);
  let [samples, failed, nextTime] = [0, 0, -Infinity];
  let hasChanges = false;
  for await (const day of days) {
    hasChanges ||= day.some(isChange);
    for (const sample of day) {
      if (sample.time < nextTime || !counts(sample, counted)) continue;
      samples++;
      if (sample.state === "UNAVAILABLE") failed++;
      nextTime = sample.time + spacingMs;
    }
  }
  const estimate = availabilityEstimate({ samples, failed, confidence }, objective, meter);
  const message = "Samples that hold until the next mark changes, and would bias the estimate. Use a report for those.";
  return {
    ...estimate,
    notes: [...estimate.notes, ...spacingNotes(minSpacingHours), ...noteIf(hasChanges, "CHANGES_LEFT_OUT", message)],
  };
}

/** The intervals of an A.3 plan, each cut into slots of one test, with one more for the follow-up. */
export interface SlottedPlan {
  intervals: { start: number; slots: number }[];
  sampleMinutes: number;
  slotMs: number;
  /** From the first interval's start to the last one's end. */
  span: Interval;
  /** The same with room for a sample that is early, and for the follow-up. */
  window: Interval;
}

export function readSlottedPlan(given: readonly Interval[], sampleMinutes: number, meter: WorkMeter): SlottedPlan {
  const slotMs = Math.round(checkRange("sampleMinutes", sampleMinutes, SAMPLE_LENGTH) * MINUTE_MS);
  const intervals = mapWithin("intervals", checkLength("intervals", given, 1, LIMITS.planItems), ({ start, end }) => {
    checkOrder(start, end, ["start", "end"]);
    const slots = Math.floor((end - start) / slotMs);
    if (slots >= 1 && slots <= LIMITS.listItems) return { start, end, slots };
    throw badInput([], `it has room for ${slots} samples; it must have from 1 to ${LIMITS.listItems}.`);
  }).sort((a, b) => a.start - b.start);
  for (const [index, { start, slots }] of intervals.entries()) {
    meter.spend(50 * slots, "Give fewer or shorter intervals.");
    if (start < (intervals[index - 1]?.end ?? start)) {
      throw badInput("intervals", `two overlap at ${formatTime(start)}. X.137 A.3 needs disjoint ones.`);
    }
  }
  const early = Math.floor(slotMs * EARLY_SHARE);
  const span = { start: intervals[0]?.start ?? 0, end: intervals.at(-1)?.end ?? 0 };
  const window = { start: span.start - early, end: span.end + slotMs };
  if (window.end - window.start > MAX_WINDOW_MS)
    throw badInput("intervals", `they span over ${LIMITS.windowYears} years.`);
  return {
    intervals: intervals.map(({ start, slots }) => ({ start: start - early, slots })),
    sampleMinutes,
    slotMs,
    span,
    window,
  };
}

/**
 * The MTBSO of X.137 A.3 from stored samples. A slot fails if any sample in it does. An interval's time counts up to
 * its first slot without a sample, but that gap does not hide a failure that comes next.
 */
export async function storedMtbsoEstimate(
  { days, counted }: SampleSource,
  { intervals, sampleMinutes, slotMs }: SlottedPlan,
  settings: MtbsoSettings,
  meter: WorkMeter,
): Promise<MtbsoEstimate> {
  const results = intervals.map((each) => ({ ...each, passed: new Array<boolean | null>(each.slots + 1).fill(null) }));
  let first = 0;
  for await (const day of days) {
    for (const sample of day) {
      // A follow-up may share its slot with the start of the next interval.
      for (let i = first; (results[i]?.start ?? Infinity) <= sample.time; i++) {
        const { start, slots, passed } = results[i] as (typeof results)[number];
        const slot = Math.floor((sample.time - start) / slotMs);
        if (slot > slots) first = i + 1;
        else if (counts(sample, counted)) passed[slot] = passed[slot] !== false && sample.state === "AVAILABLE";
      }
    }
  }
  const tested = results.map(({ slots, passed }): TestInterval & { brokenOff: boolean } => {
    const missing = passed.indexOf(null);
    const available = passed.slice(0, missing < 0 ? slots : missing) as boolean[];
    const failsNext = passed.slice(available.length).find((each) => each !== null) === false;
    const brokenOff = available.length < slots && !available.includes(false);
    return { available, sampleMinutes, followUp: missing < 0 ? passed[slots] : failsNext ? false : null, brokenOff };
  });
  const estimate = mtbsoEstimate(
    tested.filter((interval) => interval.available.length > 0),
    settings,
    meter,
  );
  const broken = tested.filter((interval) => interval.brokenOff).length;
  const message = `${broken} of ${tested.length} intervals lack a sample that counts, and are used only up to there.`;
  return { ...estimate, notes: [...estimate.notes, ...noteIf(broken > 0, "SAMPLES_MISSING", message)] };
}
