import type { Outage } from "../../core/monitoring/outages.ts";
import { buildReport, type Report } from "../../core/monitoring/report.ts";
import { readWindow } from "../../core/monitoring/window.ts";
import { SECOND_MS } from "../../core/units.ts";
import { loadReportBases } from "../../store/report-bases.ts";
import { builder } from "../builder.ts";
import { NOTES, VerdictEnum, windowArgs } from "../common.ts";
import { connectionOf, pageArgs, timeAfter } from "../connections.ts";
import { batched } from "../context.ts";
import { DependabilityType } from "../design/objectives.ts";
import { PortionType } from "./portions.ts";

const OutageType = builder.objectRef<Outage>("Outage").implement({
  description: "A run of unavailable time, clipped to the window. It may span time that does not count (X.137 5.2).",
  fields: (t) => ({
    start: t.expose("start", { type: "DateTime", description: "Its first unavailable instant." }),
    end: t.expose("end", { type: "DateTime", description: "The end of its last unavailable time." }),
    unavailableSeconds: t.float({
      description: "Its unavailable time, in seconds. Over all outages this adds up to the report's.",
      resolve: (outage) => outage.unavailableMs / SECOND_MS,
    }),
    isFailure: t.exposeBoolean("isFailure", {
      description: "Whether it directly follows available time in the window.",
    }),
  }),
});

const outageList = connectionOf(OutageType, (outage) => outage.start);

export const ReportType = builder.objectRef<Report>("Report").implement({
  description:
    "What was achieved in a window. Each instant is unscheduled, excluded, unknown (K), unavailable (U) or " +
    "available (A): the first of these that fits.",
  fields: (t) => ({
    from: t.expose("from", { type: "DateTime", description: "The window's start." }),
    to: t.expose("to", { type: "DateTime", description: "The window's end, cut off at now." }),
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
    failures: t.exposeInt("failures", { description: "Outages that directly follow available time in the window." }),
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
      description: "What was judged against.",
    }),
    verdict: t.expose("verdict", {
      type: VerdictEnum,
      description: "MET if the worst case meets the availability objective, MISSED if the best case does not.",
    }),
    outages: t.field({
      type: outageList.type,
      description: "The outages, oldest first.",
      args: pageArgs(t.arg),
      resolve: (report, args) =>
        outageList.page(args, (page) => {
          const from = timeAfter(page);
          return report.outages.filter((outage) => outage.start >= from);
        }),
    }),
    notes: t.expose("notes", NOTES),
  }),
});

const loadBasis = batched(loadReportBases);

builder.objectField(PortionType, "report", (t) =>
  t.field({
    type: ReportType,
    description: "What was achieved in the window, and whether it meets the objective.",
    args: windowArgs(t.arg),
    async resolve(portion, args, { store }) {
      const window = readWindow(args);
      return buildReport(await loadBasis(store, portion, window), window);
    },
  }),
);
