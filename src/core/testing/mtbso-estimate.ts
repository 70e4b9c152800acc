import { CONFIDENCE, checkGiven, checkLength, checkRange, type Maybe, POSITIVE_HOURS } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { poissonMeanBounds } from "../math/confidence-bounds.ts";
import { type Note, noteIf } from "../note.ts";
import { mapWithin } from "../refusal.ts";
import { type Verdict, verdictOf } from "../reports/verdict.ts";
import { INTERVAL_MINUTES, MTBSO_MULTIPLE, SAMPLE_MINUTES } from "../standards/sampling.ts";
import { ratioOrNull, sum } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";

export interface TestInterval {
  available: readonly boolean[];
  sampleMinutes: number;
  followUp?: Maybe<boolean>;
}

export interface MtbsoEstimate {
  availableHours: number;
  failures: number;
  mtbsoHours: number | null;
  lowerHours: number;
  upperHours: number | null;
  verdict: Verdict;
  notes: Note[];
}

export interface MtbsoSettings {
  confidence: number;
  objectiveHours?: Maybe<number>;
  expectedMtbsoHours?: Maybe<number>;
}

export const SAMPLE_LENGTH = { atLeast: 0.01, atMost: 1440 };

/** A / F, with the two-sided chi-square bounds of a test that ends at a set time. */
export function boundedMtbso(
  availableHours: number,
  failures: number,
  settings: MtbsoSettings,
  meter: WorkMeter,
): MtbsoEstimate {
  checkGiven(settings, ["objectiveHours", "expectedMtbsoHours"], POSITIVE_HOURS);
  const mean = poissonMeanBounds(failures, checkRange("confidence", settings.confidence, CONFIDENCE), meter);
  const lowerHours = availableHours / mean.upper;
  const upperHours = ratioOrNull(availableHours, mean.lower);
  const objective = settings.objectiveHours;
  return {
    availableHours,
    failures,
    mtbsoHours: ratioOrNull(availableHours, failures),
    lowerHours,
    upperHours,
    verdict: objective ? verdictOf(lowerHours >= objective, (upperHours ?? Infinity) >= objective) : "NO_OBJECTIVE",
    notes: noteIf(failures === 0, "NO_FAILURE", "No failure was seen, so MTBSO has a lower bound only."),
  };
}

/** X.137 A.3. An interval counts up to its first failed sample; a failed follow-up adds a failure but no time. */
export function mtbsoEstimate(
  intervals: readonly TestInterval[],
  settings: MtbsoSettings,
  meter: WorkMeter,
): MtbsoEstimate {
  const tallies = mapWithin("intervals", checkLength("intervals", intervals, 0, LIMITS.planItems), tally);
  const failures = tallies.filter((each) => each.failed).length;
  const estimate = boundedMtbso(sum(tallies.map((each) => each.availableMinutes)) / 60, failures, settings, meter);

  const testedHours = sum(tallies.map((each) => each.minutes)) / 60;
  const expected = settings.expectedMtbsoHours ?? settings.objectiveHours ?? estimate.mtbsoHours;
  const counted = (code: string, breaks: (each: Tally) => boolean, what: string) => {
    const count = tallies.filter(breaks).length;
    return noteIf(count > 0, code, `${count} of ${tallies.length} intervals ${what}.`);
  };
  estimate.notes.push(
    // One that failed may have been broken off, as A.3 allows, so its length says nothing.
    ...counted(
      "INTERVAL_TOO_SHORT",
      (each) => each.clean && each.minutes < INTERVAL_MINUTES.atLeast,
      `are shorter than the ${INTERVAL_MINUTES.atLeast} minutes of X.137 A.3`,
    ),
    ...counted(
      "INTERVAL_TOO_LONG",
      (each) => each.minutes > INTERVAL_MINUTES.atMost,
      `are longer than the ${INTERVAL_MINUTES.atMost} minutes of X.137 A.3`,
    ),
    ...counted(
      "SAMPLE_LENGTH",
      ({ sampleMinutes }) => sampleMinutes < SAMPLE_MINUTES.atLeast || sampleMinutes >= SAMPLE_MINUTES.below,
      "have samples under 5 minutes or of 20 and more, against X.137 clause 4",
    ),
    ...counted(
      "BIAS_UNCORRECTED",
      (each) => each.clean && each.followUp == null,
      "passed without a follow-up sample, which leaves the estimate too high (X.137 A.3)",
    ),
    ...noteIf(
      expected === null || testedHours <= MTBSO_MULTIPLE * expected,
      "TEST_TOO_SHORT",
      `X.137 A.3 asks for over ${MTBSO_MULTIPLE} times the expected MTBSO` +
        `${expected === null ? "" : ` of ${expected} hours`}; the samples cover ${testedHours} hours.`,
    ),
  );
  return estimate;
}

type Tally = ReturnType<typeof tally>;

function tally({ available, sampleMinutes, followUp }: TestInterval) {
  checkLength("available", available, 1, LIMITS.listItems);
  checkRange("sampleMinutes", sampleMinutes, SAMPLE_LENGTH);
  const firstFailed = available.indexOf(false);
  const clean = firstFailed < 0;
  return {
    sampleMinutes,
    followUp,
    clean,
    minutes: available.length * sampleMinutes,
    availableMinutes: (clean ? available.length : firstFailed) * sampleMinutes,
    failed: clean ? followUp === false : firstFailed > 0,
  };
}
