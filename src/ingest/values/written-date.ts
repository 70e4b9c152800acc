import { midnightOf } from "../../core/time/instants.ts";
import type { DateOrder } from "../options.ts";
import { monthOf } from "./languages.ts";

/** A midnight on the UTC time line, or one for each order in which the date's numbers make a date. */
export type WrittenDate = number | Partial<Record<DateOrder, number>> | ShortNamedDate;

/** Such as 25-Mar-14, where either number may be the year. */
export interface ShortNamedDate {
  dayFirst: number;
  yearFirst: number | null;
}

const NUMERIC = /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;
/** Ordinal endings, and the small words that stand between a date's parts. */
const FILLERS = /(?<=\d)(?:st|nd|rd|th|er|º|o)(?!\p{L})|(?<!\p{L})(?:of|de|del|den|le|r|г|р)(?!\p{L})/gu;

/** The date that text in lower case gives, such as 14.03.2025, "march 14th, 2025" or "14 de marzo de 2025". */
export function parseDate(text: string): WrittenDate | null {
  const [, first = "", mark, second = "", third = ""] = NUMERIC.exec(text) ?? [];
  if (!mark) {
    const [, year, month = "", day = ""] = COMPACT.exec(text) ?? [];
    return year ? dateOf(year, month, day) : parseNamedDate(text);
  }
  if (first.length === 4) return dateOf(first, second, third);
  const readings = Object.entries({
    dmy: dateOf(third, second, first),
    mdy: dateOf(third, first, second),
    // No country writes a short year first with dots.
    ymd: mark === "." ? null : dateOf(first, second, third),
  }).filter(([, date]) => date !== null);
  return readings.length > 0 ? Object.fromEntries(readings) : null;
}

/** Whether it would be a date with a year added, as syslog's "mar 14" would. */
export function lacksYear(text: string): boolean {
  return [" 2024", "/2024", "2024", ".2024"].some((year) => parseDate(text + year) !== null);
}

function parseNamedDate(text: string): WrittenDate | null {
  const bare = text.replace(FILLERS, " ");
  const [[name, ...others], numbers] = [bare.match(/\p{L}+/gu) ?? [], bare.match(/\d+/g) ?? []];
  const month = name && others.length === 0 && numbers.length === 2 ? monthOf(name) : undefined;
  if (!month) return null;
  const [day = "", year = ""] = numbers[0]?.length === 4 ? numbers.toReversed() : numbers;
  const dayFirst = dateOf(year, String(month), day);
  if (dayFirst === null || !/^\d\d?[-/ ]?\p{L}+[-/ ]?\d\d$/u.test(text)) return dayFirst;
  return { dayFirst, yearFirst: dateOf(day, String(month), year) };
}

/** A year of two digits is from 1970 to 2069. */
function dateOf(year: string, month: string, day: string): number | null {
  if ((year.length !== 2 && year.length !== 4) || day.length > 2) return null;
  const century = year.length === 4 ? 0 : Number(year) < 70 ? 2000 : 1900;
  return midnightOf(century + Number(year), Number(month), Number(day));
}
