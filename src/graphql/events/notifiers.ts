import { requireRole } from "../../core/access/access.ts";
import type { DeliveryOutcome } from "../../core/events/delivery.ts";
import { receiverOf } from "../../core/events/notifier.ts";
import { LIMITS } from "../../core/limits.ts";
import { decodeIdOf } from "../../core/public-ids.ts";
import type { Notifier } from "../../store/events/notifiers.ts";
import {
  createNotifier,
  deleteNotifier,
  findNotifier,
  listNotifiers,
  testNotifier,
} from "../../store/events/notifiers.ts";
import { listDeliveries } from "../../store/events/outbox.ts";
import { builder, describedEnum } from "../builder.ts";
import { connectionOf, pageArgs, timeAfter } from "../connections.ts";
import type { WithUserErrors } from "../payloads.ts";
import { attempt, deletionPayloadOf, USER_ERRORS } from "../payloads.ts";
import { DeliveryOutcomeEnum, deliveryList } from "./deliveries.ts";

const EventTypeEnum = describedEnum("EventType", "What a notifier can be told of a portion or service.", {
  OUTAGE_STARTED: "It became unavailable, in time that is not excluded.",
  OUTAGE_ENDED: "Such an outage is over, or no longer counts.",
  EVIDENCE_STOPPED: "Its samples or seconds have run out, so its state is unknown.",
  EVIDENCE_RESUMED: "They have come again.",
  BUDGET_SPENT: "It has spent 50, 75 or 100% of the month's error budget.",
  REPORT_ISSUED: "A report on it was issued.",
});

const NotifierFormatEnum = describedEnum("NotifierFormat", "The form of a notifier's messages.", {
  STANDARD: "Standard Webhooks: signed JSON, one event a request.",
  SLACK: "Text for an incoming webhook of Slack, a line for each event.",
});

const NotifierType = builder.objectRef<Notifier>("Notifier");

builder.node(NotifierType, {
  description: "A URL to which events are posted.",
  id: { resolve: (notifier) => notifier.id },
  loadWithoutCache: (id, { caller, store }) => findNotifier(store, requireRole(caller, "ADMIN"), id),
  fields: (t) => ({
    origin: t.string({
      description: "The scheme, host and port of its URL. The rest may be secret.",
      resolve: receiverOf,
    }),
    events: t.expose("events", { type: [EventTypeEnum], description: "What it is told." }),
    format: t.expose("format", { type: NotifierFormatEnum, description: "The form of its messages." }),
    keyPrefix: t.string({
      nullable: true,
      description: "It is told only of keys that start with this; null for all.",
      resolve: (notifier) => notifier.prefix || null,
    }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When it was created." }),
    disabledAt: t.expose("disabledAt", {
      type: "DateTime",
      nullable: true,
      description: "When its receiver answered 410; null while it works.",
    }),
    waitingCount: t.int({
      description: "The events in its outbox.",
      resolve: ({ lastSeq, doneSeq }) => lastSeq - doneSeq,
    }),
    droppedCount: t.exposeInt("dropped", { description: "The events that were ever dropped from its outbox." }),
    nextAttemptAt: t.field({
      type: "DateTime",
      nullable: true,
      description: "Its outbox is sent by the first tick from then on; null if it is empty.",
      resolve: ({ lastSeq, doneSeq, dueAt }, _, { store }) => (lastSeq > doneSeq ? Math.max(dueAt, store.now) : null),
    }),
    deliveries: t.field({
      type: deliveryList.type,
      description: `What is in its outbox, and the last ${LIMITS.keptDeliveries} that left it, newest first.`,
      args: pageArgs(t.arg),
      resolve: (notifier, args, { caller, store }) =>
        deliveryList.page(args, (page) => {
          const before = page.after ? timeAfter(page) - 1 : null;
          return listDeliveries(store, requireRole(caller, "ADMIN"), notifier, { before, limit: page.limit });
        }),
    }),
  }),
});

const notifierList = connectionOf(NotifierType, (notifier) => notifier.id);

builder.queryField("notifiers", (t) =>
  t.field({
    type: notifierList.type,
    description: "The notifiers within the caller's prefix, oldest first. Needs ADMIN.",
    args: pageArgs(t.arg),
    resolve(_, args, { caller, store }) {
      const access = requireRole(caller, "ADMIN");
      return notifierList.page(args, (page) => listNotifiers(store, access, page));
    },
  }),
);

const NotifierInputType = builder.inputType("NotifierInput", {
  description: "The settings of a new notifier. They cannot be changed later.",
  fields: (t) => ({
    url: t.string({
      required: true,
      description: "Public https, unless a local server allows others. It is never shown again.",
    }),
    events: t.field({ type: [EventTypeEnum], required: true, description: "What it is to be told." }),
    format: t.field({ type: NotifierFormatEnum, description: "STANDARD by default." }),
    keyPrefix: t.string({
      description: "Only portions and services whose keys start with this; by default the caller's own prefix.",
    }),
  }),
});

const NotifierCreatePayload = builder
  .objectRef<{ value: Notifier | null } & WithUserErrors>("NotifierCreatePayload")
  .implement({
    description: "The result of `notifierCreate`.",
    fields: (t) => ({
      notifier: t.expose("value", { type: NotifierType, nullable: true, description: "The new notifier." }),
      signingSecret: t.string({
        nullable: true,
        description: "The `whsec_…` secret that its messages are signed with. Shown this once.",
        resolve: (payload) => payload.value?.signingSecret,
      }),
      userErrors: t.expose("userErrors", USER_ERRORS),
    }),
  });

const NotifierTestPayload = builder
  .objectRef<{ value: DeliveryOutcome | null } & WithUserErrors>("NotifierTestPayload")
  .implement({
    description: "The result of `notifierTest`.",
    fields: (t) => ({
      outcome: t.expose("value", {
        type: DeliveryOutcomeEnum,
        nullable: true,
        description: "How it went; null on a user error.",
      }),
      userErrors: t.expose("userErrors", USER_ERRORS),
    }),
  });

builder.mutationFields((t) => ({
  notifierCreate: t.field({
    type: NotifierCreatePayload,
    description: "Makes a notifier, which is told of what happens from now on. Needs ADMIN.",
    args: { input: t.arg({ type: NotifierInputType, required: true, description: "The settings." }) },
    resolve: (_, { input }, { caller, store }) =>
      attempt(() => createNotifier(store, requireRole(caller, "ADMIN"), input)),
  }),
  notifierTest: t.field({
    type: NotifierTestPayload,
    description: "Sends a test message now. If it is accepted, the next tick retries what waits. Needs ADMIN.",
    args: { id: t.arg.id({ required: true, description: "The notifier's id." }) },
    resolve: (_, { id }, { caller, store }) =>
      attempt(() => testNotifier(store, requireRole(caller, "ADMIN"), decodeIdOf("Notifier", id))),
  }),
  notifierDelete: t.field({
    type: deletionPayloadOf("notifierDelete", "deletedId"),
    description: "Deletes a notifier with its deliveries, sent or not. Needs ADMIN.",
    args: { id: t.arg.id({ required: true, description: "The notifier's id." }) },
    resolve: (_, { id }, { caller, store }) =>
      attempt(async () => {
        await deleteNotifier(store, requireRole(caller, "ADMIN"), decodeIdOf("Notifier", id));
        return id;
      }),
  }),
}));
