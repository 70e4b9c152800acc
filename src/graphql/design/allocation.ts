import { type AllocatedPortion, type Allocation, allocate } from "../../core/design/allocate.ts";
import { relatedParameters } from "../../core/design/dependability.ts";
import { builder, describedEnum } from "../builder.ts";
import { NOTES } from "../common.ts";
import { PortionSpecInput } from "./concatenation.ts";
import { DependabilityType } from "./objectives.ts";

const WeightingEnum = describedEnum("Weighting", "How the downtime that is left is shared out.", {
  EQUAL: "Alike for all.",
  LENGTH: "In proportion to each portion's `lengthKm`.",
  GIVEN: "In proportion to each portion's `weight`.",
});

const OpenPortionInput = builder.inputType("OpenPortionInput", {
  description: "A portion whose objective is to be found.",
  fields: (t) => ({
    name: t.string({ description: "Names it in the result; by default its position." }),
    lengthKm: t.float({ description: "Its length in km, for the weighting LENGTH." }),
    weight: t.float({ description: "For the weighting GIVEN. A larger weight allows more downtime." }),
  }),
});

const AllocatedPortionType = builder.objectRef<AllocatedPortion>("AllocatedPortion").implement({
  description: "What one portion must reach.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "As given, or made from its position." }),
    share: t.exposeFloat("share", { description: "Its weight over the sum of the weights, from 0 to 1." }),
    objective: t.field({
      type: DependabilityType,
      nullable: true,
      description: "Null if the target is out of reach. It has an MTBSO only if the target has.",
      resolve: ({ objective }) => objective && relatedParameters(objective),
    }),
  }),
});

const AllocationType = builder.objectRef<Allocation>("Allocation").implement({
  description: "Objectives that give the target when they are concatenated with the fixed portions.",
  fields: (t) => ({
    feasible: t.exposeBoolean("feasible", { description: "False if the fixed portions use up the whole target." }),
    portions: t.expose("portions", { type: [AllocatedPortionType], description: "In the order given." }),
    notes: t.expose("notes", NOTES),
  }),
});

builder.queryField("allocate", (t) =>
  t.field({
    type: AllocationType,
    description: "The inverse of `concatenate`: what portions in series must each reach for an end-to-end target.",
    args: {
      availabilityPercent: t.arg.float({ required: true, description: "The end-to-end target, in percent." }),
      mtbsoHours: t.arg.float({ description: "An end-to-end MTBSO to reach as well, in hours." }),
      fixed: t.arg({ type: [PortionSpecInput], description: "Portions whose figures are already set." }),
      portions: t.arg({ type: [OpenPortionInput], required: true, description: "The others." }),
      weighting: t.arg({ type: WeightingEnum, required: true, defaultValue: "EQUAL", description: "How they share." }),
    },
    resolve(_, args, { store }) {
      store.meter.spend(5 * (args.fixed?.length ?? 0) ** 2, "Use fewer fixed portions.");
      return allocate(args);
    },
  }),
);
