import type { InputFieldBuilder, ObjectFieldBuilder } from "@pothos/core";
import { type Access, requireRole } from "../../core/access/access.ts";
import { reaches, requireTargets } from "../../core/access/reach.ts";
import { checkLength, type Maybe, notNull, withChanges } from "../../core/checks.ts";
import { normaliseKey } from "../../core/key.ts";
import { LIMITS } from "../../core/limits.ts";
import { decodeIdOf, encodeId } from "../../core/public-ids.ts";
import { badInput, quote, Refusal, within } from "../../core/refusal.ts";
import { type AppliedExclusion, type Exclusion, readExclusionTerms } from "../../core/terms/exclusion.ts";
import type { Repeat } from "../../core/terms/repeat.ts";
import type { SubjectAddress, SubjectKind } from "../../core/terms/subject.ts";
import { findReachable, noSuchSubject, readSubjectChoice } from "../../store/access/reachable.ts";
import type { Store } from "../../store/store.ts";
import {
  createExclusion,
  deleteExclusion,
  findExclusion,
  findTargets,
  listExclusions,
  updateExclusion,
} from "../../store/terms/exclusions.ts";
import { builder, describedEnum, type SchemaTypes } from "../builder.ts";
import { connectionOf, pageArgs } from "../connections.ts";
import { batched, type Context } from "../context.ts";
import { attempt, payloadOf } from "../payloads.ts";
import { ActorType } from "./subjects.ts";

const ReasonEnum = describedEnum("ExclusionReason", "Why time is set aside, and what it then counts as.", {
  PLANNED_MAINTENANCE: "Agreed work. The time is excluded.",
  OUTSIDE_CAUSE: "A cause outside the portion (X.137 clause 4). The time is excluded.",
  PROBE_FAULT: "The monitoring was at fault. The time is unknown, also for the services that use the portion.",
});

const MEANINGS = {
  from: "Its first instant, past or future.",
  to: "The instant after it; null while it is open.",
  reason: "Why, and so what the time counts as.",
  comment: "For people, such as a ticket.",
  repeat: "How it comes back. Each occurrence starts at the first one's wall-clock time, and lasts as long as it.",
  rule: "An RFC 5545 rule that picks days, such as FREQ=MONTHLY;BYDAY=2TU. UNTIL or COUNT ends it.",
  timeZone: "Whose clocks it follows: an IANA name, such as Europe/Berlin.",
};

const RepeatType = builder.objectRef<Repeat>("Repeat").implement({
  description: MEANINGS.repeat,
  fields: (t) => ({
    rule: t.exposeString("rule", { description: MEANINGS.rule }),
    timeZone: t.exposeString("timeZone", { description: MEANINGS.timeZone }),
  }),
});

const RepeatInput = builder.inputType("RepeatInput", {
  description: MEANINGS.repeat,
  fields: (t) => ({
    rule: t.string({ required: true, description: MEANINGS.rule }),
    timeZone: t.string({ required: true, description: MEANINGS.timeZone }),
  }),
});

function termFields(t: ObjectFieldBuilder<SchemaTypes, Exclusion>) {
  return {
    from: t.expose("from", { type: "DateTime", description: MEANINGS.from }),
    to: t.expose("to", { type: "DateTime", nullable: true, description: MEANINGS.to }),
    reason: t.expose("reason", { type: ReasonEnum, description: MEANINGS.reason }),
    comment: t.exposeString("comment", { nullable: true, description: MEANINGS.comment }),
    repeat: t.expose("repeat", { type: RepeatType, nullable: true, description: "Null unless it repeats." }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When it was created." }),
    createdBy: t.expose("createdBy", { type: ActorType, description: "By which key." }),
    updatedAt: t.expose("updatedAt", { type: "DateTime", nullable: true, description: "When it was last changed." }),
    updatedBy: t.expose("updatedBy", { type: ActorType, nullable: true, description: "By which key." }),
  };
}

export const AppliedExclusionType = builder.objectRef<AppliedExclusion>("AppliedExclusion").implement({
  description: "An exclusion as it stood when a report used it. One that repeats is listed for each occurrence.",
  fields: (t) => ({
    id: t.id({ description: "The Exclusion's id.", resolve: ({ id }) => encodeId("Exclusion", id) }),
    ...termFields(t as ObjectFieldBuilder<SchemaTypes, never>),
    portionKey: t.exposeString("portionKey", {
      nullable: true,
      description: "In a service's report, the portion whose probe was at fault. Null for the subject's own.",
    }),
  }),
});

const loadTargets = batched(findTargets);

async function readExclusion(id: string, { caller, store }: Context, role: "READ" | "ADMIN") {
  const access = requireRole(caller, role);
  const [exclusion, targets] = await Promise.all([findExclusion(store, id), loadTargets(store, id, null)]);
  if (exclusion) requireTargets(access, targets, role === "ADMIN" ? "change" : "read");
  return exclusion && { exclusion, targets };
}

const ExclusionType = builder.objectRef<Exclusion>("Exclusion");

builder.node(ExclusionType, {
  description: "Time that is set aside in reports. The evidence itself is never changed.",
  id: { resolve: (exclusion) => exclusion.id },
  loadWithoutCache: async (id, context) => (await readExclusion(id, context, "READ"))?.exclusion,
  fields: (t) => {
    const keysOf = (kind: SubjectKind) =>
      t.stringList({
        description: `The keys of its ${kind}s, as far as the caller's key reaches.`,
        async resolve({ id }, _, { caller, store }) {
          const access = requireRole(caller, "READ");
          const targets = await loadTargets(store, id, null);
          return targets.filter((each) => each.kind === kind && reaches(access, each.scope)).map((each) => each.key);
        },
      });
    return {
      ...termFields(t),
      portions: keysOf("portion"),
      services: keysOf("service"),
      deletedAt: t.expose("deletedAt", { type: "DateTime", nullable: true, description: "Null while it applies." }),
      deletedBy: t.expose("deletedBy", { type: ActorType, nullable: true, description: "By which key." }),
    };
  },
});

const exclusionList = connectionOf(ExclusionType, (exclusion) => exclusion.id);

builder.queryField("exclusions", (t) =>
  t.field({
    type: exclusionList.type,
    description: "Exclusions, in the order in which they were created, and then those that came from lists.",
    args: {
      portion: t.arg.string({ description: "Only those of the portion with this key." }),
      service: t.arg.string({ description: "Only those of the service with this key." }),
      from: t.arg({
        type: "DateTime",
        description: "Only those that end after this, are open, or may still repeat after it.",
      }),
      to: t.arg({ type: "DateTime", description: "Only those that start before this." }),
      includeDeleted: t.arg.boolean({ required: true, defaultValue: false, description: "List deleted ones too." }),
      ...pageArgs(t.arg),
    },
    async resolve(_, args, { caller, store }) {
      const access = requireRole(caller, "READ");
      const target = readSubjectChoice(args);
      if (target) await findReachable(store, access, target.kind, [target.key]);
      return exclusionList.page(args, (page) =>
        listExclusions(store, { ...args, target, prefix: access.prefix }, page),
      );
    },
  }),
);

function optionalFields(t: InputFieldBuilder<SchemaTypes, "InputObject">) {
  return {
    portions: t.stringList({ description: "The keys of the portions that it is for." }),
    services: t.stringList({ description: "The keys of the services that it is for." }),
    to: t.field({ type: "DateTime", description: MEANINGS.to }),
    comment: t.string({ description: MEANINGS.comment }),
    repeat: t.field({ type: RepeatInput, description: "Makes `from` and `to` the first of many occurrences." }),
  };
}

const ExclusionInput = builder.inputType("ExclusionInput", {
  description: "A new exclusion, for at least one portion or service. It may overlap others.",
  fields: (t) => ({
    ...optionalFields(t),
    from: t.field({ type: "DateTime", required: true, description: MEANINGS.from }),
    reason: t.field({ type: ReasonEnum, required: true, description: MEANINGS.reason }),
  }),
});

const ExclusionUpdateInput = builder.inputType("ExclusionUpdateInput", {
  description: "A field that is left out keeps its value, and null clears it.",
  fields: (t) => ({
    ...optionalFields(t),
    from: t.field({ type: "DateTime", description: MEANINGS.from }),
    reason: t.field({ type: ReasonEnum, description: MEANINGS.reason }),
  }),
});

/** A key that does not exist is refused, as a typo would leave the time counted. */
async function readTargets(
  store: Store,
  access: Access,
  input: Partial<Record<"portions" | "services", Maybe<string[]>>>,
  kept: readonly SubjectAddress[],
): Promise<SubjectAddress[]> {
  const targets: SubjectAddress[] = [];
  for (const kind of ["portion", "service"] as const) {
    const field = ["input", `${kind}s`];
    const given = input[`${kind}s`];
    if (given === undefined) targets.push(...kept.filter((each) => each.kind === kind));
    const keys = checkLength(field, given ?? [], 0, LIMITS.exclusionTargets).map((key, i) =>
      normaliseKey([...field, i], key),
    );
    const found = await findReachable(store, access, kind, keys);
    for (const [index, key] of keys.entries()) {
      if (!found.has(key)) throw noSuchSubject({ kind, key }, [...field, index]);
      targets.push({ kind, key });
    }
  }
  if (targets.length === 0) throw badInput("input", "name at least one of portions and services.");
  return targets;
}

async function requireExclusion(id: string, context: Context) {
  requireRole(context.caller, "ADMIN");
  const found = await readExclusion(decodeIdOf("Exclusion", id), context, "ADMIN");
  if (found) return found;
  throw new Refusal("NOT_FOUND", `there is no exclusion ${quote(id)}.`, ["id"]);
}

builder.mutationFields((t) => {
  const id = t.arg.id({ required: true, description: "The exclusion's id." });
  return {
    exclusionCreate: t.field({
      type: payloadOf("exclusionCreate", "exclusion", ExclusionType),
      description: "Sets time aside, before or after the fact. Needs ADMIN.",
      args: { input: t.arg({ type: ExclusionInput, required: true, description: "What, when and why." }) },
      resolve: (_, { input }, { caller, store }) =>
        attempt(async () => {
          const access = requireRole(caller, "ADMIN");
          const terms = within(["input"], () => readExclusionTerms(input, store.meter));
          return createExclusion(store, terms, await readTargets(store, access, input, []));
        }),
    }),
    exclusionUpdate: t.field({
      type: payloadOf("exclusionUpdate", "exclusion", ExclusionType),
      description: "Changes an exclusion, such as to end an open one. Needs ADMIN.",
      args: { id, input: t.arg({ type: ExclusionUpdateInput, required: true, description: "The changes." }) },
      resolve: (_, args, context) =>
        attempt(async () => {
          const access = requireRole(context.caller, "ADMIN");
          const { exclusion, targets } = await requireExclusion(args.id, context);
          if (exclusion.deletedAt !== null) throw new Refusal("CONFLICT", "that exclusion has been deleted.", ["id"]);
          const terms = within(["input"], () => {
            const from = notNull("from", args.input.from) ?? exclusion.from;
            const reason = notNull("reason", args.input.reason) ?? exclusion.reason;
            return readExclusionTerms({ ...withChanges(exclusion, args.input), from, reason }, context.store.meter);
          });
          const subjects = await readTargets(context.store, access, args.input, targets);
          return updateExclusion(context.store, exclusion.id, terms, subjects);
        }),
    }),
    exclusionDelete: t.field({
      type: payloadOf("exclusionDelete", "exclusion", ExclusionType),
      description: "Stops an exclusion from applying. A record of it stays. Needs ADMIN.",
      args: { id },
      resolve: (_, args, context) =>
        attempt(async () => {
          const { exclusion } = await requireExclusion(args.id, context);
          return deleteExclusion(context.store, exclusion.id);
        }),
    }),
  };
});
