import type { Scoped } from "../access/reach.ts";
import type { SubjectAddress } from "../terms/subject.ts";
import { formatTime } from "../time/instants.ts";

/** Each type of event, by its name in GraphQL and in a message. */
export const EVENT_NAMES = {
  OUTAGE_STARTED: "outage.started",
  OUTAGE_ENDED: "outage.ended",
  EVIDENCE_STOPPED: "evidence.stopped",
  EVIDENCE_RESUMED: "evidence.resumed",
  BUDGET_SPENT: "budget.spent",
  REPORT_ISSUED: "report.issued",
} as const;

export type EventType = keyof typeof EVENT_NAMES;

/** What happened to some portion or service. The details are as a message gives them. */
export interface Happening {
  type: EventType;
  time: number;
  details: Record<string, string | number | boolean | null>;
}

/** The body of a Standard Webhook. */
export interface EventMessage {
  type: (typeof EVENT_NAMES)[EventType] | "notifier.test";
  timestamp: string;
  data: Happening["details"];
}

/** What goes into the outbox. Its id is the `webhook-id`. */
export interface NewEvent extends Scoped {
  id: string;
  type: EventType;
  key: string;
  message: EventMessage;
}

export type EventSubject = SubjectAddress & Scoped & { name: string | null };

export function eventOf(id: string, { kind, key, scope, name }: EventSubject, happening: Happening): NewEvent {
  const { type, time, details } = happening;
  const message = { type: EVENT_NAMES[type], timestamp: formatTime(time), data: { [kind]: key, name, ...details } };
  return { id: `msg_${id}`, type, key, scope, message };
}
