import { checkLength, checkRange, DECIMAL, PROBABILITY } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { difference } from "../math/exact.ts";
import { badInput, mapWithin } from "../refusal.ts";
import { sum } from "../units.ts";

export interface TrafficPeriod {
  hours: number;
  lostFraction: number;
  faultWeight: number;
}

/** Lets 72 periods of a third of an hour make a day. */
const ROUNDING_HOURS = 1e-9;

/** A fault mode's b, averaged over a day (E.550 A.1 note 2). Hours that are not listed lose nothing. */
export function meanLostFraction(profile: readonly TrafficPeriod[]): number {
  const weights = mapWithin("profile", checkLength("profile", profile, 1, LIMITS.listItems), (period) => {
    checkRange("lostFraction", period.lostFraction, PROBABILITY);
    checkRange("faultWeight", period.faultWeight, { ...DECIMAL, orZero: true });
    return checkRange("hours", period.hours, { atLeast: 0, atMost: 24 }) * period.faultWeight;
  });
  const hours = profile.map((period) => period.hours);
  const unlisted = difference(24, hours);
  if (unlisted < -ROUNDING_HOURS) throw badInput("profile", `the hours add up to ${sum(hours)}; a day has 24.`);
  const total = sum(weights) + (unlisted > ROUNDING_HOURS ? unlisted : 0);
  if (total === 0) throw badInput("profile", "every faultWeight is 0, so the fault never happens.");
  return sum(profile.map((period, i) => period.lostFraction * (weights[i] as number))) / total;
}
