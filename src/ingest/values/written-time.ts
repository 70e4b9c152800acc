import { midnightOf, timeOfDay } from "../../core/time/instants.ts";
import { DAY_MS } from "../../core/units.ts";
import type { DateOrder } from "../options.ts";

/** A time as it stands in a file. Dates are midnights on the UTC time line. */
export interface WrittenTime {
  /** One date, or the date for each order in which its numbers make one. */
  date: number | Partial<Record<DateOrder, number>>;
  clockMs: number;
  offsetMs: number | null;
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)[t _]?(\d\d)(\d\d)(\d\d)?(\.\d+)?(?!\d)(.*)$/;
const DATE_AND_REST =
  /^(.{5,}?)(?:t|_|,? (?:at |- )?)(\d\d?[:.]\d\d(?!\d)(?:[:.]\d\d(?:[.,]\d+)?)?|\d\d?(?= ?[ap]\.? ?m))(.*)$/;
const AFTER_CLOCK =
  /^ ?(?:([ap])\.? ?m\.?)? ?(z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?(?: [a-z]{3,5}| ?\(.+\)|\[.+\])?)?$/;
const NUMERIC_DATE = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const NAMED_DATE =
  /^(?:(\d\d?)(?:st|nd|rd|th|\.)?[- /]([a-z]{3,9})\.?|([a-z]{3,9})\.?[- /](\d\d?)(?:st|nd|rd|th)?),?[- /](\d\d|\d{4})$/;
const MAX_LENGTH = 100;

/** The reading of the text, or why it has none. */
export function parseWrittenTime(given: string): WrittenTime | string {
  const text = given
    .slice(0, MAX_LENGTH)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s+/g, " ")
    .replace("−", "-")
    .replace(WEEKDAY, "")
    .replace(
      COMPACT,
      (_, y, m, d, hour, minute, second = "00", fraction = "", rest) =>
        `${y}-${m}-${d} ${hour}:${minute}:${second}${fraction}${rest}`,
    );
  const [, dateText, clockText = "", rest = ""] = DATE_AND_REST.exec(text) ?? [];
  if (!dateText) {
    return parseDate(text) === null ? "is not a date and time, such as 2025-03-14T10:00:00Z" : "has no time of day";
  }
  const date = parseDate(dateText);
  if (date === null) return "has no date that the calendar knows";
  const after = AFTER_CLOCK.exec(rest);
  if (!after) return "ends in something other than Z, UTC or an offset such as +01:00. Names such as CST are ambiguous";
  const [, half, utc, sign, offsetHours, offsetMinutes = "0"] = after;
  const clockMs = parseClock(clockText, half);
  const offset = sign ? timeOfDay(Number(offsetHours), Number(offsetMinutes), 0) : 0;
  if (clockMs === null || offset === null) return "has a time of day or an offset that is out of range";
  return { date, clockMs, offsetMs: sign || utc ? (sign === "-" ? -offset : offset) : null };
}

function parseClock(text: string, half: string | undefined): number | null {
  const [hours, minutes = "0", seconds = "0", fraction] = text.split(/[:.,]/);
  const hour = Number(hours);
  if (half && hour > 12) return null;
  if (hour === 24 && Number(minutes + seconds + (fraction ?? "")) === 0) return DAY_MS;
  return timeOfDay(half ? (hour % 12) + (half === "p" ? 12 : 0) : hour, Number(minutes), Number(seconds), fraction);
}

function parseDate(text: string): WrittenTime["date"] | null {
  const named = NAMED_DATE.exec(text);
  if (named) {
    const name = named[2] ?? named[3] ?? "";
    const month = MONTHS.findIndex((each) => each.startsWith(name)) + 1;
    return dateOf(named[5] ?? "", String(month), named[1] ?? named[4] ?? "");
  }
  const [, first = "", mark, second = "", third = ""] = NUMERIC_DATE.exec(text) ?? [];
  if (first.length === 4) return dateOf(first, second, third);
  const readings = Object.entries({
    dmy: dateOf(third, second, first),
    mdy: dateOf(third, first, second),
    // No country writes a short year first with dots.
    ymd: mark === "." ? null : dateOf(first, second, third),
  }).filter(([, date]) => date !== null);
  return readings.length > 0 ? Object.fromEntries(readings) : null;
}

/** A year of two digits is from 1970 to 2069. */
function dateOf(year: string, month: string, day: string): number | null {
  if ((year.length !== 2 && year.length !== 4) || day.length > 2) return null;
  const century = year.length === 4 ? 0 : Number(year) < 70 ? 2000 : 1900;
  return midnightOf(century + Number(year), Number(month), Number(day));
}
