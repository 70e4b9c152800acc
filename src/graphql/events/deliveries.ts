import type { DeliveryStatus } from "../../core/events/delivery.ts";
import type { Delivery } from "../../store/events/outbox.ts";
import { builder, describedEnum } from "../builder.ts";
import { connectionOf } from "../connections.ts";

export const DeliveryOutcomeEnum = describedEnum(
  "DeliveryOutcome",
  "How an attempt went. The answer itself is never shown.",
  {
    ACCEPTED: "The status was 2xx.",
    REFUSED: "The status was 4xx or 5xx.",
    REDIRECTED: "The status was 3xx. Redirects are not followed.",
    GONE: "The status was 410, which turns the notifier off.",
    UNREACHABLE: "There was no connection, or the address is not allowed.",
    TIMED_OUT: "There was no answer within 15 seconds.",
  },
);

const DeliveryStatusEnum = describedEnum("DeliveryStatus", "What has become of an event for one notifier.", {
  WAITING: "It is in the outbox.",
  DELIVERED: "The receiver accepted it.",
  FAILED: "Its last attempt failed.",
  DROPPED: "The outbox was full, or the notifier was turned off.",
});

const DeliveryType = builder.objectRef<Delivery & { status: DeliveryStatus }>("Delivery").implement({
  description: "One event on its way to one notifier.",
  fields: (t) => ({
    webhookId: t.exposeString("webhookId", { description: "The event's `webhook-id`, which every attempt repeats." }),
    message: t.expose("message", { type: "JSON", description: "The event, as the format STANDARD sends it." }),
    createdAt: t.expose("createdAt", { type: "DateTime", description: "When it went into the outbox." }),
    status: t.expose("status", { type: DeliveryStatusEnum, description: "What has become of it." }),
    attempts: t.exposeInt("attempts", { description: "How often it was sent." }),
    lastAttemptAt: t.expose("lastAttemptAt", {
      type: "DateTime",
      nullable: true,
      description: "Null before the first.",
    }),
    lastOutcome: t.expose("lastOutcome", {
      type: DeliveryOutcomeEnum,
      nullable: true,
      description: "Null before the first.",
    }),
  }),
});

export const deliveryList = connectionOf(DeliveryType, (delivery) => delivery.seq);
