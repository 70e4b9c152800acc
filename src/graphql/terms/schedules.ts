import type { Schedule, Weekday, WeeklyWindow } from "../../core/terms/schedule.ts";
import { builder, describedEnum } from "../builder.ts";
import { textScalar } from "../common.ts";

const WeekdayEnum = describedEnum<Weekday>("Weekday", "A day of the week, in the schedule's zone.", {
  MONDAY: "Monday.",
  TUESDAY: "Tuesday.",
  WEDNESDAY: "Wednesday.",
  THURSDAY: "Thursday.",
  FRIDAY: "Friday.",
  SATURDAY: "Saturday.",
  SUNDAY: "Sunday.",
});

textScalar("Date", "A day of the calendar", '"2025-12-25"');

const MEANINGS = {
  schedule: "Scheduled service time (X.137 5.1): whenever the zone's clocks show a time in one of the windows.",
  timeZone: "An IANA name, such as Europe/Berlin.",
  windows: "They may overlap.",
  holidays: "Whole local days, from midnight to midnight, that are outside the schedule.",
  window: "Hours that come back each week.",
  days: "The days on which it starts.",
  start: "Wall-clock HH:MM.",
  end: "Wall-clock HH:MM. At or before the start, it falls on the next day.",
};

const WeeklyWindowInput = builder.inputType("WeeklyWindowInput", {
  description: MEANINGS.window,
  fields: (t) => ({
    days: t.field({ type: [WeekdayEnum], required: true, description: MEANINGS.days }),
    start: t.string({ required: true, description: MEANINGS.start }),
    end: t.string({ required: true, description: MEANINGS.end }),
  }),
});

export const ScheduleInput = builder.inputType("ScheduleInput", {
  description: MEANINGS.schedule,
  fields: (t) => ({
    timeZone: t.string({ required: true, description: MEANINGS.timeZone }),
    windows: t.field({ type: [WeeklyWindowInput], required: true, description: MEANINGS.windows }),
    holidays: t.field({ type: ["Date"], description: MEANINGS.holidays }),
  }),
});

const WeeklyWindowType = builder.objectRef<WeeklyWindow>("WeeklyWindow").implement({
  description: MEANINGS.window,
  fields: (t) => ({
    days: t.expose("days", { type: [WeekdayEnum], description: MEANINGS.days }),
    start: t.exposeString("start", { description: MEANINGS.start }),
    end: t.exposeString("end", { description: MEANINGS.end }),
  }),
});

export const ScheduleType = builder.objectRef<Schedule>("Schedule").implement({
  description: MEANINGS.schedule,
  fields: (t) => ({
    timeZone: t.exposeString("timeZone", { description: MEANINGS.timeZone }),
    windows: t.expose("windows", { type: [WeeklyWindowType], description: MEANINGS.windows }),
    holidays: t.field({ type: ["Date"], description: MEANINGS.holidays, resolve: ({ holidays }) => holidays ?? [] }),
  }),
});
