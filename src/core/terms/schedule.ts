import { checkLength, type Maybe } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { badInput, mapWithin, quote } from "../refusal.ts";
import { startOfDate } from "../time/calendar.ts";
import { parseRfc3339 } from "../time/instants.ts";
import { append, type Interval, type IntervalSet, meets, subtract, toSet, union } from "../time/intervals.ts";
import { offsetSpans, readTimeZone } from "../time/time-zone.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { Held } from "./dated-terms.ts";

export const WEEKDAYS = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY"] as const;
export type Weekday = (typeof WEEKDAYS)[number];

export interface WeeklyWindow {
  days: Weekday[];
  start: string;
  end: string;
}

/** Scheduled service time (X.137 5.1). */
export interface Schedule {
  timeZone: string;
  windows: WeeklyWindow[];
  /** Whole local days outside it, such as 2025-12-25, in order. Left out if there are none. */
  holidays?: Maybe<string[]>;
}

const WEEK_MS = 7 * DAY_MS;
/** 5 January 1970. */
const A_MONDAY = 4 * DAY_MS;

export function readSchedule({ timeZone, windows, holidays }: Schedule): Schedule {
  const dates = mapWithin("holidays", checkLength("holidays", holidays ?? [], 0, LIMITS.holidays), readDate);
  return {
    timeZone: readTimeZone("timeZone", timeZone),
    windows: mapWithin("windows", checkLength("windows", windows, 1, LIMITS.scheduleWindows), (window) => {
      checkLength("days", window.days, 1, WEEKDAYS.length);
      clockSpan(window);
      return { days: window.days, start: window.start, end: window.end };
    }),
    ...(dates.length > 0 && { holidays: [...new Set(dates)].sort() }),
  };
}

/**
 * The instants of the window at which the zone's clocks show a time in the schedule. So an hour that the clocks
 * skip is lost, and one that they repeat counts twice. No schedule means always.
 */
export function scheduledTime(schedule: Maybe<Schedule>, window: Interval, meter: WorkMeter): IntervalSet {
  if (!schedule) return toSet([window]);
  const week = toSet(
    schedule.windows.flatMap((each) => {
      const { start, end } = clockSpan(each);
      return each.days
        .map((day) => WEEKDAYS.indexOf(day) * DAY_MS)
        .map((midnight) => ({ start: midnight + start, end: midnight + end }));
    }),
  );
  const weeks = (window.end - window.start) / WEEK_MS + 2;
  meter.spend(weeks * (200 + 100 * week.length), "Ask for a shorter window, or use a simpler schedule.");

  const scheduled: Interval[] = [];
  for (const span of offsetSpans(schedule.timeZone, window)) {
    const origin = A_MONDAY - span.offsetMs;
    // From the week before, whose Sunday may run into Monday.
    const first = origin + (Math.floor((span.start - origin) / WEEK_MS) - 1) * WEEK_MS;
    for (let monday = first; monday < span.end; monday += WEEK_MS) {
      for (const { start, end } of week) {
        append(scheduled, { start: Math.max(monday + start, span.start), end: Math.min(monday + end, span.end) });
      }
    }
  }
  return schedule.holidays ? subtract(scheduled, toSet(holidaysIn(schedule, window, meter))) : scheduled;
}

/** The holidays that meet the window, each with its time. */
export function holidaysIn({ holidays, timeZone }: Schedule, window: Interval, meter: WorkMeter) {
  const near = (holidays ?? []).filter((date) => {
    const midnight = Date.parse(date);
    return midnight > window.start - 2 * DAY_MS && midnight < window.end + DAY_MS;
  });
  meter.spend(20 * (holidays?.length ?? 0) + 1000 * near.length, "Ask for a shorter window, or list fewer holidays.");
  return near
    .map((date) => {
      const day = Temporal.PlainDate.from(date);
      return { date, start: startOfDate(day, timeZone), end: startOfDate(day.add({ days: 1 }), timeZone) };
    })
    .filter((holiday) => meets([window], holiday));
}

/** The scheduled time of a window in which one schedule follows another. */
export function datedScheduledTime(schedules: readonly Held<Schedule | null>[], meter: WorkMeter): IntervalSet {
  return union(...schedules.map(({ start, end, value }) => scheduledTime(value, { start, end }, meter)));
}

/** From the day's midnight. An end at or before the start falls on the next day. */
function clockSpan(window: WeeklyWindow): Interval {
  const start = readClock("start", window.start);
  const end = window.end === "24:00" ? DAY_MS : readClock("end", window.end);
  return { start, end: end > start ? end : end + DAY_MS };
}

function readDate(text: string): string {
  if (/^\d{4}-\d\d-\d\d$/.test(text) && parseRfc3339(`${text}T00:00:00Z`) !== null) return text;
  throw badInput([], `${quote(text)} is not a day of the calendar, such as 2025-12-25.`);
}

function readClock(field: string, text: string): number {
  const [, hour, minute] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(text) ?? [];
  if (!hour) throw badInput(field, `${quote(text)} is not a time of day from 00:00 to 23:59.`);
  return Number(hour) * HOUR_MS + Number(minute) * MINUTE_MS;
}
