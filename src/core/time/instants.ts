import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, sum } from "../units.ts";

/** The last instant that a Date can hold. */
export const LAST_TIME = 8.64e15;

const RFC_3339 = /^\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d(?:\.\d+)?(?:[Zz]|[+-]\d\d:\d\d)$/;
const FRACTION_AT = "2025-03-14T10:00:00.".length;
const [ZERO, NINE] = [48, 57];
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAYS_BEFORE_MONTH = MONTH_DAYS.map((_, month) => sum(MONTH_DAYS.slice(0, month)));
const DAYS_FROM_YEAR_1_TO_1970 = 719_162;

/** Milliseconds since 1970, or null. Date.parse will not do: it takes 30 February, and times without a zone. */
export function parseRfc3339(text: string): number | null {
  if (!RFC_3339.test(text)) return null;
  // By position, since capture groups took a third of the time of a large import.
  const inUtc = text.charCodeAt(text.length - 1) > NINE;
  const zoneAt = text.length - (inUtc ? 1 : "+00:00".length);
  let milliseconds = 0;
  for (let at = FRACTION_AT; at < FRACTION_AT + 3; at++) {
    milliseconds = 10 * milliseconds + (at < zoneAt ? text.charCodeAt(at) - ZERO : 0);
  }
  const date = midnightOf(100 * pairAt(text, 0) + pairAt(text, 2), pairAt(text, 5), pairAt(text, 8));
  const clock = timeOfDay(pairAt(text, 11), pairAt(text, 14), pairAt(text, 17));
  const offset = inUtc ? 0 : timeOfDay(pairAt(text, zoneAt + 1), pairAt(text, zoneAt + 4), 0);
  if (date === null || clock === null || offset === null) return null;
  return date + clock + milliseconds + (text[zoneAt] === "-" ? offset : -offset);
}

function pairAt(text: string, at: number): number {
  return 10 * text.charCodeAt(at) + text.charCodeAt(at + 1) - 11 * ZERO;
}

/** The start of a date on the UTC time line, or null if the calendar has no such date. */
export function midnightOf(year: number, month: number, day: number): number | null {
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  if (day < 1 || day > (MONTH_DAYS[month - 1] ?? 0) + (month === 2 ? leapDay : 0)) return null;
  // Date.UTC is slower, and reads years below 100 as 19xx.
  const past = year - 1;
  const beforeYear = 365 * past + Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  const inYear = (DAYS_BEFORE_MONTH[month - 1] as number) + (month > 2 ? leapDay : 0) + day - 1;
  return (beforeYear + inYear - DAYS_FROM_YEAR_1_TO_1970) * DAY_MS;
}

/** `fraction` is the digits after the decimal mark; those beyond the millisecond are cut off. */
export function timeOfDay(hour: number, minute: number, second: number, fraction?: string): number | null {
  if (hour > 23 || minute > 59 || second > 59) return null;
  const milliseconds = fraction ? Number(fraction.length === 3 ? fraction : fraction.slice(0, 3).padEnd(3, "0")) : 0;
  return hour * HOUR_MS + minute * MINUTE_MS + second * SECOND_MS + milliseconds;
}

/** RFC 3339 in UTC, with milliseconds. */
export function formatTime(time: number): string {
  return new Date(time).toISOString();
}

/** Whole UTC days since 1970. */
export function dayOf(time: number): number {
  return Math.floor(time / DAY_MS);
}

/** The month last asked for, and the one after it. Making a Date for each sample would slow a large request. */
let lastMonth: [number, number] = [0, 0];

/** The first day of the UTC month that holds `day`, or of the next one. */
export function monthOfDay(day: number, later: 0 | 1 = 0): number {
  if (day < lastMonth[0] || day >= lastMonth[1]) {
    const date = new Date(day * DAY_MS);
    const firstDayOf = (more: number) => Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + more) / DAY_MS;
    lastMonth = [firstDayOf(0), firstDayOf(1)];
  }
  return lastMonth[later];
}
