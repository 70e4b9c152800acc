import type { Maybe, Range } from "../../checks.ts";
import { checkLength, checkRange } from "../../checks.ts";
import { LIMITS } from "../../limits.ts";
import { badInput, mapWithin, quote, within } from "../../refusal.ts";
import { MAX_WINDOW_MS } from "../../time/window.ts";
import { SECOND_MS } from "../../units.ts";
import type { Share } from "./share.ts";
import { fractionOf, readCharge, readShare } from "./share.ts";

export type CreditMeasure = "AVAILABILITY" | "TOTAL_DOWNTIME" | "EACH_OUTAGE";
export type CreditCombination = "SUM" | "LARGEST";
export type CreditRounding = "UP" | "DOWN" | "NONE";

export interface CreditTier {
  /** In percent for AVAILABILITY, and else in seconds. */
  threshold: number;
  inclusive: boolean;
  share: Share;
}

export interface CreditRate {
  perSeconds: number;
  share: Share;
  rounding: CreditRounding;
  afterSeconds: number;
}

/** It has either tiers or a rate. */
export interface CreditClause {
  measure: CreditMeasure;
  /** The mildest first. */
  tiers: CreditTier[] | null;
  rate: CreditRate | null;
  cap: Share | null;
}

/** What a contract gives back of the monthly charge when service falls short. */
export interface CreditTerms {
  clauses: CreditClause[];
  combine: CreditCombination;
  cap: Share;
  charge: string | null;
  currency: string | null;
}

/** As it is given: only the `Needed` fields must be there. */
type Given<T, Needed extends keyof T> = Pick<T, Needed> & { [Field in Exclude<keyof T, Needed>]?: Maybe<T[Field]> };
type TierInput = Given<CreditTier, "threshold" | "share">;
type RateInput = Given<CreditRate, "perSeconds" | "share" | "rounding">;
type ClauseInput = { measure: CreditMeasure; tiers?: Maybe<TierInput[]>; rate?: Maybe<RateInput>; cap?: Maybe<Share> };
export type CreditTermsInput = Given<Omit<CreditTerms, "clauses">, never> & { clauses: ClauseInput[] };

const WHOLE = "100%";
const SECONDS: Range = { atLeast: 0.001, atMost: MAX_WINDOW_MS / SECOND_MS };

/** The checked terms, with their defaults. Terms that make no sense are refused, as they are most likely mistyped. */
export function readCreditTerms({ clauses, combine, cap, charge, currency }: CreditTermsInput): CreditTerms {
  const checkedCap = readCap(cap ?? WHOLE);
  const largest = fractionOf(checkedCap).gt(1) ? checkedCap : WHOLE;
  if (currency != null && !/^[A-Z]{3}$/.test(currency)) {
    throw badInput("currency", `${quote(currency)} is not a code of three capitals, such as EUR.`);
  }
  checkLength("clauses", clauses, 1, LIMITS.creditClauses);
  return {
    clauses: mapWithin("clauses", clauses, (clause) => readClause(clause, largest)),
    combine: combine ?? "SUM",
    cap: checkedCap,
    charge: charge == null ? null : readCharge(charge),
    currency: currency ?? null,
  };
}

function readClause({ measure, tiers, rate, cap }: ClauseInput, largest: Share): CreditClause {
  if (!tiers === !rate) throw badInput([], "give either tiers or a rate.");
  if (rate && measure === "AVAILABILITY") {
    throw badInput("rate", "a rate is for each length of time. Use tiers, or the measure TOTAL_DOWNTIME.");
  }
  return {
    measure,
    tiers: tiers ? readTiers(measure, tiers, largest) : null,
    rate: rate ? within(["rate"], () => readRate(rate, largest)) : null,
    cap: cap == null ? null : readCap(cap),
  };
}

function readTiers(measure: CreditMeasure, given: readonly TierInput[], largest: Share): CreditTier[] {
  const tiers = mapWithin("tiers", checkLength("tiers", given, 1, LIMITS.creditTiers), (tier) => ({
    threshold: readThreshold(measure, tier),
    inclusive: tier.inclusive ?? false,
    share: readShareUpTo(tier.share, largest),
  }));
  const worsening = measure === "AVAILABILITY" ? -1 : 1;
  tiers.sort((a, b) => worsening * (a.threshold - b.threshold) || Number(b.inclusive) - Number(a.inclusive));
  for (const [index, worse] of tiers.entries()) {
    const milder = tiers[index - 1];
    if (milder?.threshold === worse.threshold && milder.inclusive === worse.inclusive) {
      throw badInput("tiers", `two have the threshold ${worse.threshold}.`);
    }
    if (milder && fractionOf(worse.share).lt(fractionOf(milder.share))) {
      const [never, always] = [worse, milder].map((tier) => `${tier.share} at ${tier.threshold}`);
      throw badInput("tiers", `${never} could never stand, as the milder tier of ${always} gives more.`);
    }
  }
  return tiers;
}

function readThreshold(measure: CreditMeasure, { threshold, inclusive }: TierInput): number {
  if (measure !== "AVAILABILITY") checkRange("threshold", threshold, { ...SECONDS, orZero: true });
  else if (!(threshold > 1 && threshold <= 100)) {
    throw badInput("threshold", `${threshold} must be in percent, such as 99.9: above 1 and at most 100.`);
  }
  const flawless = { AVAILABILITY: 100, TOTAL_DOWNTIME: 0, EACH_OUTAGE: null }[measure];
  if (inclusive && threshold === flawless) throw badInput("inclusive", "a month with no outage would earn this tier.");
  return threshold;
}

function readRate({ perSeconds, share, rounding, afterSeconds }: RateInput, largest: Share): CreditRate {
  const rate = {
    perSeconds: checkRange("perSeconds", perSeconds, SECONDS),
    share: readShareUpTo(share, largest),
    rounding,
    afterSeconds: checkRange("afterSeconds", afterSeconds ?? 0, { ...SECONDS, orZero: true }),
  };
  if (fractionOf(rate.share).equals(0)) throw badInput("share", "a rate of nothing gives no credit.");
  return rate;
}

function readShareUpTo(text: string, largest: Share): Share {
  const share = readShare("share", text);
  if (fractionOf(share).lte(fractionOf(largest))) return share;
  throw badInput("share", `${share} is more than ${largest} of the charge. If that is meant, raise the terms' cap.`);
}

function readCap(text: string): Share {
  const cap = readShare("cap", text);
  if (fractionOf(cap).equals(0)) throw badInput("cap", "a cap of nothing allows no credit. Leave it out for none.");
  return cap;
}
