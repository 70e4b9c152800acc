import { checkGiven, checkLength, checkRange, type Maybe, PROBABILITY } from "../checks.ts";
import { mapWithin } from "../refusal.ts";
import { PACKET_THRESHOLDS, PROFILES, type TestProfile } from "../standards/outage-criteria.ts";
import { SETUP_OUTAGE_THRESHOLD } from "../standards/x137.ts";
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

export interface DecisionParameters extends TransferMeasurements {
  setupFailureProbability?: Maybe<number>;
  setupErrorProbability?: Maybe<number>;
  resetProbability?: Maybe<number>;
  resetStimulusProbabilities?: Maybe<readonly number[]>;
  prematureDisconnectProbability?: Maybe<number>;
  prematureDisconnectStimulusProbabilities?: Maybe<readonly number[]>;
  linkUnavailableInside?: Maybe<boolean>;
}

const SWITCHED = ["setupFailureProbability", "setupErrorProbability", "prematureDisconnectProbability"] as const;
const PACKET = ["throughputBitsPerSecond", "residualErrorRatio", "resetProbability"] as const;

/** The state that measured parameters show, by the availability function (X.137 clause 4; I.355 2.1, 3.1). */
export function availabilityState(profile: TestProfile, measured: DecisionParameters): StateDecision {
  const { switched, packet, setupsOnly, maxDisconnectProbability, table, linkClause } = PROFILES[profile];
  checkGiven(measured, [...SWITCHED, "resetProbability"], PROBABILITY);
  const criterion = (name: string, terms: string, values: Maybe<number>[], limit: number): Criterion => ({
    name,
    failsWhen: `${terms} is above ${limit}`,
    source: table,
    passed: sumIsAtMost(values, limit),
  });

  const setups = [measured.setupFailureProbability, measured.setupErrorProbability];
  const setup = criterion("SETUP", "cfp + cep", setups, SETUP_OUTAGE_THRESHOLD);
  if (setupsOnly) {
    const fields = Object.keys(measured) as (keyof DecisionParameters)[];
    return decideState(
      [setup],
      unusedNotes(
        measured,
        fields.filter((field) => !field.startsWith("setup")),
      ),
    );
  }
  const resets = [measured.resetProbability, ...bothEnds(measured, "resetStimulusProbabilities")];
  const disconnects = [
    measured.prematureDisconnectProbability,
    ...bothEnds(measured, "prematureDisconnectStimulusProbabilities"),
  ];
  const ofCalls = [
    setup,
    criterion("PREMATURE_DISCONNECTS", "pdsp1 + pdp + pdsp2", disconnects, maxDisconnectProbability),
  ];
  const ofPackets = [
    ...transferCriteria(measured, table),
    criterion("RESETS", "rsp1 + rp + rsp2", resets, PACKET_THRESHOLDS.maxResetProbability),
  ];
  return decideState(
    [
      ...(switched ? ofCalls : []),
      ...(packet ? ofPackets : []),
      linkCriterion(measured.linkUnavailableInside, linkClause),
    ],
    [
      ...unusedNotes(measured, switched ? [] : [...SWITCHED, "prematureDisconnectStimulusProbabilities"]),
      ...unusedNotes(measured, packet ? [] : [...PACKET, "resetStimulusProbabilities"]),
    ],
  );
}

function bothEnds(
  measured: DecisionParameters,
  field: "resetStimulusProbabilities" | "prematureDisconnectStimulusProbabilities",
): Maybe<number>[] {
  const given = checkLength(field, measured[field] ?? [], 0, 2);
  const [first, second] = mapWithin(field, given, (value) => checkRange([], value, PROBABILITY));
  return [first, second];
}
