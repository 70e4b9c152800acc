import { mergeSeconds } from "../../../core/evidence/merge-seconds.ts";
import { clipRun, endOfRun, type SecondsRun, toStretches } from "../../../core/evidence/seconds.ts";
import type { Stretch } from "../../../core/evidence/ten-second-rule.ts";
import { SECOND_MS } from "../../../core/units.ts";
import type { BlockFormat } from "./block.ts";
import { damaged } from "./bytes.ts";

const GAP_FOLLOWS = 1;
const RATE_FOLLOWS = 2;
const FLAG_RANGE = 4;

/** docs/architecture.md gives the layout. */
export const SECONDS: BlockFormat<SecondsRun, Stretch> = {
  kind: 1,
  merge: mergeSeconds,
  lastTime: (run) => endOfRun(run) - 1,
  partIn(run, { start, end }) {
    const part = clipRun(run, { start: Math.ceil(start / SECOND_MS) * SECOND_MS, end });
    return part.seconds > 0 ? part : null;
  },

  write(writer, runs, midnight) {
    let previousEnd = midnight;
    let previousRate = 0;
    for (const run of runs) {
      const flags = (run.time > previousEnd ? GAP_FOLLOWS : 0) + (run.bitRate === previousRate ? 0 : RATE_FOLLOWS);
      writer.number(run.seconds * FLAG_RANGE + flags);
      if (flags & GAP_FOLLOWS) writer.number((run.time - previousEnd) / SECOND_MS);
      if (flags & RATE_FOLLOWS) writer.number(run.bitRate);
      writer.number(run.bitErrors);
      previousEnd = endOfRun(run);
      previousRate = run.bitRate;
    }
  },

  read(reader, count, midnight) {
    const runs: SecondsRun[] = [];
    let time = midnight;
    let bitRate = 0;
    while (runs.length < count) {
      const head = reader.number();
      const flags = head % FLAG_RANGE;
      const seconds = (head - flags) / FLAG_RANGE;
      if (flags & GAP_FOLLOWS) time += reader.number() * SECOND_MS;
      if (flags & RATE_FOLLOWS) bitRate = reader.number();
      if (seconds === 0 || bitRate === 0) throw damaged("a run in it has no length or no bit rate");
      runs.push({ time, seconds, bitErrors: reader.number(), bitRate });
      time += seconds * SECOND_MS;
    }
    return runs;
  },

  digest: (runs, midnight) =>
    toStretches(runs, true).map(({ start, end, severe, errored }) => [
      (start - midnight) / SECOND_MS,
      (end - start) / SECOND_MS,
      Number(severe),
      errored,
    ]),

  readRun: ([offset = 0, seconds = 0, severe, errored = 0], midnight) => ({
    start: midnight + offset * SECOND_MS,
    end: midnight + (offset + seconds) * SECOND_MS,
    severe: severe === 1,
    errored,
  }),
};
