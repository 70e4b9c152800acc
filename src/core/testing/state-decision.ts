import { checkGiven, type Maybe, PROBABILITY } from "../checks.ts";
import type { State } from "../evidence/timeline.ts";
import { exact, exactSum } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { PACKET_THRESHOLDS } from "../standards/outage-criteria.ts";
import type { Source } from "../standards/source.ts";

export interface Criterion {
  name: string;
  failsWhen: string;
  source: Source;
  /** Null where too little was measured to tell. */
  passed: boolean | null;
}

export interface StateDecision {
  state: State;
  criteria: Criterion[];
  notes: Note[];
}

export interface TransferMeasurements {
  throughputBitsPerSecond?: Maybe<number>;
  residualErrorRatio?: Maybe<number>;
}

/** The state that criteria show: one failure is an outage, and availability needs them all (X.137 clause 4). */
export function decideState(criteria: Criterion[], notes: Note[]): StateDecision {
  const open = criteria.filter((criterion) => criterion.passed === null).map((criterion) => criterion.name);
  const failed = criteria.some((criterion) => criterion.passed === false);
  const state = failed ? "UNAVAILABLE" : open.length > 0 ? "UNKNOWN" : "AVAILABLE";
  const unmeasured = noteIf(open.length > 0, "NOT_MEASURED", `Too little was measured to judge: ${open.join(", ")}.`);
  return { state, criteria, notes: [...unmeasured, ...notes] };
}

/** Whether the exact sum is within the limit. With a term missing it can fail, but is otherwise null. */
export function sumIsAtMost(terms: readonly Maybe<number>[], limit: number): boolean | null {
  const known = terms.filter((term) => term != null);
  if (exactSum(known).gt(exact(limit))) return false;
  return known.length === terms.length ? true : null;
}

/** The criteria of throughput and residual errors, which the availability function and the minimal test share. */
export function transferCriteria(measured: TransferMeasurements, source: Source): Criterion[] {
  const { minBitsPerSecond, maxResidualErrorRatio } = PACKET_THRESHOLDS;
  checkGiven(measured, ["throughputBitsPerSecond"], { atLeast: 0 });
  checkGiven(measured, ["residualErrorRatio"], PROBABILITY);
  const throughput = measured.throughputBitsPerSecond;
  return [
    {
      name: "THROUGHPUT",
      failsWhen: `throughput is below ${minBitsPerSecond} bit/s`,
      source,
      passed: throughput == null ? null : throughput >= minBitsPerSecond,
    },
    {
      name: "RESIDUAL_ERROR_RATIO",
      failsWhen: `the residual error ratio is above ${maxResidualErrorRatio}`,
      source,
      passed: sumIsAtMost([measured.residualErrorRatio], maxResidualErrorRatio),
    },
  ];
}

/** The criterion that no data link is unavailable for a cause inside the portion. */
export function linkCriterion(unavailableInside: Maybe<boolean>, source: Source): Criterion {
  return {
    name: "DATA_LINK",
    failsWhen: "a data link at a boundary is unavailable for a cause inside the portion",
    source,
    passed: unavailableInside == null ? null : !unavailableInside,
  };
}

/** A note that names what was measured although the profile has no criterion for it. */
export function unusedNotes<Values extends object>(values: Values, fields: readonly (keyof Values & string)[]): Note[] {
  const given = fields.filter((field) => values[field] != null);
  return noteIf(given.length > 0, "NOT_APPLICABLE", `This profile has no criterion for: ${given.join(", ")}.`);
}
