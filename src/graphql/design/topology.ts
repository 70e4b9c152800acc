import type { StructureInput as Structure } from "../../core/design/structure.ts";
import { topology } from "../../core/design/topology.ts";
import { builder } from "../builder.ts";
import { EndToEndType, PortionSpecInput } from "./concatenation.ts";

export const StructureInput = builder.inputRef<Structure>("StructureInput");

const AtLeastInput = builder.inputRef<NonNullable<Structure["atLeast"]>>("AtLeastInput").implement({
  description: "k out of n.",
  fields: (t) => ({
    count: t.int({ required: true, description: "k: how many must be up." }),
    of: t.field({ type: [StructureInput], required: true, description: "The n members." }),
  }),
});

StructureInput.implement({
  description: "How portions make up a whole. A portion named twice is one portion, and fails in both places at once.",
  isOneOf: true,
  fields: (t) => ({
    portion: t.string({ description: "A portion's name, or its key in a stored service." }),
    series: t.field({ type: [StructureInput], description: "Up when all of these are." }),
    parallel: t.field({ type: [StructureInput], description: "Up when any of these is." }),
    atLeast: t.field({ type: AtLeastInput, description: "Up when enough of its members are." }),
  }),
});

builder.queryField("topology", (t) =>
  t.field({
    type: EndToEndType,
    description: "Portions in any nesting of series, parallel and k out of n. Exact also where paths share a portion.",
    args: {
      portions: t.arg({ type: [PortionSpecInput], required: true, description: "Each with a name of its own." }),
      structure: t.arg({ type: StructureInput, required: true, description: "How they make up the whole." }),
    },
    resolve: (_, { portions, structure }, { store }) => topology(portions, structure, store.meter),
  }),
);
