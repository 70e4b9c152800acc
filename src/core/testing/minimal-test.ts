import { COUNT, checkGiven, checkLength, type Maybe } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { type Note, noteIf } from "../note.ts";
import { within } from "../refusal.ts";
import { MINIMAL_TEST, PROFILES, type ProfileRules, type TestProfile } from "../standards/outage-criteria.ts";
import { SETUP_OUTAGE_THRESHOLD } from "../standards/x137.ts";
import type { WorkMeter } from "../work-meter.ts";
import { designSprt, runSprt, type SetupOutcome, SPRT_ADVICE, type SprtBoundary } from "./sprt.ts";
import {
  type Criterion,
  decideState,
  linkCriterion,
  type StateDecision,
  sumIsAtMost,
  type TransferMeasurements,
  transferCriteria,
  unusedNotes,
} from "./state-decision.ts";

export interface PhaseOneSprt {
  z: number;
  error: number;
  boundary?: Maybe<SprtBoundary>;
}

export interface MinimalTestResult extends TransferMeasurements {
  setups?: Maybe<readonly SetupOutcome[]>;
  sprt?: Maybe<PhaseOneSprt>;
  resets?: Maybe<number>;
  resetStimuli?: Maybe<number>;
  prematureDisconnects?: Maybe<number>;
  prematureDisconnectStimuli?: Maybe<number>;
  linkUnavailableInside?: Maybe<boolean>;
}

const RESETS = ["resets", "resetStimuli"] as const;
const DISCONNECTS = ["prematureDisconnects", "prematureDisconnectStimuli"] as const;

/** The minimal tests of X.137 A.1.1, and of I.355 A.1.1 and A.1.2. */
export function minimalTest(profile: TestProfile, result: MinimalTestResult, meter: WorkMeter): StateDecision {
  const rules = PROFILES[profile];
  const { switched, packet, minimalTestClause: source } = rules;
  checkGiven(result, [...RESETS, ...DISCONNECTS], { ...COUNT, below: 2 ** 31 });
  const count = (name: string, what: string, counts: Maybe<number>[], most: number): Criterion => ({
    name,
    failsWhen: `there are ${most + 1} or more ${what}`,
    source,
    passed: sumIsAtMost(counts, most),
  });

  const { maxResets, maxDisconnects } = MINIMAL_TEST;
  const { prematureDisconnects: disconnects, prematureDisconnectStimuli: stimuli } = result;
  const setup = phaseOne(rules, result, meter);
  const ofPackets = [
    count("RESETS", "resets and reset stimuli", [result.resets, result.resetStimuli], maxResets),
    ...transferCriteria(result, source),
  ];
  const ofDisconnects = packet
    ? [count("PREMATURE_DISCONNECTS", "premature disconnects and stimuli", [disconnects, stimuli], maxDisconnects)]
    : [
        count("PREMATURE_DISCONNECT_STIMULI", "premature disconnect stimuli", [stimuli], maxDisconnects),
        count("PREMATURE_DISCONNECTS", "premature disconnects", [disconnects], maxDisconnects),
      ];
  return decideState(
    [
      ...(switched ? [setup.criterion] : []),
      ...(packet ? ofPackets : []),
      ...(switched ? ofDisconnects : []),
      linkCriterion(result.linkUnavailableInside, source),
    ],
    [
      ...(switched ? setup.notes : unusedNotes(result, ["setups", "sprt", ...DISCONNECTS])),
      ...unusedNotes(result, packet ? [] : [...RESETS, "throughputBitsPerSecond", "residualErrorRatio"]),
    ],
  );
}

function phaseOne(
  { minimalTestClause: source }: ProfileRules,
  { setups: given, sprt }: MinimalTestResult,
  meter: WorkMeter,
): { criterion: Criterion; notes: Note[] } {
  const setups = checkLength("setups", given ?? [], 0, LIMITS.listItems);
  const outcome = (failsWhen: string, passed: boolean | null, used: number) => ({
    criterion: { name: "SETUP", failsWhen, source, passed },
    notes: noteIf(setups.length > used, "EXTRA_SETUPS", `Phase I ended after ${used} set-ups; the rest do not count.`),
  });
  if (!sprt) {
    const first = setups.slice(0, MINIMAL_TEST.setups);
    const passed = first.includes("SUCCESS") ? true : first.length === MINIMAL_TEST.setups ? false : null;
    return outcome(`all ${MINIMAL_TEST.setups} set-ups fail or go wrong`, passed, MINIMAL_TEST.setups);
  }
  meter.spend(3000, SPRT_ADVICE);
  const boundary = sprt.boundary ?? (source.recommendation === "X137" ? "INCLUSIVE" : "STRICT");
  const test = within(["sprt"], () => designSprt({ ...sprt, boundary, threshold: SETUP_OUTAGE_THRESHOLD }));
  const { decision, attempts } = runSprt(test, setups, meter);
  return outcome("the SPRT decides UNAVAILABLE", decision === "CONTINUE" ? null : decision === "AVAILABLE", attempts);
}
