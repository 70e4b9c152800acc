import type { ArgBuilder } from "@pothos/core";
import { readObjectivePercent } from "../../core/design/dependability.ts";
import { INTERVAL_MINUTES, MIN_SPACING_HOURS } from "../../core/standards/sampling.ts";
import { type SampleAdvice, sampleAdvice } from "../../core/testing/samples-needed.ts";
import {
  type AvailabilityPlan,
  availabilityPlan,
  type MtbsoPlan,
  mtbsoPlan,
} from "../../core/testing/sampling-plan.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { builder, type SchemaTypes } from "../builder.ts";
import { NOTES, windowArgs } from "../common.ts";
import { ScheduleInput } from "../terms/schedules.ts";
import { confidenceArg, SAMPLE_MINUTES_OPTIONS } from "./estimates.ts";

export function spacingArg(arg: ArgBuilder<SchemaTypes>) {
  const description = "The least time between two samples, in hours (X.137 A.2).";
  return arg.float({ required: true, defaultValue: MIN_SPACING_HOURS, description });
}

function planArgs(arg: ArgBuilder<SchemaTypes>) {
  return {
    ...windowArgs(arg),
    schedule: arg({ type: ScheduleInput, description: "Every test lies wholly inside it; by default always." }),
    seed: arg.int({ required: true, defaultValue: 1, description: "The same arguments and seed give the same plan." }),
    sampleMinutes: arg.float(SAMPLE_MINUTES_OPTIONS),
  };
}

const SamplingPlanType = builder.objectRef<AvailabilityPlan>("SamplingPlan").implement({
  description: "When to test, for an estimate of availability (X.137 A.2).",
  fields: (t) => ({
    times: t.expose("times", { type: ["DateTime"], description: "When each test starts, in order." }),
    notes: t.expose("notes", NOTES),
  }),
});

const IntervalType = builder.objectRef<Interval>("Interval").implement({
  description: "A stretch of time.",
  fields: (t) => ({
    start: t.expose("start", { type: "DateTime", description: "Its first instant." }),
    end: t.expose("end", { type: "DateTime", description: "The instant after it." }),
  }),
});

const MtbsoPlanType = builder.objectRef<MtbsoPlan>("MtbsoPlan").implement({
  description: "When to test, for an estimate of MTBSO (X.137 A.3).",
  fields: (t) => ({
    intervals: t.expose("intervals", {
      type: [IntervalType],
      description: "In order. Test without a break through each, and once more at its end to correct the bias.",
    }),
    totalHours: t.exposeFloat("totalHours", { description: "Their lengths together, in hours." }),
    notes: t.expose("notes", NOTES),
  }),
});

const SamplesNeededType = builder.objectRef<SampleAdvice>("SamplesNeeded").implement({
  description: "The fewest samples whose lower confidence bound reaches an objective.",
  fields: (t) => ({
    oneSided: t.exposeFloat("oneSided", { description: "Samples, with a one-sided bound." }),
    twoSided: t.exposeFloat("twoSided", { description: "Samples for `availabilityEstimate` to say MET." }),
    recommended: t.exposeFloat("recommended", { description: "`twoSided`, but at least the 300 of X.137 A.2." }),
    minPeriodHours: t.exposeFloat("minPeriodHours", {
      description: "From the first to the last of the recommended samples at 7 hours apart, in hours.",
    }),
  }),
});

builder.queryFields((t) => ({
  samplingPlan: t.field({
    type: SamplingPlanType,
    description: "Test times spread at random over scheduled time (X.137 A.2). If they cannot fit, says what would.",
    args: {
      ...planArgs(t.arg),
      samples: t.arg.int({ description: "By default enough to show the objective if none fails, and at least 300." }),
      minSpacingHours: spacingArg(t.arg),
      objectivePercent: t.arg.float({ description: "The availability to be shown, in percent." }),
      confidence: confidenceArg(t.arg),
    },
    resolve: (_, args, { store }) => availabilityPlan(args, readObjectivePercent(args.objectivePercent), store.meter),
  }),
  mtbsoPlan: t.field({
    type: MtbsoPlanType,
    description:
      "Disjoint intervals that outlast three times an MTBSO (X.137 A.3). If they cannot fit, says what would.",
    args: {
      ...planArgs(t.arg),
      expectedMtbsoHours: t.arg.float({ required: true, description: "The MTBSO expected beforehand, in hours." }),
      intervalMinutes: t.arg.float({
        required: true,
        defaultValue: INTERVAL_MINUTES.atMost,
        description: "The length of each interval, in minutes: from 30 to 180.",
      }),
    },
    resolve: (_, args, { store }) => mtbsoPlan(args, store.meter),
  }),
  samplesNeeded: t.field({
    type: SamplesNeededType,
    description: "How many samples it takes to show an objective. The 300 of X.137 A.2 cannot show 99.5%.",
    args: {
      objectivePercent: t.arg.float({ required: true, description: "In percent: above 1 and below 100." }),
      failures: t.arg.int({ required: true, defaultValue: 0, description: "How many of the samples may fail." }),
      confidence: confidenceArg(t.arg),
    },
    resolve: (_, args, { store }) => sampleAdvice(args, store.meter),
  }),
}));
