import type { Credit, CreditLine, CreditStep } from "../../core/terms/credits/credit.ts";
import { calculateCredit } from "../../core/terms/credits/credit-calculator.ts";
import { DAY_MS, SECOND_MS } from "../../core/units.ts";
import { builder, describedEnum } from "../builder.ts";
import { CreditTermsInputType, CreditTermsType } from "../terms/credit-terms.ts";

const StepEnum = describedEnum<CreditStep>("CreditStep", "What a line of a credit is about.", {
  OUTAGE: "One outage under an EACH_OUTAGE clause.",
  CLAUSE: "A whole clause, after its cap.",
  TOTAL: "All the clauses combined, after the terms' cap.",
});

const LineType = builder.objectRef<CreditLine>("CreditLine").implement({
  description: "One step of working out a credit, to check by hand.",
  fields: (t) => ({
    step: t.expose("step", { type: StepEnum, description: "What it is about." }),
    clause: t.exposeInt("clause", { nullable: true, description: "Which clause, from 1. Null for the total." }),
    start: t.expose("start", { type: "DateTime", nullable: true, description: "The start of a report's outage." }),
    end: t.expose("end", { type: "DateTime", nullable: true, description: "Its end." }),
    measured: t.exposeFloat("measured", {
      nullable: true,
      description: "In percent for AVAILABILITY, and else in seconds. Null for a line that adds up others.",
    }),
    share: t.expose("share", { type: "Share", description: "What it gives." }),
    explanation: t.exposeString("explanation", { description: "The working, for people. The wording may change." }),
  }),
});

export const CreditType = builder.objectRef<Credit>("Credit").implement({
  description: "The share of the monthly charge that is owed. Unknown time never earns any.",
  fields: (t) => ({
    share: t.expose("share", { type: "Share", description: "The share, exactly." }),
    percent: t.exposeFloat("percent", { description: "The same in percent." }),
    amount: t.expose("amount", {
      type: "Decimal",
      nullable: true,
      description:
        "That share of the charge, rounded half up. Null without a charge, or for other than a calendar month.",
    }),
    currency: t.string({ nullable: true, description: "That of the terms.", resolve: ({ terms }) => terms.currency }),
    percentIfUnknownWasDown: t.exposeFloat("percentIfUnknownWasDown", {
      description: "The same calculation with all unknown time unavailable. It is never less than `percent`.",
    }),
    amountIfUnknownWasDown: t.expose("amountIfUnknownWasDown", {
      type: "Decimal",
      nullable: true,
      description: "The amount for that. Null where `amount` is.",
    }),
    lines: t.expose("lines", {
      type: [LineType],
      description: "How it came about: for each clause its outages and then the clause, and last the total.",
    }),
    terms: t.expose("terms", { type: CreditTermsType, description: "The terms that it follows." }),
  }),
});

builder.queryField("credit", (t) =>
  t.field({
    type: CreditType,
    description: "What the terms give for a month with outages of these lengths.",
    args: {
      terms: t.arg({ type: CreditTermsInputType, required: true, description: "The contract's clauses." }),
      outageSeconds: t.arg.floatList({ required: true, description: "The length of each outage." }),
      monthSeconds: t.arg.float({
        required: true,
        defaultValue: (30 * DAY_MS) / SECOND_MS,
        description: "The time that counts in the month, for AVAILABILITY; 30 days by default.",
      }),
      minOutageSeconds: t.arg.float({ required: true, defaultValue: 0, description: "Shorter outages do not count." }),
    },
    resolve: (_, args, { store }) => calculateCredit(args, store.meter),
  }),
);
