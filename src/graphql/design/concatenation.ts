import { concatenate } from "../../core/design/concatenate.ts";
import { relatedParameters } from "../../core/design/dependability.ts";
import type { EndToEnd, PortionContribution } from "../../core/design/end-to-end.ts";
import { builder } from "../builder.ts";
import { NOTES } from "../common.ts";
import { DependabilityType, objectiveFields } from "./objectives.ts";

export const PortionSpecInput = builder.inputType("PortionSpecInput", {
  description:
    "A standard type, or figures of your own: any two of availability, MTBSO and MTTSR, or availability alone.",
  fields: (t) => ({
    name: t.string({ description: "Names the portion in the result; by default its type and position." }),
    ...objectiveFields(t),
    mttsrHours: t.float({ description: "Mean length of an outage, in hours (X.137 5.4)." }),
  }),
});

const PortionContributionType = builder.objectRef<PortionContribution>("PortionContribution").implement({
  description: "One portion's part in an end-to-end result.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "As given, or made from its type and position." }),
    dependability: t.field({
      type: DependabilityType,
      description: "The portion's own figures.",
      resolve: (portion) => relatedParameters(portion.dependability),
    }),
    birnbaumImportance: t.exposeFloat("birnbaumImportance", {
      description: "End-to-end availability ratio gained for each unit of this portion's; from 0 to 1.",
    }),
    downtimeShare: t.exposeFloat("downtimeShare", {
      nullable: true,
      description:
        "Its share of the end-to-end downtime, from 0 to 1, in proportion to the time in which mending it alone " +
        "would restore the whole. The shares add up to 1. Null if the whole is never down.",
    }),
    singlePointOfFailure: t.exposeBoolean("singlePointOfFailure", {
      description: "Whether its failure alone takes the whole down.",
    }),
  }),
});

export const EndToEndType = builder.objectRef<EndToEnd>("EndToEnd").implement({
  description: "What a connection achieves, given what its portions do.",
  fields: (t) => ({
    total: t.field({
      type: DependabilityType,
      description: "The figures of the whole connection.",
      resolve: (result) => relatedParameters(result.total),
    }),
    portions: t.expose("portions", {
      type: [PortionContributionType],
      description: "Each portion, in the order given.",
    }),
    notes: t.expose("notes", NOTES),
  }),
});

builder.queryField("concatenate", (t) =>
  t.field({
    type: EndToEndType,
    description: "Portions in series: availabilities multiply, failure rates add (X.137 B.2, I.355 B.1, X.147 8.4).",
    args: { portions: t.arg({ type: [PortionSpecInput], required: true, description: "From one end to the other." }) },
    resolve: (_, { portions }) => concatenate(portions),
  }),
);
