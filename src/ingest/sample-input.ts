import type { Maybe } from "../core/checks.ts";
import { checkEvidenceTime, readOwnHoldMs, type Sample } from "../core/monitoring/sample.ts";
import type { State } from "../core/monitoring/timeline.ts";
import { badInput } from "../core/refusal.ts";

export interface SampleInput {
  time?: Maybe<number>;
  state?: Maybe<State>;
  holdSeconds?: Maybe<number>;
  untilNext?: Maybe<boolean>;
}

/** The rules for a sample, however it arrives. Only a lone one may leave out its time. */
export function readSample(input: SampleInput, now: number, lone: boolean): Sample {
  if (input.time == null && !lone)
    throw badInput("time", "this is missing. In a file or a batch, every sample needs one.");
  if (input.state == null) throw badInput("state", "this is missing.");
  return {
    time: checkEvidenceTime("time", input.time ?? now, now),
    state: input.state,
    holdMs: readOwnHoldMs(input.holdSeconds, input.untilNext),
    test: null,
  };
}
