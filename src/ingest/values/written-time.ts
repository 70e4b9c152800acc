import { timeOfDay } from "../../core/time/instants.ts";
import { DAY_MS } from "../../core/units.ts";
import { isWeekday } from "./languages.ts";
import { lacksYear, parseDate, type WrittenDate } from "./written-date.ts";
import { looksLikeZone, parseOffset } from "./zone-names.ts";

export interface WrittenClock {
  clockMs: number;
  /** An offset in milliseconds, or an abbreviation or IANA name. */
  zone: number | string | null;
}

/** A time as it stands in a file. */
export interface WrittenTime extends WrittenClock {
  date: WrittenDate;
}

/** The form that most files have, which needs no rewriting. */
const USUAL = /^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[T ](\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)$/;

/** Each turns one way of writing into a date, a space, a clock and the rest. */
const REWRITES: [RegExp, string][] = [
  [/^\[(.*)\]$/, "$1"],
  [/^((?:19|20)\d{6})[t _]?(\d\d)(\d\d)(\d\d)(?!\d)/, "$1 $2:$3:$4"],
  [/^((?:19|20)\d{6})[t _]?(\d\d)(\d\d)(?!\d)/, "$1 $2:$3"],
  [/^(\d+([-/.])\d\d?\2\d+)[t ](\d\d)(\d\d)(\d\d)(?![\d:])/, "$1 $3:$4:$5"],
  [/^(\d+([-/.])\d\d?\2\d+)[t ](\d\d)(\d\d)(?![\d:.])/, "$1 $3:$4"],
  // File names and DB2.
  [/^(\d{4}-\d\d-\d\d)[-_ ](\d\d)[-.](\d\d)[-.](\d\d)(?!\d)/, "$1 $2:$3:$4"],
  // Chinese, Japanese and Korean.
  [/(\d+) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日일] ?(?:\(.\) ?|.曜日 ?|星期. ?)?/, "$1-$2-$3 "],
  [/(\d+) ?[時时시] ?(\d\d) ?[分분] ?(\d\d) ?[秒초]/, "$1:$2:$3"],
  [/(\d+) ?[時时시] ?(\d\d) ?[分분]/, "$1:$2"],
  [/(?:午前|上午|오전) ?([\d:]+)/, "$1 am"],
  [/(?:午後|下午|오후) ?([\d:]+)/, "$1 pm"],
  // ctime and date(1) put the year last.
  [/^(.*\d|.*\p{L}\.?) (\d\d?:\d\d.*) (\d{4})$/u, "$1 $3 $2"],
  [/^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (.*\d{4}.*)$/, "$2 $1"],
  // Apache's logs, and SAS.
  [/([/a-z]\d{4}):/, "$1 "],
  [/,? (?:at|-|@|à|um|om|a las|às|alle(?: ore)?|ore|kl\.?|klo|godz\.?|v|o|в) (?=\d)/, " "],
  [/(^| )(\d\d?) ?h ?(\d\d)(?!\d)/, "$1$2:$3"],
  [/(?<=\d\d) ?(?:uhr|uur|hrs?|h)(?!\p{L})/u, ""],
];

const CLOCK = String.raw`\d\d?[:.]\d\d(?!\d)(?:[:.]\d\d(?:[.,]\d+)?)?|\d\d?(?= ?[ap]\.? ?m)`;
const DATE_AND_REST = new RegExp(`^(.{5,}?)(?:t|_|,? )((?:${CLOCK}).*)$`);
const CLOCK_AND_REST = new RegExp(String.raw`^(${CLOCK}) ?(?:([ap])\.? ?m\.?(?![a-z]))? ?(.*)$`);
/** An offset, which stands over any name that follows it. */
const NAMED_OFFSET = /^(z|(?:utc|gmt)? ?[+-][\d:]+)(?: [a-z]{3,5}| ?\(.+\)|\[.+\])$/;
const MAX_LENGTH = 100;

/** The reading of the text, or why it has none. */
export function parseWrittenTime(given: string): WrittenTime | string {
  const [, date, clock] = USUAL.exec(given) ?? [];
  if (date && clock) return joinParts(date, clock);
  const [text, withoutWeekday] = normalise(given);
  const written = parseNormal(withoutWeekday);
  // "mar" is Tuesday, and also March.
  return typeof written === "string" && text !== withoutWeekday && !lacksYear(withoutWeekday)
    ? bestOf(parseNormal(text), written)
    : written;
}

/** A quick test for a time of day alone. A workbook's number 10.25 may be a quarter past, and is none. */
export function looksLikeClock(value: unknown): boolean {
  return typeof value !== "number" && /^\d\d?(?:[:h]| ?[ap]\.? ?m| h|(?:\.\d\d){1,2}$)/i.test(String(value));
}

/** A time of day without a date. */
export function parseWrittenClock(given: string): WrittenClock | null {
  const clock = parseClock(normalise(given)[0]);
  return typeof clock === "string" ? null : clock;
}

/** A date without a time of day. */
export function parseWrittenDate(given: string): WrittenDate | null {
  const [text, withoutWeekday] = normalise(given);
  return parseDate(withoutWeekday) ?? parseDate(text);
}

function bestOf(reading: WrittenTime | string, otherwise: string): WrittenTime | string {
  return typeof reading !== "string" || reading.includes("year") ? reading : otherwise;
}

/** The text in its plain form, with and without a weekday before it. */
function normalise(given: string): [string, string] {
  const plain = given.slice(0, MAX_LENGTH).normalize("NFKC").toLowerCase().replace(/\s+/g, " ").replace("−", "-");
  const text = REWRITES.reduce((each, [form, rewritten]) => each.replace(form, rewritten), plain).trim();
  const [start = "", word = ""] = /^(\p{L}[\p{L}-]*)\.?,? (?=.*\d)/u.exec(text) ?? [];
  return [text, start && isWeekday(word) ? text.slice(start.length) : text];
}

function parseNormal(text: string): WrittenTime | string {
  const [, date, rest] = DATE_AND_REST.exec(text) ?? [];
  if (date && rest) return joinParts(date, rest);
  if (parseDate(text) !== null) return "has no time of day";
  return /^\d\d?:\d\d/.test(text) ? "has no date" : "is not a date and time, such as 2025-03-14T10:00:00Z";
}

function joinParts(dateText: string, rest: string): WrittenTime | string {
  const date = parseDate(dateText);
  if (date === null) {
    return lacksYear(dateText) ? "has no year. Export it with one" : "has no date that the calendar knows";
  }
  const clock = parseClock(rest);
  return typeof clock === "string" ? clock : { date, clockMs: clock.clockMs, zone: clock.zone };
}

function parseClock(text: string): WrittenClock | string {
  const [, digits = "", half, rest = ""] = CLOCK_AND_REST.exec(text) ?? [];
  const clockMs = digits ? clockMsOf(digits, half) : null;
  if (clockMs === null) return "has a time of day that is out of range";
  if (rest === "") return { clockMs, zone: null };
  const name = NAMED_OFFSET.exec(rest)?.[1] ?? rest.replace(/^[([](.*)[)\]]$/, "$1");
  const zone = parseOffset(name) ?? (looksLikeZone(name) && name);
  return zone === false ? "ends in something other than a zone or an offset such as +01:00" : { clockMs, zone };
}

function clockMsOf(text: string, half: string | undefined): number | null {
  const [hours, minutes = "0", seconds = "0", fraction] = text.split(/[:.,]/);
  const hour = Number(hours);
  if (half && hour > 12) return null;
  if (hour === 24 && Number(minutes + seconds + (fraction ?? "")) === 0) return DAY_MS;
  return timeOfDay(half ? (hour % 12) + (half === "p" ? 12 : 0) : hour, Number(minutes), Number(seconds), fraction);
}
