import { COUNT, checkGiven, checkLength, type Maybe } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { type Note, noteIf } from "../note.ts";
import { badInput, within } from "../refusal.ts";
import { MINIMAL_TEST, PROFILES, type TestProfile } from "../standards/outage-criteria.ts";
import type { Source } from "../standards/source.ts";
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
  setupsAfterStimulus?: Maybe<readonly SetupOutcome[]>;
  sprt?: Maybe<PhaseOneSprt>;
  resets?: Maybe<number>;
  resetStimuli?: Maybe<number>;
  prematureDisconnects?: Maybe<number>;
  prematureDisconnectStimuli?: Maybe<number>;
  linkUnavailableInside?: Maybe<boolean>;
}

interface Judged {
  criteria: Criterion[];
  notes: Note[];
}

/** Each run of Phase I, by the field that holds its attempts. */
const PHASE_ONE = {
  setups: { name: "SETUP", title: "Phase I", when: "" },
  setupsAfterStimulus: { name: "SETUP_AFTER_STIMULUS", title: "The second Phase I", when: " after a stimulus" },
};
const RESETS = ["resets", "resetStimuli"] as const;
const DISCONNECTS = ["prematureDisconnects", "prematureDisconnectStimuli"] as const;
const TRANSFER = ["throughputBitsPerSecond", "residualErrorRatio"] as const;
const PHASE_TWO = [...RESETS, ...TRANSFER, ...DISCONNECTS, "setupsAfterStimulus", "linkUnavailableInside"] as const;

/** The state that one minimal test shows (X.137 A.1.1; I.355 A.1.1, A.1.2). */
export function minimalTest(profile: TestProfile, result: MinimalTestResult, meter: WorkMeter): StateDecision {
  const { switched, packet, setupsOnly, minimalTestClause: source } = PROFILES[profile];
  checkGiven(result, [...RESETS, ...DISCONNECTS], { ...COUNT, below: 2 ** 31 });
  const count = (name: string, what: string, counts: Maybe<number>[], most: number): Criterion => ({
    name,
    failsWhen: `there are ${most + 1} or more ${what}`,
    source,
    passed: sumIsAtMost(counts, most),
  });

  const { maxResets, maxDisconnects } = MINIMAL_TEST;
  const { prematureDisconnects: disconnects, prematureDisconnectStimuli: stimuli } = result;
  const setup = phaseOne("setups", result, source, meter);
  if (setupsOnly) return decideState(setup.criteria, [...setup.notes, ...unusedNotes(result, PHASE_TWO)]);
  const again = packet
    ? { criteria: [], notes: unusedNotes(result, ["setupsAfterStimulus"]) }
    : returnToPhaseOne(result, source, meter);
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
      ...(switched ? setup.criteria : []),
      ...again.criteria,
      ...(packet ? ofPackets : []),
      ...(switched ? ofDisconnects : []),
      linkCriterion(result.linkUnavailableInside, source),
    ],
    [
      ...(switched ? setup.notes : unusedNotes(result, ["setups", "sprt", ...DISCONNECTS])),
      ...again.notes,
      ...unusedNotes(result, packet ? [] : [...RESETS, ...TRANSFER]),
    ],
  );
}

/** I.355 A.1.2: the first SES stimulus ends the call and starts Phase I afresh, where the test can fail again. */
function returnToPhaseOne(result: MinimalTestResult, source: Source, meter: WorkMeter): Judged {
  const { setupsAfterStimulus: setups, prematureDisconnectStimuli: stimuli } = result;
  if (setups?.length && stimuli === 0) {
    throw badInput(
      "setupsAfterStimulus",
      "these follow a stimulus (I.355 A.1.2), but prematureDisconnectStimuli is 0.",
    );
  }
  if (setups && (setups.length > 0 || stimuli === 1)) return phaseOne("setupsAfterStimulus", result, source, meter);
  const message =
    "I.355 A.1.2 returns to Phase I after a stimulus. Without setupsAfterStimulus, that is taken to pass.";
  return { criteria: [], notes: noteIf(stimuli === 1, "RETURN_TO_PHASE_ONE_ASSUMED", message) };
}

/** One run of Phase I, judged by its first four attempts or by the SPRT. */
function phaseOne(field: keyof typeof PHASE_ONE, result: MinimalTestResult, source: Source, meter: WorkMeter): Judged {
  const { name, title, when } = PHASE_ONE[field];
  const { sprt } = result;
  const setups = checkLength(field, result[field] ?? [], 0, LIMITS.listItems);
  const outcome = (failsWhen: string, passed: boolean | null, used: number) => ({
    criteria: [{ name, failsWhen: failsWhen + when, source, passed }],
    notes: noteIf(setups.length > used, "EXTRA_SETUPS", `${title} ended after ${used} set-ups; the rest do not count.`),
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
