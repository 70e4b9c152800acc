import { LIMITS } from "../limits.ts";
import { badInput } from "../refusal.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../units.ts";
import type { Interval } from "./intervals.ts";
import { zoned } from "./time-zone.ts";

const UNITS = {
  DAY: { length: { days: 1 }, first: (date: Temporal.PlainDate) => date },
  WEEK: { length: { weeks: 1 }, first: (date: Temporal.PlainDate) => date.subtract({ days: date.dayOfWeek - 1 }) },
  MONTH: { length: { months: 1 }, first: (date: Temporal.PlainDate) => date.with({ day: 1 }) },
  QUARTER: {
    length: { months: 3 },
    first: (date: Temporal.PlainDate) => date.with({ month: date.month - ((date.month - 1) % 3), day: 1 }),
  },
  YEAR: { length: { years: 1 }, first: (date: Temporal.PlainDate) => date.with({ month: 1, day: 1 }) },
};

export type CalendarUnit = keyof typeof UNITS;
export const CALENDAR_UNITS = Object.keys(UNITS) as CalendarUnit[];

/** The first instant of a date, which is not always midnight. */
export function startOfDate(date: Temporal.PlainDate, timeZone: string): number {
  return date.toZonedDateTime({ timeZone }).epochMilliseconds;
}

/** The calendar period in the zone that holds `time`. */
export function periodAround(time: number, unit: CalendarUnit, timeZone: string): Interval {
  const date = UNITS[unit].first(zoned(time, timeZone).toPlainDate());
  return { start: startOfDate(date, timeZone), end: startOfDate(date.add(UNITS[unit].length), timeZone) };
}

/** The window, cut where the zone's periods begin. Those that have not begun by `now` are left out. */
export function calendarPeriods(window: Interval, unit: CalendarUnit, timeZone: string, now: number): Interval[] {
  const { length, first } = UNITS[unit];
  const periods: Interval[] = [];
  let date = first(zoned(window.start, timeZone).toPlainDate());
  for (let start = window.start; start < Math.min(window.end, now); ) {
    date = date.add(length);
    const end = Math.min(startOfDate(date, timeZone), window.end);
    // A zone that moved across the date line has a date with no time in it.
    if (end <= start) continue;
    if (periods.push({ start, end }) > LIMITS.calendarPeriods) {
      throw badInput("per", `${unit} makes over ${LIMITS.calendarPeriods} periods. Ask for a shorter window.`);
    }
    start = end;
  }
  return periods;
}

const OFFSETS = { step: 15 * MINUTE_MS, least: -12 * HOUR_MS, most: 14 * HOUR_MS };
const MOST_REMEMBERED = 1000;
const zonedMonths = new Map<string, boolean>();

/** Whether the window is one calendar month in some time zone. */
export function isCalendarMonth({ start, end }: Interval): boolean {
  const utc = periodAround(start + DAY_MS, "MONTH", "UTC");
  const offsets = [utc.start - start, utc.end - end];
  if (offsets.some((ms) => ms % OFFSETS.step !== 0 || ms < OFFSETS.least || ms > OFFSETS.most)) return false;
  if (offsets[0] === offsets[1]) return true;
  // Some zone's clocks must have changed by just that much in that month.
  const isMonthIn = (zone: string) => {
    const month = periodAround(start, "MONTH", zone);
    return month.start === start && month.end === end;
  };
  const name = `${start} ${end}`;
  const found = zonedMonths.get(name) ?? Intl.supportedValuesOf("timeZone").some(isMonthIn);
  if (zonedMonths.size >= MOST_REMEMBERED) zonedMonths.clear();
  zonedMonths.set(name, found);
  return found;
}
