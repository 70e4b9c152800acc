import { type ErrorPerformance, ratioVerdict, seriesPerformance } from "../../core/reports/error-performance.ts";
import { builder, describedEnum } from "../builder.ts";
import { NOTES, VerdictEnum } from "../common.ts";
import { BIT_RATE } from "../design/digital-channels.ts";

export const TenSecondRuleEnum = describedEnum("TenSecondRule", "When ten like seconds change the state.", {
  RETROACTIVE: "From the first of the ten, as G.821 Annex A has it.",
  ON_DETECTION: "From the end of the tenth, as Mitić, Lebl and Markov propose.",
});

const SecondsOutageType = builder.objectRef<ErrorPerformance["outages"][number]>("SecondsOutage").implement({
  description: "A run of unavailable seconds.",
  fields: (t) => ({
    offsetSeconds: t.exposeFloat("offsetSeconds", {
      description: "From the start of the series or window to its own.",
    }),
    seconds: t.exposeFloat("seconds", { description: "Its length, in seconds." }),
  }),
});

export const ErrorPerformanceType = builder.objectRef<ErrorPerformance>("ErrorPerformance").implement({
  description: "G.821's figures for a series of seconds. Errors are counted in available time only.",
  fields: (t) => {
    const args = { maxRatio: t.arg.float({ required: true, description: "The objective, from 0 to 1. Equal meets." }) };
    return {
      availableSeconds: t.exposeFloat("availableSeconds", { description: "Seconds in the available state." }),
      unavailableSeconds: t.exposeFloat("unavailableSeconds", { description: "Seconds in the unavailable state." }),
      unknownSeconds: t.exposeFloat("unknownSeconds", {
        description: "Seconds that are missing, or come before ten like ones have shown the state (I.355 4.1).",
      }),
      availabilityPercent: t.exposeFloat("availabilityPercent", {
        nullable: true,
        description: "Of the seconds with a known state, in percent. Null if there are none.",
      }),
      erroredSeconds: t.exposeFloat("erroredSeconds", { description: "ES: seconds with any error, SES included." }),
      severelyErroredSeconds: t.exposeFloat("severelyErroredSeconds", {
        description: "SES: seconds with a bit error ratio of 0.001 or more.",
      }),
      erroredSecondRatio: t.exposeFloat("erroredSecondRatio", {
        nullable: true,
        description: "ESR: ES over available seconds. Null if there are none.",
      }),
      severelyErroredSecondRatio: t.exposeFloat("severelyErroredSecondRatio", {
        nullable: true,
        description: "SESR: SES over available seconds. Null if there are none.",
      }),
      erroredSecondVerdict: t.field({
        type: VerdictEnum,
        description:
          "ESR against your objective. The worst case takes unknown seconds for errored, the best for clean.",
        args,
        resolve: (result, { maxRatio }) => ratioVerdict(result, result.erroredSeconds, maxRatio),
      }),
      severelyErroredSecondVerdict: t.field({
        type: VerdictEnum,
        description: "SESR against your objective, in the same way.",
        args,
        resolve: (result, { maxRatio }) => ratioVerdict(result, result.severelyErroredSeconds, maxRatio),
      }),
      outageCount: t.exposeInt("outageCount", { description: "Runs of unavailable seconds." }),
      outages: t.expose("outages", { type: [SecondsOutageType], description: "Those runs, in order." }),
      notes: t.expose("notes", NOTES),
    };
  },
});

builder.queryField("tenSecondRule", (t) =>
  t.field({
    type: ErrorPerformanceType,
    description: "Availability and errored seconds from a series of bit error counts (G.821 Annex A, I.355 4.1).",
    args: {
      bitErrors: t.arg.intList({ required: true, description: "The errors in each second, in order." }),
      bitRate: t.arg.int(BIT_RATE),
      rule: t.arg({ type: TenSecondRuleEnum, required: true, defaultValue: "RETROACTIVE", description: "Whose rule." }),
    },
    resolve: (_, args, { store }) => seriesPerformance(args, store.meter),
  }),
);
