import { append, type Interval, type IntervalSet } from "../time/intervals.ts";
import { DAY_MS } from "../units.ts";
import { DEFAULT_HOLD_MS, type Sample } from "./sample.ts";
import type { State, Timeline } from "./timeline.ts";

/** Neighbouring samples with one state and one own hold. */
export interface SampleRun {
  first: number;
  last: number;
  state: State;
  holdMs: number;
  widestGapMs: number;
}

export interface SampleTimeline extends Timeline {
  /** From each available `untilNext` sample to the next one, where that is over `STALE_AFTER_MS` later. */
  longHeld: IntervalSet;
}

/** A sender of changes may be silent for weeks while all is well. After this long it may as well be dead. */
export const STALE_AFTER_MS = 30 * DAY_MS;
const OUTLYING_GAPS = 16;

/** Groups merged samples. One with a hold of its own always reaches the next in its run. */
export function toSampleRuns(samples: readonly Sample[], portionHoldMs: number): SampleRun[] {
  const runs: SampleRun[] = [];
  let run: SampleRun | undefined;
  for (const { time, state, holdMs } of samples) {
    if (run?.state === state && run.holdMs === holdMs && time - run.last <= (holdMs || portionHoldMs)) {
      run.widestGapMs = Math.max(run.widestGapMs, time - run.last);
      run.last = time;
    } else {
      run = { first: time, last: time, state, holdMs, widestGapMs: 0 };
      runs.push(run);
    }
  }
  return runs;
}

/**
 * Runs for a digest, which is made without knowing the portion's hold, as that may change. Breaking them at the
 * few gaps that stand out lets them answer for any hold that covers the usual spacing.
 */
export function digestSamples(samples: readonly Sample[]): SampleRun[] {
  const gaps = new Int32Array(samples.length - 1);
  let [narrowest, widest] = [Infinity, 0];
  for (let i = 0; i < gaps.length; i++) {
    const gap = (samples[i + 1] as Sample).time - (samples[i] as Sample).time;
    gaps[i] = gap;
    narrowest = Math.min(narrowest, gap);
    widest = Math.max(widest, gap);
  }
  // Where no gap stands out, any of them is the usual one.
  if (widest > 1.5 * narrowest) gaps.sort();
  const usualGap = Math.max(1.5 * (gaps[gaps.length >> 1] ?? 0), gaps.at(-1 - OUTLYING_GAPS) ?? 0);
  return toSampleRuns(samples, Math.min(usualGap, DEFAULT_HOLD_MS));
}

/** False if some run hides a gap that the hold does not cover. */
export function runsSuffice(runs: readonly SampleRun[], portionHoldMs: number): boolean {
  return runs.every((run) => run.widestGapMs <= (run.holdMs || portionHoldMs));
}

/**
 * Fewer runs with the same timeline under this hold. One that reaches the next becomes a single sample that holds
 * just that long. The last stays as it is, since more may follow it.
 */
export function condenseRuns(runs: readonly SampleRun[], portionHoldMs: number): SampleRun[] {
  const condensed: SampleRun[] = [];
  let open: SampleRun | undefined;
  for (const [index, run] of runs.entries()) {
    const next = runs[index + 1];
    const reach = run.holdMs === Infinity ? STALE_AFTER_MS : run.holdMs || portionHoldMs;
    if (!next || next.first - run.last > reach) {
      condensed.push(run);
      open = undefined;
      continue;
    }
    if (open?.state !== run.state) {
      open = { first: run.first, last: run.first, state: run.state, holdMs: 0, widestGapMs: 0 };
      condensed.push(open);
    }
    open.holdMs = next.first - open.first;
  }
  return condensed;
}

/** A sample holds until the next one or until its hold runs out, whichever is first. */
export function sampleTimeline(runs: Iterable<SampleRun>, portionHoldMs: number): SampleTimeline {
  const up: Interval[] = [];
  const down: Interval[] = [];
  const longHeld: Interval[] = [];
  const close = ({ first, last, state, holdMs }: SampleRun, nextTime: number) => {
    if (state === "UNKNOWN") return;
    if (state === "AVAILABLE" && holdMs === Infinity && nextTime - last > STALE_AFTER_MS) {
      longHeld.push({ start: last, end: nextTime });
    }
    append(state === "AVAILABLE" ? up : down, {
      start: first,
      end: Math.min(last + (holdMs || portionHoldMs), nextTime),
    });
  };
  let previous: SampleRun | undefined;
  for (const run of runs) {
    if (previous) close(previous, run.first);
    previous = run;
  }
  if (previous) close(previous, Infinity);
  return { up, down, longHeld };
}
