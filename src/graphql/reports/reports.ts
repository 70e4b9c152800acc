import { spansOf } from "../../core/reports/buckets.ts";
import { mtbsoEstimateOf, overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import type { Report } from "../../core/reports/report.ts";
import type { CalendarUnit } from "../../core/time/calendar.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { readTimeZone } from "../../core/time/time-zone.ts";
import { readWindow } from "../../core/time/window.ts";
import type { PageRequest } from "../../store/paging.ts";
import { loadCalendarReports, loadReports } from "../../store/reports/reports.ts";
import { builder, describedEnum } from "../builder.ts";
import { NOTES, VerdictEnum, windowArgs } from "../common.ts";
import { connectionOf, pageArgs, timeAfter } from "../connections.ts";
import { batched } from "../context.ts";
import { DependabilityType } from "../design/objectives.ts";
import { AppliedExclusionType } from "../terms/exclusions.ts";
import { ScheduleType } from "../terms/schedules.ts";
import { SUBJECT_TYPES } from "../terms/subjects.ts";
import { confidenceArg, MtbsoEstimateType } from "../testing/estimates.ts";
import { CreditType } from "./credits.ts";
import { ErrorBudgetType, IgnoredOutageType, OutageType, PortionDowntimeType, SpanType } from "./report-parts.ts";

const spanList = connectionOf(SpanType, (span) => span.start);
const outageList = connectionOf(OutageType, (outage) => outage.start);
const ignoredList = connectionOf(IgnoredOutageType, (outage) => outage.start);

/** Those of a list in order of time that a page may hold. */
function startingAfter<Item extends Interval>(items: readonly Item[], page: PageRequest): Item[] {
  const from = timeAfter(page);
  return items.filter((item) => item.start >= from);
}

export const ReportType = builder.objectRef<Report>("Report").implement({
  description:
    "What was achieved in a window. Each instant is unscheduled, excluded, unknown (K), unavailable (U) or " +
    "available (A): the first of these that fits.",
  fields: (t) => ({
    from: t.expose("from", { type: "DateTime", description: "The window's start." }),
    to: t.expose("to", { type: "DateTime", description: "The window's end, cut off at now." }),
    periodEnd: t.expose("periodEnd", { type: "DateTime", description: "The window's end, even if that is to come." }),
    availableSeconds: t.exposeFloat("availableSeconds", { description: "A, in seconds." }),
    unavailableSeconds: t.exposeFloat("unavailableSeconds", { description: "U, in seconds." }),
    unknownSeconds: t.exposeFloat("unknownSeconds", { description: "K: seconds with no state, or in a probe fault." }),
    excludedSeconds: t.exposeFloat("excludedSeconds", {
      description: "Scheduled seconds in planned maintenance or with an outside cause (X.137 clause 4).",
    }),
    unscheduledSeconds: t.exposeFloat("unscheduledSeconds", {
      description: "Seconds outside scheduled service time (X.137 5.1).",
    }),
    assumedAvailableSeconds: t.exposeFloat("assumedAvailableSeconds", {
      description: "The seconds of A that rest on silence, under `whenSilent: AVAILABLE`.",
    }),
    ignoredSeconds: t.exposeFloat("ignoredSeconds", {
      description: "The seconds of A that were in outages shorter than `minOutageSeconds`.",
    }),
    availabilityPercent: t.exposeFloat("availabilityPercent", {
      nullable: true,
      description: "A / (A + U), in percent (X.137 5.1). Null if no state is known.",
    }),
    coveragePercent: t.exposeFloat("coveragePercent", {
      nullable: true,
      description: "(A + U) / (A + U + K), in percent. Null if no time counts.",
    }),
    worstCasePercent: t.exposeFloat("worstCasePercent", {
      nullable: true,
      description: "A / (A + U + K), in percent: availability if all unknown time was unavailable.",
    }),
    bestCasePercent: t.exposeFloat("bestCasePercent", {
      nullable: true,
      description: "(A + K) / (A + U + K), in percent: availability if all unknown time was available.",
    }),
    outageCount: t.exposeInt("outageCount", {
      description: "Runs of unavailable time, joined across time that does not count (X.137 5.2).",
    }),
    failures: t.exposeInt("failures", {
      description: "Outages whose last known state before, in the window, was available.",
    }),
    mtbsoHours: t.exposeFloat("mtbsoHours", {
      nullable: true,
      description: "A / failures, in hours (X.137 5.2). Null without a failure.",
    }),
    mttsrHours: t.exposeFloat("mttsrHours", {
      nullable: true,
      description: "U / outageCount, in hours (X.137 5.4). Null without an outage.",
    }),
    objective: t.expose("objective", {
      type: DependabilityType,
      nullable: true,
      description: "What was judged against. If it changes, the mean weighted by counted time, with the first MTBSO.",
    }),
    overallVerdict: t.field({
      type: VerdictEnum,
      description:
        "Both objectives (X.137 5.3): MISSED if `mtbsoEstimate` says so at 95% confidence, and else `verdict`.",
      resolve: (report, _, { store }) => overallVerdictOf(report, store.meter),
    }),
    verdict: t.expose("verdict", {
      type: VerdictEnum,
      description: "MET if the worst case meets the availability objective, MISSED if the best case does not.",
    }),
    mtbsoEstimate: t.field({
      type: MtbsoEstimateType,
      description: "The MTBSO with confidence bounds, judged against the objective's. It rests on known time only.",
      args: { confidence: confidenceArg(t.arg) },
      resolve: (report, { confidence }, { store }) => mtbsoEstimateOf(report, confidence, store.meter),
    }),
    errorBudget: t.expose("errorBudget", {
      type: ErrorBudgetType,
      nullable: true,
      description: "From `from` to `periodEnd`. Null unless all that time has an objective.",
    }),
    credit: t.expose("credit", {
      type: CreditType,
      nullable: true,
      description: "What is owed for the time that has passed, by the `credits` in force at `from`. Null without any.",
    }),
    schedule: t.expose("schedule", {
      type: ScheduleType,
      nullable: true,
      description: "The one in force at `from`; null for always.",
    }),
    exclusions: t.expose("exclusions", {
      type: [AppliedExclusionType],
      description: "Those that fall in the period's scheduled time.",
    }),
    portions: t.expose("portions", {
      type: [PortionDowntimeType],
      description: "For a service: whose portions its unavailable time is due to, largest share first.",
    }),
    timeline: t.field({
      type: spanList.type,
      description: "Every instant of the window, in order, by what it counts as.",
      args: pageArgs(t.arg),
      resolve: ({ buckets }, args, { store }) =>
        spanList.page(args, (page) => {
          const spans = spansOf(buckets);
          store.meter.spend(200 * spans.length, "Ask for fewer timelines.");
          return startingAfter(spans, page);
        }),
    }),
    outages: t.field({
      type: outageList.type,
      description: "The outages, oldest first.",
      args: pageArgs(t.arg),
      resolve: (report, args) => outageList.page(args, (page) => startingAfter(report.outages, page)),
    }),
    ignoredOutages: t.field({
      type: ignoredList.type,
      description: "The outages that were too short to count, oldest first.",
      args: pageArgs(t.arg),
      resolve: (report, args) => ignoredList.page(args, (page) => startingAfter(report.ignoredOutages, page)),
    }),
    notes: t.expose("notes", NOTES),
  }),
});

const CalendarUnitEnum = describedEnum<CalendarUnit>("CalendarUnit", "A kind of calendar period.", {
  DAY: "Of 23, 24 or 25 hours, as the zone's clocks have it.",
  WEEK: "An ISO week, from Monday.",
  MONTH: "A calendar month.",
  QUARTER: "Three months from January, April, July or October.",
  YEAR: "A calendar year.",
});

const loadReport = batched(loadReports);
const loadCalendar = batched(loadCalendarReports);

for (const type of SUBJECT_TYPES) {
  builder.objectFields(type, (t) => ({
    report: t.field({
      type: ReportType,
      description: "What was achieved in the window, and whether it meets the objective.",
      args: windowArgs(t.arg),
      resolve: (subject, args, { store }) => loadReport(store, subject, readWindow(args)),
    }),
    reports: t.field({
      type: [ReportType],
      description: "One report for each calendar period that has begun, the first and last clipped to the window.",
      args: {
        ...windowArgs(t.arg),
        per: t.arg({ type: CalendarUnitEnum, required: true, description: "The kind of period." }),
        timeZone: t.arg.string({
          description: "An IANA name; by default that of the window's first schedule, else UTC.",
        }),
      },
      resolve(subject, args, { store }) {
        const timeZone = args.timeZone == null ? null : readTimeZone("timeZone", args.timeZone);
        return loadCalendar(store, subject, { window: readWindow(args), per: args.per, timeZone });
      },
    }),
  }));
}
