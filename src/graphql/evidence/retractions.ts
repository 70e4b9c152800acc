import { requireRole } from "../../core/access/access.ts";
import { encodeId } from "../../core/public-ids.ts";
import { requireRetraction, retractEvidence } from "../../store/evidence/retractions/choose.ts";
import {
  findRetraction,
  holdEvidence,
  listRetractions,
  undoRetraction,
} from "../../store/evidence/retractions/retractions.ts";
import { builder } from "../builder.ts";
import { connectionOf, pageArgs } from "../connections.ts";
import { batched, reachableKey } from "../context.ts";
import { attempt, payloadOf } from "../payloads.ts";
import { ActorType } from "../terms/subjects.ts";
import { RetractionType, reachable } from "./imports.ts";

const loadHolds = batched(holdEvidence);

builder.node(RetractionType, {
  description: "Evidence that was taken back. It counts nowhere, is kept, and comes back with `retractionUndo`.",
  id: { resolve: ({ id }) => id },
  loadWithoutCache: async (id, { caller, store }) =>
    reachable(requireRole(caller, "READ"), await findRetraction(store, id)),
  fields: (t) => ({
    portionKey: t.string({
      nullable: true,
      description: "The portion whose time it took; null for an import.",
      resolve: ({ target }) => ("portion" in target ? target.portion : null),
    }),
    import: t.string({
      nullable: true,
      description: "The name of the import that it took.",
      resolve: ({ target }) => ("import" in target ? target.import : null),
    }),
    from: t.field({
      type: "DateTime",
      description: "The start of that time, or of the import.",
      resolve: ({ target }) => target.start,
    }),
    to: t.field({ type: "DateTime", description: "Its end.", resolve: ({ target }) => target.end }),
    comment: t.exposeString("comment", { nullable: true, description: "For people." }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When it was made." }),
    createdBy: t.expose("createdBy", { type: ActorType, description: "By which key." }),
    undoneAt: t.expose("undoneAt", { type: "DateTime", nullable: true, description: "Null while it stands." }),
    undoneBy: t.expose("undoneBy", { type: ActorType, nullable: true, description: "By which key it was undone." }),
    holdsEvidence: t.boolean({
      description: "False if there was nothing to take back, or it is undone.",
      resolve: ({ id, undoneAt }, _, { store }) => undoneAt === null && loadHolds(store, id, null),
    }),
    exportPaths: t.stringList({
      description: "Where its samples, outage reports and seconds can be downloaded, while it stands.",
      resolve: ({ id }) =>
        ["samples", "outages", "seconds"].map(
          (kind) => `/export/evidence/${kind}?retraction=${encodeId("Retraction", id)}`,
        ),
    }),
  }),
});

const retractionList = connectionOf(RetractionType, ({ id }) => id);

builder.queryField("retractions", (t) =>
  t.field({
    type: retractionList.type,
    description: "The retractions whose portions the caller's key all reaches, oldest first, undone ones too.",
    args: { portion: t.arg.string({ description: "Only those for the portion with this key." }), ...pageArgs(t.arg) },
    resolve(_, args, context) {
      const { prefix } = requireRole(context.caller, "READ");
      const portion = args.portion == null ? null : reachableKey(context, "READ", args.portion, "portion");
      return retractionList.page(args, (page) => listRetractions(context.store, { prefix, portion }, page));
    },
  }),
);

const RetractInput = builder.inputType("EvidenceRetractInput", {
  description: "Either a portion with `from` and `to`, or an import.",
  fields: (t) => ({
    portion: t.string({
      description: "Takes its samples and seconds in the time, and its outage reports that start in it.",
    }),
    from: t.field({ type: "DateTime", description: "The time's start, which it includes." }),
    to: t.field({ type: "DateTime", description: "Its end, which it leaves out." }),
    import: t.string({ description: "An import's name. All other evidence is left as if that had never come." }),
    importId: t.id({ description: "An Import's id, where keys of several prefixes have used its name." }),
    comment: t.string({ description: "Why, for the record." }),
  }),
});

builder.mutationFields((t) => ({
  evidenceRetract: t.field({
    type: payloadOf("evidenceRetract", "retraction", RetractionType),
    description:
      "Takes back evidence that is stored now. What is sent afterwards counts, even if it is the same. Needs ADMIN.",
    args: { input: t.arg({ type: RetractInput, required: true, description: "What to take back." }) },
    resolve: (_, { input }, { caller, store }) =>
      attempt(() => retractEvidence(store, requireRole(caller, "ADMIN"), input)),
  }),
  retractionUndo: t.field({
    type: payloadOf("retractionUndo", "retraction", RetractionType),
    description: "Makes retracted evidence count again. Needs ADMIN.",
    args: { id: t.arg.id({ required: true, description: "The Retraction's id." }) },
    resolve: (_, { id }, { caller, store }) =>
      attempt(async () => undoRetraction(store, await requireRetraction(store, requireRole(caller, "ADMIN"), id))),
  }),
}));
