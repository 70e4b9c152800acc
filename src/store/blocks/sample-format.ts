import { mergeSamples, type Sample } from "../../core/monitoring/sample.ts";
import { digestSamples, type SampleRun } from "../../core/monitoring/sample-runs.ts";
import { STATES, type State } from "../../core/monitoring/timeline.ts";
import type { BlockFormat } from "./block.ts";
import { damaged } from "./bytes.ts";

const HOLD_FOLLOWS = 4;
const TEST_FOLLOWS = 8;
const FLAG_RANGE = 16;

const holdToCode = (holdMs: number) => (holdMs === Infinity ? 1 : holdMs && holdMs + 1);
const codeToHold = (code: number) => (code === 1 ? Infinity : code && code - 1);

function codeToState(code: number | undefined): State {
  const state = STATES[code ?? -1];
  if (!state) throw damaged("it holds an unknown state");
  return state;
}

/** docs/architecture.md gives the layout. */
export const SAMPLES: BlockFormat<Sample, SampleRun> = {
  kind: 0,
  merge: mergeSamples,
  lastTime: (sample) => sample.time,

  write(writer, samples, midnight) {
    let previousTime = midnight;
    let previousHoldMs = 0;
    for (const { time, state, holdMs, test } of samples) {
      const flags = STATES.indexOf(state) + (holdMs === previousHoldMs ? 0 : HOLD_FOLLOWS) + (test ? TEST_FOLLOWS : 0);
      writer.number((time - previousTime) * FLAG_RANGE + flags);
      if (flags & HOLD_FOLLOWS) writer.number(holdToCode(holdMs));
      if (test) writer.text(test);
      previousTime = time;
      previousHoldMs = holdMs;
    }
  },

  read(reader, count, midnight) {
    const samples: Sample[] = [];
    let time = midnight;
    let holdMs = 0;
    while (samples.length < count) {
      const head = reader.number();
      const flags = head % FLAG_RANGE;
      if (head < FLAG_RANGE && samples.length > 0) throw damaged("two samples in it share a time");
      time += (head - flags) / FLAG_RANGE;
      if (flags & HOLD_FOLLOWS) holdMs = codeToHold(reader.number());
      samples.push({ time, state: codeToState(flags & 3), holdMs, test: flags & TEST_FOLLOWS ? reader.text() : null });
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
