import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, sum } from "../units.ts";

/** The last instant that a Date can hold. */
export const LAST_TIME = 8.64e15;

const CLOCK_AT = "2025-03-14T".length;
const FRACTION_AT = "2025-03-14T10:00:00.".length;
const [PLUS, DASH, POINT, ZERO, COLON, LOWER_Z] = [43, 45, 46, 48, 58, 122];
const LOWER_CASE = 32;
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAYS_BEFORE_MONTH = MONTH_DAYS.map((_, month) => sum(MONTH_DAYS.slice(0, month)));
const DAYS_FROM_YEAR_1_TO_1970 = 719_162;

/** The date last read, with the letter or space after it, and its midnight. */
const lastDate = { text: "1970-01-01T", midnight: 0 as number | null };

/**
 * Milliseconds since 1970, or null. Date.parse will not do: it takes 30 February, and times without a zone. It goes by
 * position, since a regular expression took a fifth of the time of a large import.
 */
export function parseRfc3339(text: string): number | null {
  if (text.length < FRACTION_AT) return null;
  if (text.charCodeAt(13) !== COLON || text.charCodeAt(16) !== COLON) return null;
  const inUtc = (text.charCodeAt(text.length - 1) | LOWER_CASE) === LOWER_Z;
  const zoneAt = text.length - (inUtc ? 1 : "+00:00".length);
  if (zoneAt !== FRACTION_AT - 1 && (zoneAt <= FRACTION_AT || text.charCodeAt(FRACTION_AT - 1) !== POINT)) return null;

  let milliseconds = 0;
  for (let at = FRACTION_AT; at < zoneAt || at < FRACTION_AT + 3; at++) {
    const digit = at < zoneAt ? text.charCodeAt(at) - ZERO : 0;
    if (digit < 0 || digit > 9) return null;
    if (at < FRACTION_AT + 3) milliseconds = 10 * milliseconds + digit;
  }
  const date = text.slice(0, CLOCK_AT);
  if (date !== lastDate.text) {
    lastDate.text = date;
    lastDate.midnight = parseDate(date);
  }
  const clock = timeOfDay(pairAt(text, 11), pairAt(text, 14), pairAt(text, 17));
  const offset = inUtc ? 0 : offsetAt(text, zoneAt);
  if (lastDate.midnight === null || clock === null || offset === null) return null;
  return lastDate.midnight + clock + milliseconds - offset;
}

function parseDate(text: string): number | null {
  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)[Tt ]$/.exec(text) ?? [];
  return day ? midnightOf(Number(year), Number(month), Number(day)) : null;
}

/** Two digits, or −1. */
function pairAt(text: string, at: number): number {
  const tens = text.charCodeAt(at) - ZERO;
  const ones = text.charCodeAt(at + 1) - ZERO;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? -1 : 10 * tens + ones;
}

function offsetAt(text: string, at: number): number | null {
  const [sign, size] = [text.charCodeAt(at), timeOfDay(pairAt(text, at + 1), pairAt(text, at + 4), 0)];
  if (size === null || text.charCodeAt(at + 3) !== COLON) return null;
  return sign === PLUS ? size : sign === DASH ? -size : null;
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
  if (hour > 23 || minute > 59 || second > 59 || (hour | minute | second) < 0) return null;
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

export function yearOfDay(day: number): number {
  return new Date(Math.max(-LAST_TIME, Math.min(day * DAY_MS, LAST_TIME))).getUTCFullYear();
}

export function firstDayOfYear(year: number): number {
  return Date.UTC(year, 0) / DAY_MS;
}
