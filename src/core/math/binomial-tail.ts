import type { WorkMeter } from "../work-meter.ts";
import { ESTIMATE_ADVICE } from "./confidence-bounds.ts";
import { binomial, logTails } from "./counts.ts";
import { type Fraction, ONE, toNumber } from "./exact.ts";

/** Far above the rounding error of a tail's logarithm. Anything closer to the limit is decided exactly. */
const TIE_TOLERANCE = 1e-10;
/** Beyond this many digits the exact sum is slow, so Floats decide. */
const EXACT_DIGITS = 20_000;

/**
 * A function of n that is negative, 0 or positive as P(X ≤ count) in n trials of chance p is below, at or above
 * `limit`. One failure or none in 7 trials at 1/2 has a chance of exactly 1/16, which logarithms miss.
 */
export function binomialTailAgainst(p: Fraction, count: number, limit: Fraction, meter: WorkMeter) {
  const q = ONE.sub(p);
  const [chance, otherChance, logLimit] = [toNumber(p), toNumber(q), Math.log(toNumber(limit))];
  return (n: number): number => {
    const gap = logTails(binomial(n, chance, otherChance), count + 1).below - logLimit;
    if (Math.abs(gap) > TIE_TOLERANCE) return gap;
    // By symmetry this tail is 1/2, however many the trials.
    if (p.equals(q) && n === 2 * count + 1) return p.compare(limit);
    const digits = n * String(p.d).length;
    if (digits > EXACT_DIGITS) return gap;
    meter.spend((count + 100) * (20 + digits / 10), ESTIMATE_ADVICE);
    let term = q.n ** BigInt(n);
    let total = term;
    for (let k = 0; k < count; k++) {
      term = (term * (BigInt(n - k) * p.n)) / (BigInt(k + 1) * q.n);
      total += term;
    }
    return Math.sign(Number(total * limit.d - limit.n * p.d ** BigInt(n)));
  };
}
