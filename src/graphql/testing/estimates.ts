import type { ArgBuilder } from "@pothos/core";
import { readObjectivePercent } from "../../core/design/dependability.ts";
import { SAMPLE_MINUTES } from "../../core/standards/sampling.ts";
import { type AvailabilityEstimate, availabilityEstimate } from "../../core/testing/availability-estimate.ts";
import { type MtbsoEstimate, mtbsoEstimate, mtbsoFromCounters } from "../../core/testing/mtbso-estimate.ts";
import { builder, type SchemaTypes } from "../builder.ts";
import { NOTES, VerdictEnum } from "../common.ts";

export function confidenceArg(arg: ArgBuilder<SchemaTypes>) {
  return arg.float({ required: true, defaultValue: 0.95, description: "Of the bounds, as a ratio: 0.5 or more." });
}

export const SAMPLE_MINUTES_OPTIONS = {
  required: true,
  defaultValue: SAMPLE_MINUTES.atLeast,
  description: "How long one test takes, in minutes. X.137 clause 4 asks for 5 to under 20.",
} as const;

export const AvailabilityEstimateType = builder.objectRef<AvailabilityEstimate>("AvailabilityEstimate").implement({
  description: "Availability from samples (X.137 A.2, I.355 A.2), with two-sided Clopper-Pearson bounds.",
  fields: (t) => ({
    samples: t.exposeInt("samples", { description: "The tests that count." }),
    failed: t.exposeInt("failed", { description: "Those that found the portion unavailable." }),
    availabilityPercent: t.exposeFloat("availabilityPercent", {
      nullable: true,
      description: "The share of tests that passed, in percent. Null without any.",
    }),
    lowerPercent: t.exposeFloat("lowerPercent", { description: "The lower confidence bound, in percent." }),
    upperPercent: t.exposeFloat("upperPercent", { description: "The upper confidence bound, in percent." }),
    verdict: t.expose("verdict", { type: VerdictEnum, description: "MET or MISSED only if both bounds say so." }),
    notes: t.expose("notes", NOTES),
  }),
});

export const MtbsoEstimateType = builder.objectRef<MtbsoEstimate>("MtbsoEstimate").implement({
  description: "MTBSO as A / F (X.137 A.3, I.355 A.3), with two-sided chi-square bounds for a time-terminated test.",
  fields: (t) => ({
    availableHours: t.exposeFloat("availableHours", { description: "A: the available time seen, in hours." }),
    failures: t.exposeInt("failures", { description: "F: the changes from available to unavailable." }),
    mtbsoHours: t.exposeFloat("mtbsoHours", {
      nullable: true,
      description: "A / F, in hours. Null without a failure.",
    }),
    lowerHours: t.exposeFloat("lowerHours", { description: "The lower confidence bound, in hours." }),
    upperHours: t.exposeFloat("upperHours", {
      nullable: true,
      description: "The upper confidence bound, in hours. Null without a failure.",
    }),
    verdict: t.expose("verdict", { type: VerdictEnum, description: "MET or MISSED only if both bounds say so." }),
    notes: t.expose("notes", NOTES),
  }),
});

const TestIntervalInput = builder.inputType("TestIntervalInput", {
  description: "The consecutive samples of one interval of X.137 A.3. They may stop at the first that fails.",
  fields: (t) => ({
    available: t.booleanList({ required: true, description: "Whether each sample passed, in order." }),
    sampleMinutes: t.float(SAMPLE_MINUTES_OPTIONS),
    followUp: t.boolean({ description: "Whether the extra sample after the interval passed. It corrects the bias." }),
  }),
});

function mtbsoArgs(arg: ArgBuilder<SchemaTypes>) {
  return {
    confidence: confidenceArg(arg),
    objectiveHours: arg.float({ description: "The MTBSO to judge against, in hours." }),
    expectedMtbsoHours: arg.float({
      description: "The MTBSO expected beforehand, in hours; by default the objective, else the estimate.",
    }),
  };
}

builder.queryFields((t) => ({
  availabilityEstimate: t.field({
    type: AvailabilityEstimateType,
    description: "Availability from a count of samples (X.137 A.2).",
    args: {
      samples: t.arg.int({ required: true, description: "The tests made." }),
      failed: t.arg.int({ required: true, description: "Those that found the portion unavailable." }),
      confidence: confidenceArg(t.arg),
      objectivePercent: t.arg.float({ description: "The availability to judge against, in percent." }),
    },
    resolve: (_, args, { store }) =>
      availabilityEstimate(args, readObjectivePercent(args.objectivePercent), store.meter),
  }),
  mtbsoEstimate: t.field({
    type: MtbsoEstimateType,
    description: "Mean time between service outages from intervals of consecutive samples (X.137 A.3).",
    args: {
      intervals: t.arg({ type: [TestIntervalInput], required: true, description: "Disjoint, in any order." }),
      ...mtbsoArgs(t.arg),
    },
    resolve: (_, args, { store }) => mtbsoEstimate(args.intervals, args, store.meter),
  }),
  mtbsoEstimateFromCounters: t.field({
    type: MtbsoEstimateType,
    description: "Mean time between service outages from the counters A and F (X.137 A.3, I.355 A.3).",
    args: {
      availableHours: t.arg.float({
        required: true,
        description: "A: the available time seen, in hours. It also stands for the time tested.",
      }),
      failures: t.arg.int({ required: true, description: "F: the changes from available to unavailable." }),
      ...mtbsoArgs(t.arg),
    },
    resolve: (_, args, { store }) => mtbsoFromCounters(args, args, store.meter),
  }),
}));
