import {
  type PercentileUnavailability,
  percentileUnavailability,
} from "../../core/design/percentile-unavailability.ts";
import { builder } from "../builder.ts";
import { NOTES } from "../common.ts";

const UnavailabilitySpreadInput = builder.inputType("UnavailabilitySpreadInput", {
  description: "How unavailability varies among portions of one type (I.355 B.2).",
  fields: (t) => ({
    meanPercent: t.float({ required: true, description: "The mean unavailability, in percent." }),
    p95Percent: t.float({ required: true, description: "Its 95th percentile, in percent: at least the mean." }),
  }),
});

const PercentileType = builder.objectRef<PercentileUnavailability>("PercentileUnavailability").implement({
  description: "The 95th percentile of end-to-end unavailability by each formula of I.355 B.2, in percent.",
  fields: (t) => ({
    meanPercent: t.exposeFloat("meanPercent", { description: "The mean: one less the product of the availabilities." }),
    standardDeviationPercent: t.exposeFloat("standardDeviationPercent", { description: "S in equation B-5." }),
    normalSumPercent: t.exposeFloat("normalSumPercent", { description: "Equation B-7: many portions, means added." }),
    normalProductPercent: t.exposeFloat("normalProductPercent", {
      description: "Equation B-8: many portions, availabilities multiplied.",
    }),
    fewPortionsPercent: t.exposeFloat("fewPortionsPercent", {
      description: "Equation B-9: few portions, such as three.",
    }),
    notes: t.expose("notes", NOTES),
  }),
});

builder.queryField("percentileUnavailability", (t) =>
  t.field({
    type: PercentileType,
    description: "The unavailability that 95% of connections stay under (I.355 B.2).",
    args: { portions: t.arg({ type: [UnavailabilitySpreadInput], required: true, description: "In series." }) },
    resolve: (_, { portions }) => percentileUnavailability(portions),
  }),
);
