import { objectiveOfEstimate } from "../../core/reports/mean-objective.ts";
import {
  readSlottedPlan,
  storedAvailabilityEstimate,
  storedMtbsoEstimate,
} from "../../core/testing/stored-estimates.ts";
import { elapsedPart, readWindow } from "../../core/time/window.ts";
import { finiteOrNull } from "../../core/units.ts";
import { openSampleSource } from "../../store/evidence/samples.ts";
import { builder } from "../builder.ts";
import { windowArgs } from "../common.ts";
import { PortionType } from "../terms/subjects.ts";
import {
  AvailabilityEstimateType,
  confidenceArg,
  MtbsoEstimateType,
  SAMPLE_MINUTES_OPTIONS,
} from "../testing/estimates.ts";
import { spacingArg } from "../testing/plans.ts";

const IntervalInput = builder.inputType("IntervalInput", {
  description: "A stretch of time, as `mtbsoPlan` gives them.",
  fields: (t) => ({
    start: t.field({ type: "DateTime", required: true, description: "Its first instant." }),
    end: t.field({ type: "DateTime", required: true, description: "The instant after it." }),
  }),
});

const LEFT_OUT = "Samples that are UNKNOWN, untilNext, unscheduled or in an exclusion do not count.";

builder.objectFields(PortionType, (t) => ({
  samplingEstimate: t.field({
    type: AvailabilityEstimateType,
    description: `X.137 A.2 on stored samples: the first, then each next one at least minSpacingHours later. ${LEFT_OUT}`,
    args: { ...windowArgs(t.arg), minSpacingHours: spacingArg(t.arg), confidence: confidenceArg(t.arg) },
    async resolve(portion, args, { store }) {
      const window = readWindow(args);
      const source = await openSampleSource(store, portion, window);
      const { objective, notes } = objectiveOfEstimate(portion, elapsedPart(window, store.now), source.counted);
      const estimate = await storedAvailabilityEstimate(source, args, objective, store.meter);
      return { ...estimate, notes: [...estimate.notes, ...notes] };
    },
  }),
  mtbsoEstimate: t.field({
    type: MtbsoEstimateType,
    description:
      "X.137 A.3 on stored samples. Each interval is cut into tests of sampleMinutes, with one more as the " +
      "follow-up. A test fails if any sample in it does. An interval ends at a test without one, and in a failure " +
      `if the next test with one fails. ${LEFT_OUT}`,
    args: {
      intervals: t.arg({ type: [IntervalInput], required: true, description: "Of a plan: disjoint, in any order." }),
      sampleMinutes: t.arg.float(SAMPLE_MINUTES_OPTIONS),
      confidence: confidenceArg(t.arg),
    },
    async resolve(portion, { intervals, sampleMinutes, confidence }, { store }) {
      const plan = readSlottedPlan(intervals, sampleMinutes, store.meter);
      const source = await openSampleSource(store, portion, plan.window);
      const { objective, notes } = objectiveOfEstimate(portion, elapsedPart(plan.span, store.now), source.counted);
      const objectiveHours = finiteOrNull(objective?.mtbsoHours ?? null);
      const estimate = await storedMtbsoEstimate(source, plan, { confidence, objectiveHours }, store.meter);
      return { ...estimate, notes: [...estimate.notes, ...notes] };
    },
  }),
}));
