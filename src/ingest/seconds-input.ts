import { checkLength, type Maybe } from "../core/checks.ts";
import { bitRateNotes, readBitRate } from "../core/design/digital-channel.ts";
import type { EvidenceSink } from "../core/evidence/evidence-sink.ts";
import { checkEvidenceTime } from "../core/evidence/sample.ts";
import { checkSeries, toSecondsRuns } from "../core/evidence/seconds.ts";
import { LIMITS } from "../core/limits.ts";
import { type Note, note } from "../core/note.ts";
import { DEFAULT_BIT_RATE, PRIMARY_RATE } from "../core/standards/g821.ts";
import { SECOND_MS } from "../core/units.ts";

export interface SecondsInput {
  start: number;
  bitErrors: readonly number[];
  bitRate?: Maybe<number>;
}

const START_ROUNDED = note("START_ROUNDED", "Seconds are kept on whole seconds of UTC, so a start was rounded down.");

/** The rules for a series of seconds, however it arrives. It adds all of the series or none, and gives any caveats. */
export function addSeries(sink: EvidenceSink, portion: string, input: SecondsInput, now: number): Note[] {
  const { bitErrors } = input;
  const bitRate = readBitRate(input.bitRate ?? DEFAULT_BIT_RATE);
  const start = Math.floor(checkEvidenceTime("start", input.start, now) / SECOND_MS) * SECOND_MS;
  checkSeries(checkLength("bitErrors", bitErrors, 1, LIMITS.secondsPerRequest), bitRate);
  checkEvidenceTime(["bitErrors", bitErrors.length - 1], start + (bitErrors.length - 1) * SECOND_MS, now);
  for (const run of toSecondsRuns(start, bitErrors, bitRate)) sink.addSeconds(portion, run);
  return [...(start === input.start ? [] : [START_ROUNDED]), ...(bitRate < PRIMARY_RATE ? [] : bitRateNotes(bitRate))];
}
