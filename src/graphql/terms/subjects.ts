import type { ArgBuilder, InputFieldBuilder, ObjectFieldBuilder, ObjectRef } from "@pothos/core";
import { type Actor, requireRole } from "../../core/access/access.ts";
import { narrowPrefix, requireScope } from "../../core/access/reach.ts";
import type { Maybe } from "../../core/checks.ts";
import { relatedParameters } from "../../core/design/dependability.ts";
import { normaliseKey, normalisePrefix } from "../../core/key.ts";
import { encodeId } from "../../core/public-ids.ts";
import { termsAt } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { isService } from "../../core/terms/service.ts";
import { type Label, readLabels, type SubjectKind } from "../../core/terms/subject.ts";
import { requireReachable, type SubjectOf } from "../../store/access/reachable.ts";
import { loadTargets } from "../../store/reports/reports.ts";
import { deletePortion, findPortions } from "../../store/terms/portions.ts";
import { deleteService, findServices } from "../../store/terms/services.ts";
import { type SubjectFilter, setArchived } from "../../store/terms/subjects.ts";
import { builder, type SchemaTypes } from "../builder.ts";
import { pageArgs } from "../connections.ts";
import { batched, type Context, reachableKey } from "../context.ts";
import { DependabilityType, objectiveFields } from "../design/objectives.ts";
import { attempt, deletionPayloadOf, payloadOf } from "../payloads.ts";
import { CreditTermsInputType, CreditTermsType } from "./credit-terms.ts";
import { MonthlyIssueInputType, MonthlyIssueType } from "./monthly-issues.ts";
import { ScheduleInput, ScheduleType } from "./schedules.ts";

export const PortionType = builder.objectRef<Portion>("Portion");
export const ServiceType = builder.objectRef<Service>("Service");
/** For the fields that both have. */
export const SUBJECT_TYPES = [PortionType, ServiceType] as ObjectRef<SchemaTypes, Portion | Service>[];

export const ActorType = builder.objectRef<Actor>("Actor").implement({
  description: "The key that did something.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "The key's name, `admin token` or `housekeeping`." }),
    keyId: t.id({
      nullable: true,
      description: "The ApiKey's id; null for the other two.",
      resolve: ({ keyId }) => keyId && encodeId("ApiKey", keyId),
    }),
  }),
});

const LABEL = {
  description: "A tag to find portions and services by.",
  name: { description: "Such as `customer`." },
  value: { description: "Such as `Acme`. It must match exactly." },
};

const LabelType = builder.objectRef<Label>("Label").implement({
  description: LABEL.description,
  fields: (t) => ({ name: t.exposeString("name", LABEL.name), value: t.exposeString("value", LABEL.value) }),
});

const LabelInput = builder.inputType("LabelInput", {
  description: LABEL.description,
  fields: (t) => ({
    name: t.string({ required: true, ...LABEL.name }),
    value: t.string({ required: true, ...LABEL.value }),
  }),
});

const ObjectiveInput = builder.inputType("ObjectiveInput", {
  description: "A standard type, or an availability of your own with or without an MTBSO.",
  fields: objectiveFields,
});

const loadTarget = batched(loadTargets);

function subjectFields(t: ObjectFieldBuilder<SchemaTypes, Portion | Service>) {
  return {
    key: t.exposeString("key", { description: "What programs call it: trimmed, in Unicode NFC, case-sensitive." }),
    name: t.exposeString("name", { nullable: true, description: "For people." }),
    labels: t.expose("labels", { type: [LabelType], description: "Its labels." }),
    objective: t.field({
      type: DependabilityType,
      nullable: true,
      description: "What it must achieve now. A service without its own has the one that follows from its portions'.",
      async resolve(subject, _, { store }) {
        const { objective } = await loadTarget(store, subject, null);
        return objective && relatedParameters(objective);
      },
    }),
    schedule: t.field({
      type: ScheduleType,
      nullable: true,
      description: "The one in force now; null for always.",
      resolve: ({ terms }, _, { store }) => termsAt(terms, store.now).schedule,
    }),
    minOutageSeconds: t.float({
      description: "The minimum in force now. Shorter outages do not count; 0 if all do.",
      resolve: ({ terms }, _, { store }) => termsAt(terms, store.now).minOutageSeconds,
    }),
    credits: t.field({
      type: CreditTermsType,
      nullable: true,
      description: "The terms for credits in force now, if any.",
      resolve: ({ terms }, _, { store }) => termsAt(terms, store.now).credits,
    }),
    monthlyIssue: t.field({
      type: MonthlyIssueType,
      nullable: true,
      description: "Null unless its monthly reports are issued by themselves.",
      resolve: (subject) => subject.monthlyIssue && { ...subject, ...subject.monthlyIssue },
    }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When it was created." }),
    archivedAt: t.expose("archivedAt", { type: "DateTime", nullable: true, description: "Null unless archived." }),
  };
}

for (const type of SUBJECT_TYPES) builder.objectFields(type, subjectFields);

export function subjectInputFields(t: InputFieldBuilder<SchemaTypes, "InputObject">) {
  return {
    name: t.string({ description: "For people." }),
    objective: t.field({ type: ObjectiveInput, description: "What it must achieve." }),
    schedule: t.field({ type: ScheduleInput, description: "When it must be in service." }),
    minOutageSeconds: t.float({
      description:
        "An outage that is shorter counts as available (X.137 clause 4), or as unknown if it touches unknown time. " +
        "A service applies its own to its portions' states as measured.",
    }),
    credits: t.field({ type: CreditTermsInputType, description: "What is owed when service falls short." }),
    effectiveFrom: t.field({
      type: "DateTime",
      description:
        "From when the terms given here hold, past or future, each up to its next change. Without it they hold for " +
        "all time, in place of their dated changes. Terms are the fields of `Terms`; other settings have no dates.",
    }),
    monthlyIssue: t.field({
      type: MonthlyIssueInputType,
      description: "Issues each month's report, starting with the first that is not yet due. Null turns it off.",
    }),
    labels: t.field({ type: [LabelInput], description: "Replaces all its labels." }),
  };
}

export function filterArgs(arg: ArgBuilder<SchemaTypes>) {
  return {
    keyPrefix: arg.string({ description: "Only keys that start with this." }),
    labels: arg({ type: [LabelInput], description: "Only those that have all of these." }),
    includeArchived: arg.boolean({ required: true, defaultValue: false, description: "List archived ones too." }),
    ...pageArgs(arg),
  };
}

export function readFilter(
  args: { keyPrefix?: Maybe<string>; labels?: Maybe<Label[]>; includeArchived: boolean },
  { caller }: Context,
): SubjectFilter {
  const access = requireRole(caller, "READ");
  return {
    prefix: narrowPrefix(access, normalisePrefix("keyPrefix", args.keyPrefix ?? "")),
    scope: access.prefix,
    labels: readLabels(args.labels ?? []),
    archivedSince: args.includeArchived ? 0 : null,
  };
}

const loadSubject = batched(async (store, keys: readonly string[], kind: SubjectKind) => {
  const found = await (kind === "portion" ? findPortions : findServices)(store, keys);
  return keys.map((key) => found.get(key));
});

export async function readSubject<Kind extends SubjectKind>(kind: Kind, given: string, context: Context) {
  const subject = await loadSubject(context.store, reachableKey(context, "READ", given), kind);
  if (subject) requireScope(requireRole(context.caller, "READ"), subject);
  return subject as SubjectOf[Kind] | undefined;
}

const DELETION = {
  portion: "with all its evidence, for good. It is refused while a service uses it in any period",
  service: "for good. Its portions stay",
};

/** The mutations that archive, bring back and delete one kind of subject. */
export function addLifecycle<Kind extends SubjectKind>(kind: Kind, type: ObjectRef<SchemaTypes, SubjectOf[Kind]>) {
  const find = async (given: string, { caller, store }: Context) => {
    const access = requireRole(caller, "ADMIN");
    return requireReachable(store, access, { kind, key: normaliseKey("key", given) }, ["key"]);
  };
  builder.mutationFields((t) => {
    const args = { key: t.arg.string({ required: true, description: `The ${kind}'s key.` }) };
    const archiving = (name: string, archived: boolean, description: string) => ({
      [name]: t.field({
        type: payloadOf(name, kind, type),
        description: `${description} Needs ADMIN.`,
        args,
        resolve: (_, given, context) =>
          attempt(async () => {
            const { key } = await find(given.key, context);
            await setArchived(context.store, { kind, key }, archived);
            return find(key, context);
          }),
      }),
    });
    return {
      ...archiving(`${kind}Archive`, true, `Hides the ${kind} from lists. Its history and reports stay.`),
      ...archiving(`${kind}Unarchive`, false, `Brings an archived ${kind} back into lists.`),
      [`${kind}Delete`]: t.field({
        type: deletionPayloadOf(`${kind}Delete`, "deletedKey"),
        description: `Deletes the ${kind} ${DELETION[kind]}. Issued reports stay. Needs ADMIN.`,
        args,
        resolve: (_, given, context) =>
          attempt(async () => {
            const subject: Portion | Service = await find(given.key, context);
            if (isService(subject)) await deleteService(context.store, subject);
            else await deletePortion(context.store, subject, requireRole(context.caller, "ADMIN"));
            return subject.key;
          }),
      }),
    };
  });
}

/** For a record that is about a portion or a service. */
export function subjectKeyFields<Thing extends { kind: SubjectKind | null; key: string | null }>(
  t: ObjectFieldBuilder<SchemaTypes, Thing>,
) {
  const keyOf = (kind: SubjectKind) =>
    t.string({
      nullable: true,
      description: `The ${kind} that it is about, if it is about one.`,
      resolve: (thing) => (thing.kind === kind ? thing.key : null),
    });
  return { portionKey: keyOf("portion"), serviceKey: keyOf("service") };
}
