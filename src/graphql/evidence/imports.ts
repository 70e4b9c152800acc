import type { Access } from "../../core/access/access.ts";
import { requireRole } from "../../core/access/access.ts";
import { requireScope } from "../../core/access/reach.ts";
import type { Retraction } from "../../core/evidence/retraction.ts";
import { scopeOfKeys } from "../../core/evidence/retraction.ts";
import { normaliseKey } from "../../core/key.ts";
import type { Interval } from "../../core/time/intervals.ts";
import type { Import } from "../../store/evidence/imports.ts";
import {
  countImportedPortions,
  findImport,
  listImportedPortions,
  listImports,
  positionOfImport,
} from "../../store/evidence/imports.ts";
import { findRetraction } from "../../store/evidence/retractions/retractions.ts";
import { builder } from "../builder.ts";
import { connectionOf, pageArgs } from "../connections.ts";
import { reachableKey } from "../context.ts";
import { ActorType } from "../terms/subjects.ts";

export const ImportType = builder.objectRef<Import>("Import");
export const RetractionType = builder.objectRef<Retraction>("Retraction");

const ImportedPortionType = builder.objectRef<Interval & { portion: string }>("ImportedPortion").implement({
  description: "A portion that an import has evidence of.",
  fields: (t) => ({
    portionKey: t.exposeString("portion", { description: "Its key." }),
    from: t.expose("start", { type: "DateTime", description: "The time of its first evidence in the import." }),
    to: t.expose("end", { type: "DateTime", description: "Just after that of its last." }),
  }),
});

const portionList = connectionOf(ImportedPortionType, ({ portion }) => portion);

/** The import or retraction, if the caller's key reaches all its portions. */
export function reachable<Thing extends { firstKey: string; lastKey: string }>(
  access: Access,
  thing: Thing | undefined,
): Thing | undefined {
  if (thing) requireScope(access, scopeOfKeys(thing));
  return thing;
}

builder.node(ImportType, {
  description: "The evidence that was sent under one name, with the option `import`. It can be taken back as one.",
  id: { resolve: ({ id }) => id },
  async loadWithoutCache(id, { caller, store }) {
    return reachable(requireRole(caller, "READ"), await findImport(store, id));
  },
  fields: (t) => ({
    name: t.exposeString("name", { description: "As it was given." }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When its first part came." }),
    createdBy: t.expose("createdBy", { type: ActorType, description: "With which key." }),
    updatedAt: t.expose("updatedAt", { type: "DateTime", description: "When its last new part came." }),
    from: t.expose("start", { type: "DateTime", description: "The time of its first evidence." }),
    to: t.expose("end", { type: "DateTime", description: "Just after that of its last." }),
    samples: t.exposeFloat("samples", { description: "How many it brought. A request that was repeated counts once." }),
    seconds: t.exposeFloat("seconds", { description: "The same for seconds." }),
    outageReports: t.exposeFloat("outageReports", { description: "The same for outage reports." }),
    portionCount: t.int({
      description: "How many portions it has evidence of.",
      resolve: ({ id }, _, { store }) => countImportedPortions(store, id),
    }),
    portions: t.field({
      type: portionList.type,
      description: "Those portions, in order of key.",
      args: pageArgs(t.arg),
      resolve: ({ id }, args, { store }) => portionList.page(args, (page) => listImportedPortions(store, id, page)),
    }),
    retraction: t.field({
      type: RetractionType,
      nullable: true,
      description: "The retraction that has taken it back; null while it counts.",
      resolve: async ({ retraction }, _, { caller, store }) =>
        retraction ? reachable(requireRole(caller, "READ"), await findRetraction(store, retraction)) : null,
    }),
  }),
});

const importList = connectionOf(ImportType, positionOfImport);

builder.queryField("imports", (t) =>
  t.field({
    type: importList.type,
    description: "The imports whose portions the caller's key all reaches, oldest first.",
    args: {
      portion: t.arg.string({ description: "Only those with evidence of the portion with this key." }),
      name: t.arg.string({ description: "Only those of this name." }),
      ...pageArgs(t.arg),
    },
    resolve(_, args, context) {
      const { prefix } = requireRole(context.caller, "READ");
      const portion = args.portion == null ? null : reachableKey(context, "READ", args.portion, "portion");
      const name = args.name == null ? null : normaliseKey("name", args.name);
      return importList.page(args, (page) => listImports(context.store, { prefix, portion, name }, page));
    },
  }),
);
