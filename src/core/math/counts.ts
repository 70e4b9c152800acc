import { logChance } from "./log-space.ts";

// Binomial and Poisson probabilities as logarithms. G.821's means need tails far below 1e-308, which neither
// @stdlib nor jstat gives.

/** A distribution over 0, 1, 2, … with one peak. */
export interface CountDistribution {
  mean: number;
  max: number;
  logMass(count: number): number;
  /** P(count + 1) / P(count). */
  step(count: number): number;
}

/** ln(n!) less Stirling's formula for it. */
function stirlingError(n: number): number {
  if (n > 20) return (1 / 12 - (1 / 360 - (1 / 1260 - 1 / (1680 * n * n)) / (n * n)) / (n * n)) / n;
  let factorial = 1;
  for (let i = 2; i <= n; i++) factorial *= i;
  return Math.log(factorial) - (n + 0.5) * Math.log(n) + n - 0.5 * Math.log(2 * Math.PI);
}

/** x ln(x / mean) + mean − x. Near the mean its terms cancel, so there it is summed as a series. */
function deviance(x: number, mean: number): number {
  const v = (x - mean) / (x + mean);
  if (Math.abs(v) >= 0.1) return x * (Math.log(x) - Math.log(mean)) + mean - x;
  let total = (x - mean) * v;
  for (let odd = 3; odd < 21; odd += 2) total += (2 * x * v ** odd) / odd;
  return total;
}

/** The Poisson distribution, in the saddle-point form, which keeps the digits that differences of ln Γ would lose. */
export function poisson(mean: number): CountDistribution {
  return {
    mean,
    max: mean === 0 ? 0 : Infinity,
    logMass: (k) => (k === 0 ? -mean : -stirlingError(k) - deviance(k, mean) - 0.5 * Math.log(2 * Math.PI * k)),
    step: (k) => mean / (k + 1),
  };
}

/** The successes in n trials. q is 1 − p, given apart because a p near 1 has lost its digits. */
export function binomial(n: number, p: number, q: number): CountDistribution {
  return {
    mean: n * p,
    max: p === 0 ? 0 : n,
    logMass(k) {
      if (k === 0) return n === 0 ? 0 : n * logChance(q, p);
      if (k === n) return n * logChance(p, q);
      const stirling = stirlingError(n) - stirlingError(k) - stirlingError(n - k);
      const spread = 0.5 * Math.log((2 * Math.PI * k * (n - k)) / n);
      return stirling - deviance(k, n * p) - deviance(n - k, n * q) - spread;
    },
    step: (k) => ((n - k) * p) / ((k + 1) * q),
  };
}

/** ln P(X < count) and ln P(X ≥ count). The tail away from the mean is summed; the other is then far from 0. */
export function logTails(distribution: CountDistribution, count: number): { below: number; atLeast: number } {
  if (count <= 0) return { below: -Infinity, atLeast: 0 };
  if (count > distribution.max) return { below: 0, atLeast: -Infinity };
  const upward = count > distribution.mean;
  const first = upward ? count : count - 1;
  let total = 0;
  for (let k = first, term = 1; term > total * 1e-18; k += upward ? 1 : -1) {
    total += term;
    term = upward ? term * distribution.step(k) : k === 0 ? 0 : term / distribution.step(k - 1);
  }
  const summed = Math.min(0, distribution.logMass(first) + Math.log(total));
  const other = summed > -Math.LN2 ? Math.log(-Math.expm1(summed)) : Math.log1p(-Math.exp(summed));
  return upward ? { below: other, atLeast: summed } : { below: summed, atLeast: other };
}

/** About how many terms `logTails` sums near a count. */
export function tailWork(count: number): number {
  return 300 + 10 * Math.sqrt(count);
}
