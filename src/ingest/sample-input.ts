import type { Maybe } from "../core/checks.ts";
import { checkEvidenceTime, readOwnHoldMs, type Sample } from "../core/evidence/sample.ts";
import { decideSample } from "../core/evidence/sample-test.ts";
import type { State } from "../core/evidence/timeline.ts";
import { badInput, within } from "../core/refusal.ts";
import type { TestProfile } from "../core/standards/outage-criteria.ts";
import type { MinimalTestResult } from "../core/testing/minimal-test.ts";
import type { WorkMeter } from "../core/work-meter.ts";

export interface SampleInput {
  time?: Maybe<number>;
  state?: Maybe<State>;
  profile?: Maybe<TestProfile>;
  test?: Maybe<MinimalTestResult>;
  holdSeconds?: Maybe<number>;
  untilNext?: Maybe<boolean>;
}

/** The request that brings evidence. */
export interface Arrival {
  now: number;
  meter: WorkMeter;
}

/** The rules for a sample, however it arrives. Only a lone one may leave out its time. */
export function readSample(input: SampleInput, { now, meter }: Arrival, lone: boolean): Sample {
  if (input.time == null && !lone) {
    throw badInput("time", "this is missing. In a file or a batch, every sample needs one.");
  }
  const decided = input.test || input.profile ? decide(input, meter) : null;
  const state = decided?.state ?? input.state;
  if (state == null) throw badInput("state", "this is missing.");
  return {
    time: checkEvidenceTime("time", input.time ?? now, now),
    state,
    holdMs: readOwnHoldMs(input.holdSeconds, input.untilNext),
    test: decided?.test ?? null,
  };
}

function decide({ profile, test, state }: SampleInput, meter: WorkMeter) {
  if (!profile) throw badInput("profile", "this is missing. A test needs one, such as X137_SWITCHED.");
  if (!test) throw badInput("test", "this is missing. A profile goes with the results of a test.");
  const decided = within(["test"], () => decideSample(profile, test, meter));
  if (state == null || state === decided.state) return decided;
  throw badInput("state", `${state} goes against the test, which shows ${decided.state}. Give only one of the two.`);
}
