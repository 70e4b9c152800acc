import type { WorkMeter } from "../work-meter.ts";
import { bisect } from "./bisect.ts";
import { binomial, type CountDistribution, logTails, poisson, tailWork } from "./counts.ts";
import { complement } from "./exact.ts";

// These search the tails themselves. @stdlib's inverse beta is off by 1.7e-8 at one failure in two billion,
// and its inverse gamma by 2e-4 from a shape of 1,000.

export interface Bounds {
  lower: number;
  upper: number;
}

const SEARCH_STEPS = 120;
export const ESTIMATE_ADVICE = "Ask for fewer estimates.";

/** The two-sided interval of a parameter in [0, max] that leaves out equal tails around the count that was seen. */
function equalTails(
  distributionAt: (parameter: number) => CountDistribution,
  count: number,
  max: number,
  confidence: number,
): Bounds {
  const logTail = Math.log(complement(confidence) / 2);
  return {
    lower: count === 0 ? 0 : bisect(0, max, (x) => logTails(distributionAt(x), count).atLeast <= logTail),
    upper: bisect(0, max, (x) => logTails(distributionAt(x), count + 1).below >= logTail),
  };
}

/** Clopper and Pearson's bounds on the probability of success. */
export function proportionBounds(trials: number, successes: number, confidence: number, meter: WorkMeter): Bounds {
  if (trials === 0) return { lower: 0, upper: 1 };
  meter.spend(SEARCH_STEPS * tailWork(Math.min(successes, trials - successes)), ESTIMATE_ADVICE);
  const { lower, upper } = equalTails((p) => binomial(trials, p, 1 - p), successes, 1, confidence);
  return { lower, upper: successes === trials ? 1 : upper };
}

/** Bounds on the mean of a Poisson count: half the chi-square quantiles at 2n and 2n + 2 degrees of freedom. */
export function poissonMeanBounds(count: number, confidence: number, meter: WorkMeter): Bounds {
  meter.spend(SEARCH_STEPS * tailWork(count), ESTIMATE_ADVICE);
  return equalTails(poisson, count, 10 * count + 100, confidence);
}
