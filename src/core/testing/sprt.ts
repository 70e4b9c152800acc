import { checkLength, checkRange, OPEN_PROBABILITY } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { exact, type Fraction, ONE, toNumber } from "../math/exact.ts";
import { badInput } from "../refusal.ts";
import type { WorkMeter } from "../work-meter.ts";

export type SprtBoundary = "INCLUSIVE" | "STRICT";
export type SprtDecision = "AVAILABLE" | "UNAVAILABLE" | "CONTINUE";
export type SetupOutcome = "SUCCESS" | "FAILURE" | "ERROR";

export interface SprtSettings {
  z: number;
  error: number;
  threshold: number;
  boundary: SprtBoundary;
}

/** The sequential probability ratio test of X.137 A.4: a walk of the log likelihood ratio between ±`logBound`. */
export interface Sprt extends SprtSettings {
  /** How far one failure moves the walk up, and one success down. */
  failureStep: number;
  successStep: number;
  logBound: number;
  /** The same three before their logarithms, for deciding ties. */
  ratios: { failure: Fraction; success: Fraction; bound: Fraction };
}

export interface SprtRow {
  attempts: number;
  lowerBoundary: number;
  upperBoundary: number;
  availableAtMostFailures: number | null;
  unavailableAtLeastFailures: number | null;
}

export interface SprtRun {
  decision: SprtDecision;
  attempts: number;
  failures: number;
}

const MAX_ATTEMPTS_TO_DECIDE = 1e9;
const SMALLEST_INPUT = 1e-15;
/** Some fifty times the rounding error of the walk. Anything closer to a boundary is decided exactly. */
const TIE_TOLERANCE = 2e-14;
export const SPRT_ADVICE = "Choose a z further below the threshold, a larger error, or fewer tests.";

/** The steps and bounds of a sequential test (X.137 A.4). Refuses one that would all but never decide. */
export function designSprt(settings: SprtSettings): Sprt {
  const threshold = exact(checkRange("threshold", settings.threshold, OPEN_PROBABILITY));
  const z = exact(checkRange("z", settings.z, { atLeast: SMALLEST_INPUT, below: settings.threshold }));
  const error = exact(checkRange("error", settings.error, { atLeast: SMALLEST_INPUT, below: 0.5 }));
  const ratios = {
    failure: threshold.div(z),
    success: ONE.sub(z).div(ONE.sub(threshold)),
    bound: ONE.sub(error).div(error),
  };
  const log = (ratio: Fraction) => Math.log1p(toNumber(ratio.sub(1)));
  const test = {
    ...settings,
    failureStep: log(ratios.failure),
    successStep: log(ratios.success),
    logBound: log(ratios.bound),
    ratios,
  };
  if (test.logBound / Math.min(test.failureStep, test.successStep) > MAX_ATTEMPTS_TO_DECIDE) {
    throw badInput("z", `${settings.z} is so near the threshold that a decision would take over a billion attempts.`);
  }
  return test;
}

/** The decision after so many attempts and failures (X.137 A.4.4.1). A tie is decided exactly. */
export function sprtDecision(test: Sprt, attempts: number, failures: number, meter: WorkMeter): SprtDecision {
  const up = failures * test.failureStep;
  const down = (attempts - failures) * test.successStep;
  let beyond = Math.abs(up - down) - test.logBound;
  if (Math.abs(beyond) <= TIE_TOLERANCE * (up + down + test.logBound)) {
    beyond = exactSignBeyond(test, failures, attempts - failures, meter);
  }
  if (beyond < 0 || (beyond === 0 && test.boundary === "STRICT")) return "CONTINUE";
  return up > down ? "UNAVAILABLE" : "AVAILABLE";
}

function exactSignBeyond({ ratios }: Sprt, failures: number, successes: number, meter: WorkMeter): number {
  const { failure, success, bound } = ratios;
  meter.spend(50 * (failures * String(failure.n).length + successes * String(success.n).length), SPRT_ADVICE);
  const up = failure.n ** BigInt(failures) * success.d ** BigInt(successes);
  const down = failure.d ** BigInt(failures) * success.n ** BigInt(successes);
  const difference = up > down ? up * bound.d - down * bound.n : down * bound.d - up * bound.n;
  return difference > 0n ? 1 : difference < 0n ? -1 : 0;
}

/** The shortest run of like outcomes that gives `wanted`: U and L of X.137 A.4.6. */
export function fewestAttemptsFor(test: Sprt, wanted: "AVAILABLE" | "UNAVAILABLE", meter: WorkMeter): number {
  const failing = wanted === "UNAVAILABLE";
  let attempts = Math.max(1, Math.floor(test.logBound / (failing ? test.failureStep : test.successStep)));
  while (sprtDecision(test, attempts, failing ? attempts : 0, meter) !== wanted) attempts++;
  return attempts;
}

/** For each number of attempts, the boundaries (X.137 equations) and the counts of failures that decide. */
export function decisionTable(test: Sprt, rows: number, meter: WorkMeter): SprtRow[] {
  checkRange("attempts", rows, { atLeast: 1, atMost: LIMITS.decisionTableRows });
  const slope = test.failureStep + test.successStep;
  // At a tie the boundary is a whole number, and must not be shown a rounding error to either side of it.
  const boundary = (attempts: number, logBound: number) => {
    const failures = (attempts * test.successStep + logBound) / slope;
    const rounding = (TIE_TOLERANCE * (attempts * test.successStep + test.logBound)) / slope;
    return Math.abs(failures - Math.round(failures)) <= rounding ? Math.round(failures) + 0 : failures;
  };
  return Array.from({ length: rows }, (_, index) => {
    const attempts = index + 1;
    const lowerBoundary = boundary(attempts, -test.logBound);
    const upperBoundary = boundary(attempts, test.logBound);
    // The boundaries are rounded, so start one count inside each and let the exact rule find the edge.
    let atMost = Math.min(attempts, Math.floor(lowerBoundary) + 1);
    while (atMost >= 0 && sprtDecision(test, attempts, atMost, meter) !== "AVAILABLE") atMost--;
    let atLeast = Math.max(0, Math.ceil(upperBoundary) - 1);
    while (atLeast <= attempts && sprtDecision(test, attempts, atLeast, meter) !== "UNAVAILABLE") atLeast++;
    return {
      attempts,
      lowerBoundary,
      upperBoundary,
      availableAtMostFailures: atMost >= 0 ? atMost : null,
      unavailableAtLeastFailures: atLeast <= attempts ? atLeast : null,
    };
  });
}

/** The decision on a run of outcomes, at the first attempt that gives one. A set-up error counts as a failure. */
export function runSprt(test: Sprt, outcomes: readonly SetupOutcome[], meter: WorkMeter): SprtRun {
  const run: SprtRun = { decision: "CONTINUE", attempts: 0, failures: 0 };
  for (const outcome of checkLength("outcomes", outcomes, 0, LIMITS.listItems)) {
    run.attempts++;
    if (outcome !== "SUCCESS") run.failures++;
    run.decision = sprtDecision(test, run.attempts, run.failures, meter);
    if (run.decision !== "CONTINUE") break;
  }
  meter.spend(10 * run.attempts, SPRT_ADVICE);
  return run;
}
