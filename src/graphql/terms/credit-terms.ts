import type {
  CreditClause,
  CreditCombination,
  CreditMeasure,
  CreditRate,
  CreditRounding,
  CreditTerms,
  CreditTier,
} from "../../core/terms/credits/credit-terms.ts";
import { builder, describedEnum } from "../builder.ts";
import { textScalar } from "../common.ts";

textScalar("Share", "A share of the monthly charge, kept exact", '"10%" or "1/30"');
textScalar("Decimal", "A decimal number as text", '"1250.00"');

const MeasureEnum = describedEnum<CreditMeasure>("CreditMeasure", "What a clause looks at.", {
  AVAILABILITY: "`bestCasePercent`. A tier applies below its threshold, in percent.",
  TOTAL_DOWNTIME: "`unavailableSeconds`. A tier applies above its threshold, in seconds.",
  EACH_OUTAGE: "Each outage's unavailable seconds. A tier applies above its threshold, and the shares add up.",
});

const CombinationEnum = describedEnum<CreditCombination>("CreditCombination", "How the clauses' shares make one.", {
  SUM: "They add up.",
  LARGEST: "Only the largest counts.",
});

const RoundingEnum = describedEnum<CreditRounding>("CreditRounding", "How a rate counts a part of `perSeconds`.", {
  UP: "As a whole one: for each hour begun.",
  DOWN: "Not at all: for each full hour.",
  NONE: "Pro rata.",
});

const TIER = {
  description: "A step of a clause. Of the tiers that apply, the largest share stands.",
  threshold: { description: "In percent for AVAILABILITY, and else in seconds." },
  inclusive: { description: "Whether it applies at its threshold too; false by default." },
  share: { type: "Share", description: "What it gives." },
} as const;

const RATE = {
  description: "A share for each length of unavailable time.",
  perSeconds: { description: "That length, such as 3600." },
  share: { type: "Share", description: "What each gives." },
  rounding: { type: RoundingEnum, description: "How a part of one counts." },
  afterSeconds: { description: "Nothing is given up to this; 0 by default. Past it, the whole length counts." },
} as const;

const CLAUSE = {
  description: "It measures the window, and gives a share of the charge by either tiers or a rate.",
  measure: { type: MeasureEnum, description: "What it looks at." },
  tiers: { description: "Its steps." },
  rate: { description: "In place of tiers, for a measure in seconds." },
  cap: { type: "Share", description: "The most that this clause gives, for all outages together." },
} as const;

const TERMS = {
  description: "What a contract gives back of the monthly charge when service falls short.",
  clauses: { description: "At least one." },
  combine: { type: CombinationEnum, description: "How their shares make one; SUM by default." },
  cap: { type: "Share", description: "The most that they give together; 100% by default." },
  charge: { type: "Decimal", description: "For a month. An amount is rounded to as many decimals as this has." },
  currency: { description: "An ISO 4217 code, such as EUR." },
} as const;

const TierInput = builder.inputType("CreditTierInput", {
  description: TIER.description,
  fields: (t) => ({
    threshold: t.float({ ...TIER.threshold, required: true }),
    inclusive: t.boolean(TIER.inclusive),
    share: t.field({ ...TIER.share, required: true }),
  }),
});

const RateInput = builder.inputType("CreditRateInput", {
  description: RATE.description,
  fields: (t) => ({
    perSeconds: t.float({ ...RATE.perSeconds, required: true }),
    share: t.field({ ...RATE.share, required: true }),
    rounding: t.field({ ...RATE.rounding, required: true }),
    afterSeconds: t.float(RATE.afterSeconds),
  }),
});

const ClauseInput = builder.inputType("CreditClauseInput", {
  description: CLAUSE.description,
  fields: (t) => ({
    measure: t.field({ ...CLAUSE.measure, required: true }),
    tiers: t.field({ ...CLAUSE.tiers, type: [TierInput] }),
    rate: t.field({ ...CLAUSE.rate, type: RateInput }),
    cap: t.field(CLAUSE.cap),
  }),
});

export const CreditTermsInputType = builder.inputType("CreditTermsInput", {
  description: TERMS.description,
  fields: (t) => ({
    clauses: t.field({ ...TERMS.clauses, type: [ClauseInput], required: true }),
    combine: t.field(TERMS.combine),
    cap: t.field(TERMS.cap),
    charge: t.field(TERMS.charge),
    currency: t.string(TERMS.currency),
  }),
});

const TierType = builder.objectRef<CreditTier>("CreditTier").implement({
  description: TIER.description,
  fields: (t) => ({
    threshold: t.exposeFloat("threshold", TIER.threshold),
    inclusive: t.exposeBoolean("inclusive", TIER.inclusive),
    share: t.expose("share", TIER.share),
  }),
});

const RateType = builder.objectRef<CreditRate>("CreditRate").implement({
  description: RATE.description,
  fields: (t) => ({
    perSeconds: t.exposeFloat("perSeconds", RATE.perSeconds),
    share: t.expose("share", RATE.share),
    rounding: t.expose("rounding", RATE.rounding),
    afterSeconds: t.exposeFloat("afterSeconds", RATE.afterSeconds),
  }),
});

const ClauseType = builder.objectRef<CreditClause>("CreditClause").implement({
  description: CLAUSE.description,
  fields: (t) => ({
    measure: t.expose("measure", CLAUSE.measure),
    tiers: t.expose("tiers", { type: [TierType], nullable: true, description: "Its steps, the mildest first." }),
    rate: t.expose("rate", { ...CLAUSE.rate, type: RateType, nullable: true }),
    cap: t.expose("cap", { ...CLAUSE.cap, nullable: true }),
  }),
});

export const CreditTermsType = builder.objectRef<CreditTerms>("CreditTerms").implement({
  description: TERMS.description,
  fields: (t) => ({
    clauses: t.expose("clauses", { ...TERMS.clauses, type: [ClauseType] }),
    combine: t.expose("combine", TERMS.combine),
    cap: t.expose("cap", TERMS.cap),
    charge: t.expose("charge", { ...TERMS.charge, nullable: true }),
    currency: t.exposeString("currency", { ...TERMS.currency, nullable: true }),
  }),
});
