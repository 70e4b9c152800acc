import { within } from "../../core/refusal.ts";
import { newPortion, readPortionChanges } from "../../core/terms/portion.ts";
import { applyChanges } from "../../core/terms/subject.ts";
import { SECOND_MS } from "../../core/units.ts";
import { changePortion, listPortions } from "../../store/terms/portions.ts";
import { builder, describedEnum } from "../builder.ts";
import { connectionOf } from "../connections.ts";
import { reachableKey } from "../context.ts";
import { attempt, payloadOf } from "../payloads.ts";
import { TenSecondRuleEnum } from "../reports/error-performance.ts";
import { addLifecycle, filterArgs, PortionType, readFilter, readSubject, subjectInputFields } from "./subjects.ts";

const SilenceEnum = describedEnum("Silence", "What time counts as when no evidence gives it a state.", {
  UNKNOWN: "Unknown. Right for probes that report all the time.",
  AVAILABLE: "Available, from `monitoredFrom`. Right for senders that report outages only.",
});

builder.node(PortionType, {
  description: "A monitored part of a connection. Evidence for a new key creates one.",
  id: { resolve: (portion) => portion.key },
  loadWithoutCache: (key, context) => readSubject("portion", key, context),
  fields: (t) => ({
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
    tenSecondRule: t.expose("tenSecondRule", { type: TenSecondRuleEnum, description: "How its seconds are read." }),
  }),
});

const portionList = connectionOf(PortionType, (portion) => portion.key);

builder.queryFields((t) => ({
  portion: t.field({
    type: PortionType,
    nullable: true,
    description: "The portion with this key, archived or not, or null.",
    args: { key: t.arg.string({ required: true, description: "The portion's key." }) },
    resolve: (_, { key }, context) => readSubject("portion", key, context),
  }),
  portions: t.field({
    type: portionList.type,
    description: "The portions that the caller's key reaches, in order of their keys.",
    args: filterArgs(t.arg),
    resolve(_, args, context) {
      const filter = readFilter(args, context);
      return portionList.page(args, (page) => listPortions(context.store, filter, page));
    },
  }),
}));

const PortionInput = builder.inputType("PortionInput", {
  description: "A field that is left out keeps its value, and null clears it.",
  fields: (t) => ({
    ...subjectInputFields(t),
    holdSeconds: t.float({
      description: "How long a sample speaks for the portion, in seconds; 900 for a new one. Applies to the past too.",
    }),
    whenSilent: t.field({ type: SilenceEnum, description: "What silent time counts as; UNKNOWN for a new portion." }),
    monitoredFrom: t.field({ type: "DateTime", description: "From when silence may count as available." }),
    tenSecondRule: t.field({ type: TenSecondRuleEnum, description: "For its seconds; RETROACTIVE for a new portion." }),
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
        return changePortion(context.store, key, (old = newPortion(key, context.store.now)) =>
          within(["input"], () => applyChanges(old, changes, context.store.now)),
        );
      }),
  }),
);

addLifecycle("portion", PortionType);
