import type { ObjectFieldBuilder } from "@pothos/core";
import type { IssuedBasis, SubjectBasis } from "../../core/reports/issued-basis.ts";
import type { SchemaTypes } from "../builder.ts";
import { builder } from "../builder.ts";

function basisFields<Basis extends SubjectBasis>(t: ObjectFieldBuilder<SchemaTypes, Basis>) {
  return {
    key: t.string({ description: "The portion's or service's key.", resolve: ({ key }) => key }),
    objectiveSource: t.string({
      description: "Where its objective came from, with the edition and clause of a standard one.",
      resolve: (basis) => basis.objectiveSource,
    }),
    settings: t.field({
      type: "JSON",
      description:
        "Its terms at the window's start and how its evidence was read, by the names of its input. `datedTerms` are the changes within the window.",
      resolve: ({ settings }) => settings,
    }),
  };
}

const PortionBasisType = builder.objectRef<SubjectBasis>("PortionBasis").implement({
  description: "A portion's part in a service's issued report.",
  fields: basisFields,
});

export const IssuedBasisType = builder.objectRef<IssuedBasis>("IssuedBasis").implement({
  description: "What an issued report was worked out from, besides the evidence and its exclusions.",
  fields: (t) => ({
    version: t.exposeString("version", { description: "The release of Nineline that worked it out." }),
    ...basisFields(t),
    portions: t.expose("portions", {
      type: [PortionBasisType],
      description: "For a service, each portion that it used.",
    }),
  }),
});
