import { RRuleTemporal } from "rrule-temporal";
import { checkText } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { badInput, quote } from "../refusal.ts";
import { DAY_MS } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import { dayOf, formatTime, parseRfc3339 } from "./instants.ts";

/** A rule of RFC 5545 3.3.10 that picks days. */
export interface RecurrenceRule {
  /** In capitals, without `RRULE:`. */
  text: string;
  /** The same without COUNT, UNTIL and the time of day. */
  pattern: string;
  /** What it says of the time of day, which may only repeat that of the first occurrence. */
  clock: { part: string; unit: ClockUnit; value: number }[];
  count: number | null;
  until: string | null;
}

type ClockUnit = "hour" | "minute" | "second";
const CLOCK_UNITS: Record<string, ClockUnit> = { BYHOUR: "hour", BYMINUTE: "minute", BYSECOND: "second" };

type Test = (value: string) => boolean;

const upTo =
  (most: number): Test =>
  (value) =>
    /^\d+$/.test(value) && Number(value) >= 1 && Number(value) <= most;
const signed =
  (most: number): Test =>
  (value) =>
    upTo(most)(value.replace(/^[+-]/, ""));
const listOf =
  (test: Test): Test =>
  (value) =>
    value.split(",").every(test);
const isWeekday: Test = (value) => /^(MO|TU|WE|TH|FR|SA|SU)$/.test(value);
const isNthWeekday: Test = (value) =>
  isWeekday(value.slice(-2)) && (value.length === 2 || signed(53)(value.slice(0, -2)));

/** The library passes over unknown parts and values out of range, which would turn a typo into other days. */
const PARTS = new Map<string, [test: Test, allowed: string]>([
  ["FREQ", [(value) => /^(DAILY|WEEKLY|MONTHLY|YEARLY)$/.test(value), "DAILY, WEEKLY, MONTHLY or YEARLY"]],
  ["INTERVAL", [upTo(1000), "from 1 to 1000"]],
  ["COUNT", [upTo(100_000), "from 1 to 100000"]],
  ["UNTIL", [(value) => wallTimeOf(value) !== null, "such as 20251231 or 20251231T230000Z"]],
  ["BYDAY", [listOf(isNthWeekday), "days such as MO,WE or 2TU or -1SU"]],
  ["BYMONTHDAY", [listOf(signed(31)), "from 1 to 31, or from -1 to -31"]],
  ["BYYEARDAY", [listOf(signed(366)), "from 1 to 366, or from -1 to -366"]],
  ["BYWEEKNO", [listOf(signed(53)), "from 1 to 53, or from -1 to -53"]],
  ["BYMONTH", [listOf(upTo(12)), "from 1 to 12"]],
  ["BYSETPOS", [listOf(signed(366)), "from 1 to 366, or from -1 to -366"]],
  ["WKST", [isWeekday, "a day such as MO"]],
]);

/** The library may look at a whole year on either side of the days that are asked for. */
const SPARE_DAYS = 2 * 366;

/** The checked rule. It can give at most one occurrence a day, which bounds its work by the days that are searched. */
export function readRecurrenceRule(written: string): RecurrenceRule {
  const text = checkText("rule", written.trim(), LIMITS.nameCharacters)
    .toUpperCase()
    .replace(/^RRULE:|;$/g, "");
  const values = new Map<string, string>();
  const clock: RecurrenceRule["clock"] = [];
  for (const part of text.split(";")) {
    const [name = "", value = ""] = part.split(/=(.*)/s);
    const [test, allowed] = PARTS.get(name) ?? [];
    const unit = CLOCK_UNITS[name];
    if (unit) {
      clock.push({ part: name, unit, value: /^\d+$/.test(value) ? Number(value) : Number.NaN });
      continue;
    }
    if (!test) throw badInput("rule", `${quote(part)} is not a part of a rule such as FREQ=WEEKLY;BYDAY=SU.`);
    if (!test(value)) throw badInput("rule", `in ${quote(part)}, ${name} must be ${allowed}.`);
    if (values.has(name)) throw badInput("rule", `${name} is given twice.`);
    values.set(name, value);
  }
  const [count, until = null] = [values.get("COUNT"), values.get("UNTIL")];
  if (count && until) throw badInput("rule", "give COUNT or UNTIL, not both.");
  const pattern = [...values].filter(([name]) => name !== "COUNT" && name !== "UNTIL").map((part) => part.join("="));
  return { text, pattern: pattern.join(";"), clock, count: count ? Number(count) : null, until };
}

/** What the clocks show at an UNTIL, as a time in UTC; null if it is none. A date alone lasts to its end. */
export function wallTimeOf(until: string): number | null {
  const [, year, month, day, hour = 23, minute = 59, second = 59] =
    /^(\d{4})(\d\d)(\d\d)(?:T(\d\d)(\d\d)(\d\d)Z?)?$/.exec(until) ?? [];
  return parseRfc3339(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
}

/** The days from `from` to `to` that a pattern picks if it starts on `firstDay`. All are days since 1970. */
export function daysPicked(
  pattern: string,
  firstDay: number,
  [from, to]: [number, number],
  meter: WorkMeter,
): number[] {
  if (to < from) return [];
  meter.charge("recurrence");
  meter.charge("recurrenceDay", to - from + 1);
  const dateOf = (day: number) => new Date(day * DAY_MS);
  return compile(pattern, firstDay, to - firstDay + SPARE_DAYS)
    .between(dateOf(from), dateOf(to), true)
    .map((time) => dayOf(time.epochMilliseconds));
}

function compile(pattern: string, firstDay: number, maxIterations: number) {
  const start = formatTime(firstDay * DAY_MS).replace(/[-:]|\.000/g, "");
  try {
    return new RRuleTemporal({ rruleString: `DTSTART:${start}\nRRULE:${pattern}`, strict: true, maxIterations });
  } catch (error) {
    throw badInput("rule", `by RFC 5545, ${(error as Error).message}.`);
  }
}
