import type { InputFieldBuilder } from "@pothos/core";
import { type RelatedParameters, relatedParameters } from "../../core/design/dependability.ts";
import {
  listPortionObjectives,
  PORTION_STANDARDS,
  PORTION_TYPES,
  type PortionObjective,
  type PortionType,
  portionObjective,
} from "../../core/design/portion-objective.ts";
import { builder, describedEnum, type SchemaTypes } from "../builder.ts";
import { NOTES, RecommendationEnum, SourceType } from "../common.ts";

export const PortionTypeEnum = describedEnum(
  "PortionType",
  "The kinds of connection portion in X.137 Table 1, I.355 Table 2 and X.147 clause 8.",
  Object.fromEntries(PORTION_TYPES.map((type) => [type, `${PORTION_STANDARDS[type].description}.`])) as Record<
    PortionType,
    string
  >,
);

export const LengthInput = builder.inputType("LengthInput", {
  description: "A circuit's length for X.147 8.3.1. With both distances, the shorter route counts.",
  fields: (t) => ({
    routeKm: t.float({ description: "The real length of the route, in km." }),
    airKm: t.float({ description: "The air distance, in km, from which a route length is calculated." }),
    undersea: t.boolean({
      required: true,
      defaultValue: false,
      description: "On an undersea cable only `routeKm` counts.",
    }),
  }),
});

/** The input fields that say what a portion must achieve. */
export function objectiveFields(t: InputFieldBuilder<SchemaTypes, "InputObject">) {
  return {
    type: t.field({ type: PortionTypeEnum, description: "A standard type, in place of figures of your own." }),
    length: t.field({ type: LengthInput, description: "For the X.147 types whose objective depends on length." }),
    availabilityPercent: t.float({ description: "In percent, such as 99.5: above 1 and at most 100 (X.137 5.1)." }),
    mtbsoHours: t.float({ description: "Mean length of an available period, in hours (X.137 5.2)." }),
  };
}

export const DependabilityType = builder.objectRef<RelatedParameters>("Dependability").implement({
  description: "Availability and its related parameters (X.137 5.4, I.355 Annex C). Times and rates need an MTBSO.",
  fields: (t) => ({
    availabilityPercent: t.exposeFloat("availabilityPercent", {
      description: "Long-term share of scheduled service time that is available, in percent (X.137 5.1).",
    }),
    unavailabilityPercent: t.exposeFloat("unavailabilityPercent", {
      description: "U in X.137 5.4, in percent. Computed directly, so that it keeps its digits at nine nines.",
    }),
    downtimeMinutesPerYear: t.exposeFloat("downtimeMinutesPerYear", {
      description: "Unavailable minutes in a year of 8,760 hours.",
    }),
    mtbsoHours: t.exposeFloat("mtbsoHours", {
      nullable: true,
      description: "Mean time between service outages: the mean length of an available period, in hours (X.137 5.2).",
    }),
    mttsrHours: t.exposeFloat("mttsrHours", {
      nullable: true,
      description: "Mean time to service restoral: the mean length of an outage, in hours (X.137 5.4).",
    }),
    failureRatePerHour: t.exposeFloat("failureRatePerHour", {
      nullable: true,
      description: "λ in X.137 5.4: failures for each available hour.",
    }),
    restoralRatePerHour: t.exposeFloat("restoralRatePerHour", {
      nullable: true,
      description: "μ in X.137 5.4: restorals for each unavailable hour.",
    }),
  }),
});

const PortionObjectiveType = builder.objectRef<PortionObjective>("PortionObjective").implement({
  description: "The worst-case objective that a Recommendation sets for one type of portion.",
  fields: (t) => ({
    type: t.expose("type", { type: PortionTypeEnum, description: "The type of portion." }),
    description: t.exposeString("description", { description: "What such a portion is." }),
    source: t.expose("source", { type: SourceType, description: "The edition and clause of the objective." }),
    objective: t.field({
      type: DependabilityType,
      nullable: true,
      description: "Null where the Recommendation sets no value, or where the listing has no length for it.",
      resolve: ({ objective }) => objective && relatedParameters(objective),
    }),
    effectiveLengthKm: t.exposeFloat("effectiveLengthKm", {
      nullable: true,
      description: "The length that X.147 8.3.1 counts, in km. Null where length plays no part.",
    }),
    notes: t.expose("notes", NOTES),
  }),
});

builder.queryFields((t) => ({
  portionObjectives: t.field({
    type: [PortionObjectiveType],
    description: "Every portion type of X.137, I.355 and X.147, with its objective.",
    args: { recommendation: t.arg({ type: RecommendationEnum, description: "List only this Recommendation's." }) },
    resolve: (_, { recommendation }) => listPortionObjectives(recommendation),
  }),
  portionObjective: t.field({
    type: PortionObjectiveType,
    description: "One portion type's objective, at a given length where that matters (X.147 8.3).",
    args: {
      type: t.arg({ type: PortionTypeEnum, required: true, description: "The type of portion." }),
      length: t.arg({ type: LengthInput, description: "Needed for X.147's access, national and interoperator types." }),
    },
    resolve: (_, { type, length }) => portionObjective(type, length),
  }),
}));
