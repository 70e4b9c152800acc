import type { HourOfDay } from "../../core/reports/hours-of-day.ts";
import { hoursOfDay } from "../../core/reports/hours-of-day.ts";
import { readTimeZone } from "../../core/time/time-zone.ts";
import { builder } from "../builder.ts";
import { VerdictEnum } from "../common.ts";
import { ReportType } from "./reports.ts";

const HourOfDayType = builder.objectRef<HourOfDay>("HourOfDay").implement({
  description: "One hour of the local day, on all the days of a window together.",
  fields: (t) => ({
    hour: t.exposeInt("hour", { description: "From 0 to 23: 9 is from 09:00 to 10:00." }),
    availableSeconds: t.exposeFloat("availableSeconds", { description: "A, in seconds." }),
    unavailableSeconds: t.exposeFloat("unavailableSeconds", { description: "U, in seconds." }),
    unknownSeconds: t.exposeFloat("unknownSeconds", { description: "K, in seconds." }),
    availabilityPercent: t.exposeFloat("availabilityPercent", {
      nullable: true,
      description: "A / (A + U), in percent. Null if no state is known.",
    }),
    verdict: t.expose("verdict", {
      type: VerdictEnum,
      description: "Against the report's availability objective. INCONCLUSIVE if no time counts in this hour.",
    }),
  }),
});

builder.objectField(ReportType, "byHourOfDay", (t) =>
  t.field({
    type: [HourOfDayType],
    description: "Each of the 24 hours of the local day, as X.137 1.8 asks for the objective in any of them.",
    args: { timeZone: t.arg.string({ description: "An IANA name; by default that of `schedule`, else UTC." }) },
    resolve: (report, { timeZone }, { store }) =>
      hoursOfDay(report, readTimeZone("timeZone", timeZone ?? report.schedule?.timeZone ?? "UTC"), store.meter),
  }),
);
