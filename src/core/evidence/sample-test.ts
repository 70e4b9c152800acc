import type { TestProfile } from "../standards/outage-criteria.ts";
import { type MinimalTestResult, minimalTest } from "../testing/minimal-test.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { State } from "./timeline.ts";

/** The raw results behind a sample, and why it failed if it did. */
export interface SampleTest extends MinimalTestResult {
  profile: TestProfile;
  failedCriteria: string[];
}

/** The only keys that are stored, in a fixed order, so that equal tests are equal text. */
const STORED_KEYS = [
  ...["profile", "failedCriteria", "setups", "sprt", "z", "error", "boundary", "resets", "resetStimuli"],
  ...["throughputBitsPerSecond", "residualErrorRatio", "prematureDisconnects", "prematureDisconnectStimuli"],
  ...["linkUnavailableInside", "setupsAfterStimulus"],
];

/** Decides the state on arrival, so that a later reading of the criteria cannot change the past. */
export function decideSample(
  profile: TestProfile,
  result: MinimalTestResult,
  meter: WorkMeter,
): { state: State; test: string } {
  const { state, criteria } = minimalTest(profile, result, meter);
  const failedCriteria = criteria.filter((criterion) => criterion.passed === false).map((criterion) => criterion.name);
  const sprt = result.sprt && withoutNulls(result.sprt);
  return { state, test: JSON.stringify(withoutNulls({ ...result, sprt, profile, failedCriteria }), STORED_KEYS) };
}

export function parseSampleTest(text: string): SampleTest {
  return JSON.parse(text);
}

function withoutNulls(values: object): object {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value != null));
}
