import { CONFIDENCE, COUNT, checkGiven, checkLength, checkRange, type Maybe, POSITIVE_HOURS } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { ESTIMATE_ADVICE, poissonMeanBounds } from "../math/confidence-bounds.ts";
import { exact, type Fraction, toNumber, ZERO } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { badInput, mapWithin } from "../refusal.ts";
import type { Verdict } from "../reports/verdict.ts";
import { verdictOf } from "../reports/verdict.ts";
import { INTERVAL_MINUTES, MTBSO_MULTIPLE, SAMPLE_MINUTES } from "../standards/sampling.ts";
import { ratioOrNull } from "../units.ts";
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

/** MTBSO as A / F, with the two-sided chi-square bounds of a test that ends at a set time. */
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

/**
 * MTBSO from intervals of samples (X.137 A.3). An interval counts up to its first failed sample; a failed follow-up
 * adds a failure but no time.
 */
export function mtbsoEstimate(
  intervals: readonly TestInterval[],
  settings: MtbsoSettings,
  meter: WorkMeter,
): MtbsoEstimate {
  checkLength("intervals", intervals, 0, LIMITS.planItems);
  meter.spend(500 * intervals.length, ESTIMATE_ADVICE);
  const tallies = mapWithin("intervals", intervals, tally);
  const hoursOf = (field: "minutes" | "availableMinutes") =>
    tallies.reduce((total, each) => total.add(each[field]), ZERO).div(60);
  const available = hoursOf("availableMinutes");
  const failures = tallies.filter((each) => each.failed).length;
  const estimate = boundedMtbso(toNumber(available), failures, settings, meter);

  const counted = (code: string, breaks: (each: Tally) => boolean, what: string) => {
    const count = tallies.filter(breaks).length;
    return noteIf(count > 0, code, `${count} of ${tallies.length} intervals ${what}.`);
  };
  estimate.notes.push(
    // One that failed may have been broken off, as A.3 allows, so its length says nothing.
    ...counted(
      "INTERVAL_TOO_SHORT",
      (each) => each.clean && each.minutes.lt(INTERVAL_MINUTES.atLeast),
      `are shorter than the ${INTERVAL_MINUTES.atLeast} minutes of X.137 A.3`,
    ),
    ...counted(
      "INTERVAL_TOO_LONG",
      (each) => each.minutes.gt(INTERVAL_MINUTES.atMost),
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
    ...testLengthNotes(hoursOf("minutes"), available, failures, settings),
  );
  return estimate;
}

/** MTBSO from the counters A and F of X.137 A.3 and I.355 A.3. A is all that is known of the time tested. */
export function mtbsoFromCounters(
  { availableHours, failures }: { availableHours: number; failures: number },
  settings: MtbsoSettings,
  meter: WorkMeter,
): MtbsoEstimate {
  const available = exact(checkRange("availableHours", availableHours, { ...POSITIVE_HOURS, orZero: true }));
  if (checkRange("failures", failures, COUNT) > 0 && availableHours === 0) {
    throw badInput("failures", "X.137 A.3 counts a failure only after available time, but availableHours is 0.");
  }
  const estimate = boundedMtbso(availableHours, failures, settings, meter);
  estimate.notes.push(...testLengthNotes(available, available, failures, settings));
  return estimate;
}

/** A note unless the hours tested exceed three times the MTBSO expected: as given, else the objective, else A / F. */
function testLengthNotes(tested: Fraction, available: Fraction, failures: number, settings: MtbsoSettings): Note[] {
  const given = settings.expectedMtbsoHours ?? settings.objectiveHours;
  const expected = given != null ? exact(given) : failures > 0 ? available.div(failures) : null;
  return noteIf(
    expected === null || tested.lte(expected.mul(MTBSO_MULTIPLE)),
    "TEST_TOO_SHORT",
    `X.137 A.3 asks for over ${MTBSO_MULTIPLE} times the expected MTBSO` +
      `${expected === null ? "" : ` of ${toNumber(expected)} hours`}; the samples cover ${toNumber(tested)} hours.`,
  );
}

type Tally = ReturnType<typeof tally>;

function tally({ available, sampleMinutes, followUp }: TestInterval) {
  checkLength("available", available, 1, LIMITS.listItems);
  const length = exact(checkRange("sampleMinutes", sampleMinutes, SAMPLE_LENGTH));
  const firstFailed = available.indexOf(false);
  const clean = firstFailed < 0;
  return {
    sampleMinutes,
    followUp,
    clean,
    minutes: length.mul(available.length),
    availableMinutes: length.mul(clean ? available.length : firstFailed),
    failed: clean ? followUp === false : firstFailed > 0,
  };
}
