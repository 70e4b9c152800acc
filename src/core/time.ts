import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "./units.ts";

/** The last instant that a Date can hold. */
export const LAST_TIME = 8.64e15;

const RFC_3339 = /^(\d{4})-(\d\d)-(\d\d)[Tt ](\d\d):(\d\d):(\d\d)(?:\.(\d+))?(?:[Zz]|([+-])(\d\d):(\d\d))$/;
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAYS_IN_400_YEARS = 146_097;

/** Milliseconds since 1970, or null. Date.parse will not do: it takes 30 February, and times without a zone. */
export function parseRfc3339(text: string): number | null {
  const parts = RFC_3339.exec(text);
  if (!parts) return null;
  const date = midnightOf(Number(parts[1]), Number(parts[2]), Number(parts[3]));
  const clock = timeOfDay(Number(parts[4]), Number(parts[5]), Number(parts[6]), parts[7]);
  const offset = parts[8] ? timeOfDay(Number(parts[9]), Number(parts[10]), 0) : 0;
  if (date === null || clock === null || offset === null) return null;
  return date + clock + (parts[8] === "-" ? offset : -offset);
}

/** The start of a date on the UTC time line, or null if the calendar has no such date. */
export function midnightOf(year: number, month: number, day: number): number | null {
  const leapDay = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  if (day < 1 || day > (MONTH_DAYS[month - 1] ?? 0) + leapDay) return null;
  // Date.UTC reads years below 100 as 19xx; the calendar repeats every 400 years.
  return Date.UTC(year + 400, month - 1, day) - DAYS_IN_400_YEARS * DAY_MS;
}

/** `fraction` is the digits after the decimal mark; those beyond the millisecond are cut off. */
export function timeOfDay(hour: number, minute: number, second: number, fraction?: string): number | null {
  if (hour > 23 || minute > 59 || second > 59) return null;
  const milliseconds = fraction ? Number(fraction.length === 3 ? fraction : fraction.slice(0, 3).padEnd(3, "0")) : 0;
  return hour * HOUR_MS + minute * MINUTE_MS + second * SECOND_MS + milliseconds;
}

export function formatTime(time: number): string {
  return new Date(time).toISOString();
}

/** Whole UTC days since 1970. */
export function dayOf(time: number): number {
  return Math.floor(time / DAY_MS);
}
