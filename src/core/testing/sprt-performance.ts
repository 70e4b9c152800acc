import { checkRange, PROBABILITY } from "../checks.ts";
import { bisect } from "../math/bisect.ts";
import { complement } from "../math/exact.ts";
import { logChance } from "../math/log-space.ts";
import type { WorkMeter } from "../work-meter.ts";
import { SPRT_ADVICE, type Sprt, sprtDecision } from "./sprt.ts";

export interface SprtPerformance {
  failureProbability: number;
  expectedAttempts: number;
  probabilityOfUnavailable: number;
  probabilityOfAvailable: number;
  waldExpectedAttempts: number;
  waldProbabilityOfUnavailable: number;
}

/** The walk ends once the undecided paths are this small beside the less likely decision. */
const NEGLIGIBLE = 1e-13;
const UNDERFLOW = 1e-300;

/**
 * The mean attempts and the chance of each decision at a true failure probability, exactly and by Wald (X.137 A.4.5).
 */
export function sprtPerformance(test: Sprt, failureProbability: number, meter: WorkMeter): SprtPerformance {
  const p = checkRange("failureProbability", failureProbability, PROBABILITY);
  const q = complement(p);
  return { failureProbability, ...exactPerformance(test, p, q, meter), ...waldPerformance(test, p, q) };
}

const atHypotheses = new WeakMap<Sprt, Partial<Record<"z" | "threshold", SprtPerformance>>>();

/** The performance at z or at the threshold. It is kept with the test, so the standard table is walked once. */
export function performanceAtHypothesis(test: Sprt, hypothesis: "z" | "threshold", meter: WorkMeter): SprtPerformance {
  const known = atHypotheses.get(test) ?? {};
  atHypotheses.set(test, known);
  known[hypothesis] ??= sprtPerformance(test, test[hypothesis], meter);
  return known[hypothesis];
}

/** Carries the probability of each undecided count of failures forward, one attempt at a time. */
function exactPerformance(test: Sprt, p: number, q: number, meter: WorkMeter) {
  const width = Math.ceil((2 * test.logBound) / (test.failureStep + test.successStep)) + 2;
  meter.spend(5000 + 8 * width, SPRT_ADVICE);
  const open = new Float64Array(width + 1);
  open[0] = 1;
  let fewestFailures = 0;
  let size = 1;
  let undecided = 1;
  let expectedAttempts = 0;
  let available = 0;
  let unavailable = 0;

  for (let n = 1; undecided > Math.max(UNDERFLOW, NEGLIGIBLE * Math.min(available, unavailable)); n++) {
    meter.spend(size + 12, SPRT_ADVICE);
    expectedAttempts += undecided;
    // One attempt can decide only the count at either edge.
    const lowDecides = sprtDecision(test, n, fewestFailures, meter) === "AVAILABLE";
    const highDecides = sprtDecision(test, n, fewestFailures + size, meter) === "UNAVAILABLE";
    let kept = 0;
    let below = 0;
    undecided = 0;
    for (let i = 0; i <= size; i++) {
      const here = i < size ? (open[i] as number) : 0;
      const reached = here * q + below * p;
      below = here;
      if (i === 0 && lowDecides) available += reached;
      else if (i === size && highDecides) unavailable += reached;
      else {
        open[kept++] = reached;
        undecided += reached;
      }
    }
    size = kept;
    if (lowDecides) fewestFailures++;
  }
  const decided = available + unavailable;
  return {
    expectedAttempts,
    probabilityOfUnavailable: unavailable / decided,
    probabilityOfAvailable: available / decided,
  };
}

/**
 * Wald's approximation, which ignores overshoot. With h the root, other than 0, of E[exp(h × step)] = 1,
 * it gives X.137 equation A-7 at p = z (h = 1) and A-8 at the threshold (h = −1).
 */
function waldPerformance({ failureStep, successStep, logBound }: Sprt, p: number, q: number) {
  const drift = p * failureStep - q * successStep;
  const belowRoot = (h: number) => (p * Math.expm1(h * failureStep) + q * Math.expm1(-h * successStep)) / h < 0;
  const h =
    p === 0 || q === 0
      ? -drift * Infinity
      : drift < 0
        ? bisect(0, -logChance(p, q) / failureStep, belowRoot)
        : bisect(logChance(q, p) / successStep, 0, belowRoot);
  const half = (h * logBound) / 2;
  // Near h = 0 the terms of the drift cancel. At the root it equals −h × this series, whose terms do not.
  const rest = (step: number) => step ** 2 * (1 / 2 + h * step * (1 / 6 + h * step * (1 / 24 + (h * step) / 120)));
  const nearZero = Math.abs(h) * Math.max(failureStep, successStep) < 1e-3;
  const flattening = Math.abs(half) < 1e-8 ? 1 : Math.tanh(half) / half;
  return {
    waldExpectedAttempts: nearZero
      ? (flattening * logBound ** 2) / (2 * (p * rest(failureStep) + q * rest(-successStep)))
      : (-logBound * Math.tanh(half)) / drift,
    waldProbabilityOfUnavailable: 1 / (1 + Math.exp(2 * half)),
  };
}
