import type { Span } from "../../core/reports/buckets.ts";
import type { PortionDowntime } from "../../core/reports/downtime-shares.ts";
import type { ErrorBudget } from "../../core/reports/error-budget.ts";
import type { Outage } from "../../core/reports/outages.ts";
import type { IgnoredOutage } from "../../core/reports/short-outages.ts";
import { SECOND_MS } from "../../core/units.ts";
import { builder, describedEnum } from "../builder.ts";
import { CreditType } from "./credits.ts";

export const PortionDowntimeType = builder.objectRef<PortionDowntime>("PortionDowntime").implement({
  description: "A portion's part in a service's unavailable time.",
  fields: (t) => ({
    portionKey: t.exposeString("portionKey", { description: "The portion." }),
    downSeconds: t.exposeFloat("downSeconds", { description: "Seconds in which it and the service were both down." }),
    attributedSeconds: t.exposeFloat("attributedSeconds", {
      description:
        "Its part of the service's unavailable seconds. Each goes in equal parts to the portions that were down " +
        "and not covered by protection, so the parts add up to the whole.",
    }),
    share: t.exposeFloat("share", { description: "That part over the whole, from 0 to 1." }),
    credit: t.expose("credit", {
      type: CreditType,
      nullable: true,
      description:
        "What its own supplier owes: the credit in the portion's own report on the same window. Null if it has no " +
        "`credits`, and within one outage.",
    }),
  }),
});

export const OutageType = builder.objectRef<Outage>("Outage").implement({
  description: "A run of unavailable time, clipped to the window. It may span time that does not count (X.137 5.2).",
  fields: (t) => ({
    start: t.expose("start", { type: "DateTime", description: "Its first unavailable instant." }),
    end: t.expose("end", { type: "DateTime", description: "The end of its last unavailable time." }),
    unavailableSeconds: t.float({
      description: "Its unavailable time, in seconds. Over all outages this adds up to the report's.",
      resolve: (outage) => outage.unavailableMs / SECOND_MS,
    }),
    isFailure: t.exposeBoolean("isFailure", {
      description: "Whether the last known state before it, in the window, was available.",
    }),
    portions: t.expose("portions", {
      type: [PortionDowntimeType],
      description: "For a service: the portions that were down in it, largest share first.",
    }),
  }),
});

export const IgnoredOutageType = builder.objectRef<IgnoredOutage>("IgnoredOutage").implement({
  description: "An outage that counts as available, because it was shorter than `minOutageSeconds`.",
  fields: (t) => ({
    start: t.expose("start", { type: "DateTime", description: "Its first instant, which may be before the window." }),
    end: t.expose("end", { type: "DateTime", description: "The instant after it, which may be after the window." }),
    ignoredSeconds: t.float({
      description: "Its counted time in the window, in seconds. Over all of them this adds up to the report's.",
      resolve: (outage) => outage.ignoredMs / SECOND_MS,
    }),
  }),
});

export const ErrorBudgetType = builder.objectRef<ErrorBudget>("ErrorBudget").implement({
  description: "The unavailable time that the objective allows in the whole period, also while that is under way.",
  fields: (t) => ({
    allowedSeconds: t.exposeFloat("allowedSeconds", {
      description: "The objective's unavailability times the period's scheduled seconds, less the excluded ones.",
    }),
    spentSeconds: t.exposeFloat("spentSeconds", { description: "The unavailable seconds so far." }),
    leftSeconds: t.exposeFloat("leftSeconds", { description: "Allowed less spent; below 0 once it is overspent." }),
    worstCaseLeftSeconds: t.exposeFloat("worstCaseLeftSeconds", {
      description: "What is left if all unknown time so far was unavailable, in seconds.",
    }),
    spentPercent: t.exposeFloat("spentPercent", {
      nullable: true,
      description: "Spent over allowed, in percent. Null if nothing is allowed.",
    }),
  }),
});

const BucketEnum = describedEnum("Bucket", "What an instant counts as in a report: the first of these that fits.", {
  UNSCHEDULED: "Outside the schedule.",
  EXCLUDED: "In planned maintenance, or with an outside cause.",
  UNKNOWN: "In a probe fault, or without a state.",
  UNAVAILABLE: "In an outage.",
  AVAILABLE: "In service.",
});

export const SpanType = builder.objectRef<Span>("Span").implement({
  description: "A stretch of time that all counts the same way.",
  fields: (t) => ({
    start: t.expose("start", { type: "DateTime", description: "Its first instant." }),
    end: t.expose("end", { type: "DateTime", description: "The instant after it." }),
    bucket: t.expose("bucket", { type: BucketEnum, description: "What it counts as." }),
  }),
});
