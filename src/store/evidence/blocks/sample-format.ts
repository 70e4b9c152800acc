import { mergeSamples, type Sample } from "../../../core/evidence/sample.ts";
import { digestSamples, type SampleRun } from "../../../core/evidence/sample-runs.ts";
import { STATES, type State } from "../../../core/evidence/timeline.ts";
import type { BlockFormat } from "./block.ts";
import { damaged } from "./bytes.ts";

const FLAGS_FOLLOW = 1;
const GAP_SHRINKS = 2;
const HEAD_RANGE = 4;
const HOLD_FOLLOWS = 4;
const TEST_FOLLOWS = 8;
const TEST_REPEATS = 16;
/** A longer test is written out each time, so that a small block cannot stand for a great deal of text. */
const LONGEST_REPEATED_TEST = 400;

export const holdToCode = (holdMs: number) => (holdMs === Infinity ? 1 : holdMs && holdMs + 1);
export const codeToHold = (code: number) => (code === 1 ? Infinity : code && code - 1);

export function codeToState(code: number | undefined): State {
  const state = STATES[code ?? -1];
  if (!state) throw damaged("it holds an unknown state");
  return state;
}

/** docs/architecture.md gives the layout. */
export const SAMPLES: BlockFormat<Sample, SampleRun> = {
  kind: 0,
  versionFor: (samples) => (samples.some(({ test }) => test) ? 2 : 1),
  merge: mergeSamples,
  lastTime: (sample) => sample.time,
  partIn: (sample, { start, end }) => (sample.time >= start && sample.time < end ? sample : null),

  // Probes keep a steady pace, so the change in the gap is a far smaller number than the gap.
  write(writer, samples, midnight) {
    let previous: Omit<Sample, "test"> = { time: midnight, state: "AVAILABLE", holdMs: 0 };
    let previousGap = 0;
    let lastTest = "";
    for (const sample of samples) {
      const { time, state, holdMs, test } = sample;
      const change = time - previous.time - previousGap;
      const testFlag = !test
        ? 0
        : test === lastTest && test.length <= LONGEST_REPEATED_TEST
          ? TEST_REPEATS
          : TEST_FOLLOWS;
      const extras = (holdMs === previous.holdMs ? 0 : HOLD_FOLLOWS) + testFlag;
      const hasFlags = extras > 0 || state !== previous.state;
      writer.number(Math.abs(change) * HEAD_RANGE + (change < 0 ? GAP_SHRINKS : 0) + (hasFlags ? FLAGS_FOLLOW : 0));
      if (hasFlags) writer.number(STATES.indexOf(state) + extras);
      if (extras & HOLD_FOLLOWS) writer.number(holdToCode(holdMs));
      if (test && testFlag === TEST_FOLLOWS) writer.text(test);
      lastTest = test ?? lastTest;
      previousGap += change;
      previous = sample;
    }
  },

  read(reader, count, midnight) {
    const samples: Sample[] = [];
    let [time, gap, holdMs] = [midnight, 0, 0];
    let state: State = "AVAILABLE";
    let test: string | null = null;
    while (samples.length < count) {
      const head = reader.number();
      gap += Math.floor(head / HEAD_RANGE) * (head & GAP_SHRINKS ? -1 : 1);
      if (gap < Math.min(1, samples.length)) throw damaged("its samples are out of order");
      time += gap;
      const flags = head & FLAGS_FOLLOW ? reader.number() : 0;
      if (head & FLAGS_FOLLOW) state = codeToState(flags & 3);
      if (flags & HOLD_FOLLOWS) holdMs = codeToHold(reader.number());
      if (flags & TEST_FOLLOWS) test = reader.text();
      samples.push({ time, state, holdMs, test: flags & (TEST_FOLLOWS | TEST_REPEATS) ? test : null });
    }
    return samples;
  },

  digest: (samples, midnight) =>
    digestSamples(samples).map((run) => [
      run.first - midnight,
      run.last - run.first,
      STATES.indexOf(run.state),
      holdToCode(run.holdMs),
      run.widestGapMs,
    ]),

  readRun: ([offset = 0, length = 0, state, hold = 0, widestGapMs = 0], midnight) => ({
    first: midnight + offset,
    last: midnight + offset + length,
    state: codeToState(state),
    holdMs: codeToHold(hold),
    widestGapMs,
  }),
};
