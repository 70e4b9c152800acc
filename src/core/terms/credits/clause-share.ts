import type { Fraction } from "fraction.js";
import { exact, toNumber, ZERO } from "../../math/exact.ts";
import type { CreditClause, CreditMeasure, CreditRate, CreditTier } from "./credit-terms.ts";
import type { Share } from "./share.ts";
import { formatShare, fractionOf } from "./share.ts";

/** A share of the charge, with a sentence that shows how it came about. */
export interface Explained {
  share: Fraction;
  explanation: string;
}

const ROUNDED = { UP: "rounded up to", DOWN: "rounded down to" };

/** What a clause gives for one measured value, in percent or in seconds, before its cap. */
export function shareFor({ measure, tiers, rate }: CreditClause, value: Fraction): Explained {
  return rate ? byRate(rate, value) : byTiers(measure, tiers as CreditTier[], value);
}

/** The share, or the cap if that is less. */
export function capped({ share, explanation }: Explained, cap: Share | null): Explained {
  if (cap === null || share.lte(fractionOf(cap))) return { share, explanation };
  return { share: fractionOf(cap), explanation: `${explanation} That is capped at ${cap}.` };
}

/** Shares never fall from one tier to the next, so the last that applies has the largest. */
function byTiers(measure: CreditMeasure, tiers: readonly CreditTier[], value: Fraction): Explained {
  const isPercent = measure === "AVAILABILITY";
  const [unit, beyond] = isPercent ? ["%", "below"] : [" s", "above"];
  const applying = tiers.findLast(({ threshold, inclusive }) => {
    const order = value.compare(exact(threshold));
    return order === 0 ? inclusive : order < 0 === isPercent;
  });
  const { threshold, inclusive } = applying ?? (tiers[0] as CreditTier);
  const [measured, condition] = [
    shortened(value, tiers) + unit,
    `${inclusive ? "at or " : ""}${beyond} ${threshold}${unit}`,
  ];
  return applying
    ? { share: fractionOf(applying.share), explanation: `${measured} is ${condition}, which gives ${applying.share}.` }
    : { share: ZERO, explanation: `${measured} is not ${condition}, so it gives nothing.` };
}

/** Cut off after four decimals, or after as many more as tell it from every threshold. */
function shortened(value: Fraction, tiers: readonly CreditTier[]): string {
  for (let places = 4; places < 12; places++) {
    const cut = value.floor(places);
    if (cut.equals(value)) break;
    const next = cut.add(exact(Number(`1e-${places}`)));
    if (!tiers.some(({ threshold }) => cut.lte(exact(threshold)) && next.gt(exact(threshold))))
      return `${toNumber(cut).toFixed(places)}…`;
  }
  return String(toNumber(value));
}

/** Past `afterSeconds` the whole length counts, its first seconds too. */
function byRate({ perSeconds, share, rounding, afterSeconds }: CreditRate, seconds: Fraction): Explained {
  const measured = `${toNumber(seconds)} s`;
  if (seconds.lte(exact(afterSeconds))) {
    return { share: ZERO, explanation: `${measured} is not above ${afterSeconds} s, so it gives nothing.` };
  }
  const quotient = seconds.div(exact(perSeconds));
  const units = rounding === "UP" ? quotient.ceil() : rounding === "DOWN" ? quotient.floor() : quotient;
  const earned = units.mul(fractionOf(share));
  const count = `${rounding === "NONE" || units.equals(quotient) ? "" : `${ROUNDED[rounding]} `}${units.toFraction()}`;
  return {
    share: earned,
    explanation: `${measured} divided by ${perSeconds} s is ${count}, and ${units.toFraction()} × ${share} is ${formatShare(earned)}.`,
  };
}
