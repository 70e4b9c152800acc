import { type Access, requireRole } from "../../core/access/access.ts";
import { checkLength, notNull } from "../../core/checks.ts";
import {
  type Gate,
  portionsOf,
  readStructure,
  type Structure,
  type StructureInput as Written,
} from "../../core/design/structure.ts";
import { compileStructure } from "../../core/design/structure-diagram.ts";
import { normaliseKey } from "../../core/key.ts";
import { LIMITS } from "../../core/limits.ts";
import { badInput, listSome, within } from "../../core/refusal.ts";
import { termsAt } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { newService, portionsUsed, type Service } from "../../core/terms/service.ts";
import { applyChanges, readSubjectChanges } from "../../core/terms/subject.ts";
import { instant } from "../../core/time/intervals.ts";
import { findReachable } from "../../store/access/reachable.ts";
import { portionsBehind } from "../../store/reports/histories.ts";
import type { Store } from "../../store/store.ts";
import { changeService, listServices } from "../../store/terms/services.ts";
import { builder } from "../builder.ts";
import { connectionOf } from "../connections.ts";
import { batched, reachableKey } from "../context.ts";
import { StructureInput } from "../design/topology.ts";
import { attempt, payloadOf } from "../payloads.ts";
import {
  addLifecycle,
  filterArgs,
  PortionType,
  readFilter,
  readSubject,
  ServiceType,
  subjectInputFields,
} from "./subjects.ts";

export const StructureType = builder.objectRef<Structure>("Structure");
const gateOf = (structure: Structure): Gate | null => (typeof structure === "string" ? null : structure);

StructureType.implement({
  description: "A portion, or members of which some must be up: all for a series, and one for a parallel.",
  fields: (t) => ({
    portion: t.string({
      nullable: true,
      description: "The portion's key; null if it has members.",
      resolve: (structure) => (typeof structure === "string" ? structure : null),
    }),
    atLeast: t.int({
      nullable: true,
      description: "How many members must be up; null for a portion.",
      resolve: (structure) => gateOf(structure)?.need,
    }),
    members: t.field({
      type: [StructureType],
      description: "Empty for a portion.",
      resolve: (structure) => gateOf(structure)?.members ?? [],
    }),
  }),
});

const loadPortions = batched(async (store, services: readonly Service[]) => {
  const now = instant(store.now);
  const portions = await portionsBehind(store, services, now);
  return services.map((service) => portionsUsed(service, now).map((key) => portions.get(key) as Portion));
});

builder.node(ServiceType, {
  description: "An end-to-end connection made of stored portions. A confined key must reach those of all its periods.",
  id: { resolve: (service) => service.key },
  loadWithoutCache: (key, context) => readSubject("service", key, context),
  fields: (t) => ({
    structure: t.field({
      type: StructureType,
      description: "How its portions make it up now.",
      resolve: ({ terms }, _, { store }) => termsAt(terms, store.now).structure,
    }),
    portions: t.field({
      type: [PortionType],
      description: "Each portion of its present structure once, in that order.",
      resolve: (service, _, { store }) => loadPortions(store, service, null),
    }),
  }),
});

const serviceList = connectionOf(ServiceType, (service) => service.key);

builder.queryFields((t) => ({
  service: t.field({
    type: ServiceType,
    nullable: true,
    description: "The service with this key, archived or not, or null.",
    args: { key: t.arg.string({ required: true, description: "The service's key." }) },
    resolve: (_, { key }, context) => readSubject("service", key, context),
  }),
  services: t.field({
    type: serviceList.type,
    description: "The services that the caller's key reaches, in order of their keys.",
    args: {
      ...filterArgs(t.arg),
      portion: t.arg.string({ description: "Only those that use this portion, in any period." }),
    },
    resolve(_, args, context) {
      const filter = readFilter(args, context);
      const portion = args.portion == null ? undefined : normaliseKey("portion", args.portion);
      return serviceList.page(args, (page) => listServices(context.store, { ...filter, portion }, page));
    },
  }),
}));

const ServiceInput = builder.inputType("ServiceInput", {
  description: "A field that is left out keeps its value, and null clears it.",
  fields: (t) => ({
    ...subjectInputFields(t),
    structure: t.field({
      type: StructureInput,
      description: "Of portions that exist. A new service needs one, which holds from the start.",
    }),
  }),
});

async function readStoredStructure(store: Store, access: Access, written: Written): Promise<Structure> {
  const field = ["input", "structure"];
  const structure = within(field, () => readStructure(written, (name) => normaliseKey([], name)));
  const keys = checkLength(field, portionsOf(structure), 1, LIMITS.portionsPerCalculation);
  const found = await findReachable(store, access, "portion", keys);
  const unknown = keys.filter((key) => !found.has(key));
  if (unknown.length > 0)
    throw badInput(
      field,
      `there is no portion ${listSome(unknown)}. Create it first, under Set up or with portionSet.`,
    );
  // One that is too tangled for its objective to be worked out is refused now, and not in every report.
  compileStructure(structure, store.meter);
  return structure;
}

builder.mutationField("serviceSet", (t) =>
  t.field({
    type: payloadOf("serviceSet", "service", ServiceType),
    description: "Creates the service, or changes the fields that are given. Needs ADMIN.",
    args: {
      key: t.arg.string({ required: true, description: "The service's key, in any script." }),
      input: t.arg({ type: ServiceInput, required: true, description: "The settings." }),
    },
    resolve: (_, args, context) =>
      attempt(async () => {
        const key = reachableKey(context, "ADMIN", args.key);
        const access = requireRole(context.caller, "ADMIN");
        const changes = within(["input"], () => readSubjectChanges(args.input));
        const written = within(["input"], () => notNull("structure", args.input.structure));
        const { store } = context;
        const structure = written && (await readStoredStructure(store, access, written));
        const terms = { ...changes.terms, structure };
        const change = (old?: Service) =>
          within(["input"], () =>
            applyChanges(old ?? newService(key, structure, store.now), { ...changes, terms }, store.now),
          );
        return changeService(store, key, change, access);
      }),
  }),
);

addLifecycle("service", ServiceType);
