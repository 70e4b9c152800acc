import { checkLength, checkRange } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { difference } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { mapWithin } from "../refusal.ts";
import { sum } from "../units.ts";

export interface UnavailabilitySpread {
  meanPercent: number;
  p95Percent: number;
}

export interface PercentileUnavailability {
  meanPercent: number;
  standardDeviationPercent: number;
  normalSumPercent: number;
  normalProductPercent: number;
  fewPortionsPercent: number;
  notes: Note[];
}

/** Equation B-6, as printed. */
const NORMAL_95 = 1.65;
/** A formula that gives exactly 100% is not capped, though its Floats may add up to this much more. */
const ROUNDING_PERCENT = 1e-11;

/** The 95th percentile of end-to-end unavailability, by I.355 equations B-7, B-8 and B-9. */
export function percentileUnavailability(portions: readonly UnavailabilitySpread[]): PercentileUnavailability {
  checkLength("portions", portions, 1, LIMITS.portionsPerCalculation);
  const spreads = mapWithin("portions", portions, ({ meanPercent, p95Percent }) => {
    checkRange("meanPercent", meanPercent, { atLeast: 0, atMost: 100 });
    return difference(checkRange("p95Percent", p95Percent, { atLeast: meanPercent, atMost: 100 }), [meanPercent]);
  });
  const means = portions.map((portion) => portion.meanPercent);
  const meanPercent = means.reduce((total, mean) => total + mean * (1 - total / 100), 0);
  const deviation = Math.hypot(...spreads) / 2;
  const normalSum = sum(means) + NORMAL_95 * deviation;
  const fewPortions = meanPercent + 2 * deviation;
  return {
    meanPercent,
    standardDeviationPercent: deviation,
    normalSumPercent: Math.min(normalSum, 100),
    normalProductPercent: Math.min(meanPercent + NORMAL_95 * deviation, 100),
    fewPortionsPercent: Math.min(fewPortions, 100),
    notes: [
      ...noteIf(portions.length <= 3, "FEW_PORTIONS", "For so few portions, I.355 B.2 prefers equation B-9."),
      ...noteIf(
        means.some((mean) => mean > 50),
        "LOOKS_LIKE_AVAILABILITY",
        "A mean is above 50%. These figures are unavailabilities: 99.5% available is 0.5.",
      ),
      ...noteIf(
        Math.max(normalSum, fewPortions) > 100 + ROUNDING_PERCENT,
        "CAPPED",
        "A formula gave over 100%, and was capped. I.355 B.2 holds for small unavailabilities only.",
      ),
    ],
  };
}
