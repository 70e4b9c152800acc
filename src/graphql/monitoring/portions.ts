import { narrowPrefix, requireRole } from "../../core/access.ts";
import { relatedParameters } from "../../core/design/dependability.ts";
import { readObjective } from "../../core/design/portion-objective.ts";
import { normalisePrefix } from "../../core/key.ts";
import { type Portion, readPortionChanges } from "../../core/monitoring/portion.ts";
import { within } from "../../core/refusal.ts";
import { SECOND_MS } from "../../core/units.ts";
import { findPortions, listPortions, setPortion } from "../../store/portions.ts";
import { builder, describedEnum } from "../builder.ts";
import { connectionOf, pageArgs } from "../connections.ts";
import { type Context, reachableKey } from "../context.ts";
import { DependabilityType, objectiveFields } from "../design/objectives.ts";
import { attempt, payloadOf } from "../payloads.ts";

const SilenceEnum = describedEnum(
  "Silence",
  "What time counts as when no evidence calls it available or unavailable.",
  {
    UNKNOWN: "Unknown. Right for probes that report all the time.",
    AVAILABLE: "Available, from `monitoredFrom`. Right for senders that report outages only.",
  },
);

async function readPortion(key: string, context: Context): Promise<Portion | undefined> {
  return (await findPortions(context.store, [reachableKey(context, "READ", key)]))[0];
}

export const PortionType = builder.objectRef<Portion>("Portion");

builder.node(PortionType, {
  description: "A monitored part of a connection. Evidence for a new key creates one.",
  id: { resolve: (portion) => portion.key },
  loadWithoutCache: readPortion,
  fields: (t) => ({
    key: t.exposeString("key", { description: "What senders call it: trimmed, in Unicode NFC, case-sensitive." }),
    name: t.exposeString("name", { nullable: true, description: "For people." }),
    objective: t.field({
      type: DependabilityType,
      nullable: true,
      description: "What it must achieve; null if none is set.",
      resolve: ({ objective }) => objective && relatedParameters(readObjective(objective)),
    }),
    holdSeconds: t.float({
      description: "How long a sample without a hold of its own speaks for the portion, in seconds.",
      resolve: (portion) => portion.holdMs / SECOND_MS,
    }),
    whenSilent: t.expose("whenSilent", { type: SilenceEnum, description: "What silent time counts as." }),
    monitoredFrom: t.expose("monitoredFrom", {
      type: "DateTime",
      nullable: true,
      description: "From when silence may count as available; null for the earliest evidence.",
    }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When it was created." }),
  }),
});

const portionList = connectionOf(PortionType, (portion) => portion.key);

builder.queryFields((t) => ({
  portion: t.field({
    type: PortionType,
    nullable: true,
    description: "The portion with this key, or null.",
    args: { key: t.arg.string({ required: true, description: "The portion's key." }) },
    resolve: (_, { key }, context) => readPortion(key, context),
  }),
  portions: t.field({
    type: portionList.type,
    description: "The portions that the caller's key reaches, in order of their keys.",
    args: { keyPrefix: t.arg.string({ description: "Only keys that start with this." }), ...pageArgs(t.arg) },
    resolve(_, args, { caller, store }) {
      const prefix = narrowPrefix(requireRole(caller, "READ"), normalisePrefix("keyPrefix", args.keyPrefix ?? ""));
      return portionList.page(args, (page) => listPortions(store, { prefix }, page));
    },
  }),
}));

const ObjectiveInput = builder.inputType("ObjectiveInput", {
  description: "A standard type, or an availability of your own with or without an MTBSO.",
  fields: objectiveFields,
});

const PortionInput = builder.inputType("PortionInput", {
  description: "A field that is left out keeps its value, and null clears it.",
  fields: (t) => ({
    name: t.string({ description: "For people." }),
    objective: t.field({ type: ObjectiveInput, description: "What it must achieve." }),
    holdSeconds: t.float({
      description: "How long a sample speaks for the portion, in seconds; 900 for a new one. Applies to the past too.",
    }),
    whenSilent: t.field({ type: SilenceEnum, description: "What silent time counts as; UNKNOWN for a new portion." }),
    monitoredFrom: t.field({ type: "DateTime", description: "From when silence may count as available." }),
  }),
});

builder.mutationField("portionSet", (t) =>
  t.field({
    type: payloadOf("portionSet", "portion", PortionType),
    description: "Creates the portion, or changes the fields that are given. Needs ADMIN.",
    args: {
      key: t.arg.string({ required: true, description: "The portion's key, in any script." }),
      input: t.arg({ type: PortionInput, required: true, description: "The settings." }),
    },
    resolve: (_, args, context) =>
      attempt(() => {
        const key = reachableKey(context, "ADMIN", args.key);
        const changes = within(["input"], () => readPortionChanges(args.input));
        return setPortion(context.store, key, changes);
      }),
  }),
);
