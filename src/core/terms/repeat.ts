import { LIMITS } from "../limits.ts";
import { badInput, within } from "../refusal.ts";
import { dayOf, formatTime } from "../time/instants.ts";
import type { Interval } from "../time/intervals.ts";
import type { RecurrenceRule } from "../time/recurrence-rule.ts";
import { daysPicked, readRecurrenceRule, wallTimeOf } from "../time/recurrence-rule.ts";
import { readTimeZone, zoned } from "../time/time-zone.ts";
import { DAY_MS, HOUR_MS, SECOND_MS } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import { WEEKDAYS } from "./schedule.ts";

export interface RepeatInput {
  rule: string;
  timeZone: string;
}

/** How an exclusion comes back. */
export interface Repeat extends RepeatInput {
  /** No occurrence starts after this. It stands for the rule's COUNT or UNTIL; null if there is neither. */
  latestStart: number | null;
}

const YEAR_DAYS = 366;

/** The checked repeat of `first`, which must be the rule's first occurrence and end before the second starts. */
export function readRepeat(input: RepeatInput, first: Interval, meter: WorkMeter): Repeat {
  const timeZone = within(["repeat"], () => readTimeZone("timeZone", input.timeZone));
  const rule = within(["repeat"], () => readRecurrenceRule(input.rule));
  const advice = "Give the end of the first occurrence as to. To end the series, put UNTIL or COUNT in the rule.";
  if (first.start < 0) throw badInput("from", "an exclusion that repeats cannot start before 1970.");
  if (first.end - first.start > YEAR_DAYS * DAY_MS) throw badInput("to", `this is over a year after from. ${advice}`);

  const { day, startOn } = wallClockOf(first.start, timeZone);
  const lastDay = day + Math.ceil((first.end - first.start) / DAY_MS);
  return within(["repeat"], () => {
    const other = rule.clock.find(({ unit, value }) => value !== zoned(first.start, timeZone)[unit]);
    if (other)
      throw badInput("rule", `leave out ${other.part}. Each occurrence starts at the time of day of the first.`);
    const [picked, second] = daysPicked(rule.pattern, day, [day, lastDay], meter);
    if (picked !== day) {
      const date = zoned(first.start, timeZone).toPlainDate();
      const weekday = WEEKDAYS[date.dayOfWeek - 1];
      throw badInput(
        "rule",
        `from must be its first occurrence, but it does not pick ${weekday} ${date} in ${timeZone}.`,
      );
    }
    // A day may have 25 hours.
    if (second !== undefined && (second - day) * DAY_MS + HOUR_MS < first.end - first.start) {
      throw badInput(
        "rule",
        `the second occurrence would start at ${formatTime(startOn(second))}, before to. ${advice}`,
      );
    }
    const latestStart = latestStartOf(rule, first.start, timeZone, meter);
    if ((latestStart ?? Infinity) < first.start) throw badInput("rule", "UNTIL is before the first occurrence.");
    return { rule: rule.text, timeZone, latestStart };
  });
}

/** The occurrences that meet the window. Each starts at the first one's wall-clock time, and lasts as long as it. */
export function occurrencesIn(repeat: Repeat, first: Interval, window: Interval, meter: WorkMeter): Interval[] {
  const length = first.end - first.start;
  const latest = Math.min(window.end - 1, repeat.latestStart ?? Infinity);
  const { day, startOn } = wallClockOf(first.start, repeat.timeZone);
  // A local day is within one of UTC's.
  const days: [number, number] = [Math.max(day, dayOf(window.start - length) - 1), dayOf(latest) + 1];
  return daysPicked(readRecurrenceRule(repeat.rule).pattern, day, days, meter)
    .map(startOn)
    .filter((start) => start <= latest && start + length > window.start)
    .map((start) => ({ start, end: start + length }));
}

function latestStartOf({ pattern, count, until }: RecurrenceRule, start: number, timeZone: string, meter: WorkMeter) {
  if (until !== null) {
    const wall = (wallTimeOf(until) as number) + SECOND_MS - 1;
    return until.endsWith("Z") ? wall : instantOf(wall, timeZone);
  }
  if (count === null) return null;
  const { day, startOn } = wallClockOf(start, timeZone);
  for (const years of [1, 10, LIMITS.repeatYears]) {
    const last = daysPicked(pattern, day, [day, day + years * YEAR_DAYS], meter)[count - 1];
    if (last !== undefined) return startOn(last);
  }
  throw badInput("rule", `COUNT is not reached within ${LIMITS.repeatYears} years. Leave it out to repeat for good.`);
}

/** The local day of an instant, and the instant with the same wall-clock time on any day. */
function wallClockOf(time: number, timeZone: string) {
  const wall = wallTime(time, timeZone);
  const day = dayOf(wall);
  return {
    day,
    startOn: (other: number) => (other === day ? time : instantOf(wall + (other - day) * DAY_MS, timeZone)),
  };
}

/** What the zone's clocks show, as a time in UTC. */
function wallTime(time: number, timeZone: string): number {
  return time + zoned(time, timeZone).offsetNanoseconds / 1e6;
}

/** By RFC 5545 3.3.5, a time that comes twice is the first, and one that is skipped has the offset from before. */
function instantOf(wall: number, timeZone: string): number {
  return zoned(wall, "UTC").toPlainDateTime().toZonedDateTime(timeZone).epochMilliseconds;
}
