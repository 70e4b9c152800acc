import { LIMITS } from "../../core/limits.ts";
import { badInput, quote } from "../../core/refusal.ts";
import { startOfDate } from "../../core/time/calendar.ts";
import { parseRfc3339 } from "../../core/time/instants.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { readTimeZone, zoned } from "../../core/time/time-zone.ts";
import { MAX_WINDOW_MS } from "../../core/time/window.ts";
import type { Query } from "../../http/query.ts";

export type PeriodKind = "month" | "quarter" | "year" | "dates";

/** The time that a page reports on. */
export interface ReportPeriod {
  kind: PeriodKind;
  timeZone: string;
  /** The parameters that choose it, and those of the next ones. */
  query: Query;
  previous: Query;
  /** Null for the present period and later ones. */
  next: Query | null;
  /** Of each kind, the period in which this one starts. */
  asKind: Record<PeriodKind, Query>;
  title: string;
  window: Interval;
}

type PlainDate = Temporal.PlainDate;

const YEAR = String.raw`^(19[7-9]\d|2\d{3})`;

const KINDS = {
  month: {
    months: 1,
    pattern: new RegExp(`${YEAR}-(0[1-9]|1[0-2])$`),
    example: "2025-03",
    write: (date: PlainDate) => date.toString().slice(0, 7),
  },
  quarter: {
    months: 3,
    pattern: new RegExp(`${YEAR}-Q([1-4])$`, "i"),
    example: "2025-Q1",
    write: ({ year, month }: PlainDate) => `${year}-Q${Math.ceil(month / 3)}`,
  },
  year: { months: 12, pattern: new RegExp(`${YEAR}$`), example: "2025", write: ({ year }: PlainDate) => String(year) },
};

export function kindOfPeriod(query: Query): PeriodKind {
  return query.first || query.last ? "dates" : query.quarter ? "quarter" : query.year ? "year" : "month";
}

/** By default the present month in UTC, on every page, so that a list and its items agree. */
export function readPeriod(query: Query, now: number): ReportPeriod {
  const timeZone = readTimeZone("timeZone", query.timeZone || "UTC");
  const kind = kindOfPeriod(query);
  const [first, following] =
    kind === "dates" ? readDates(query) : readCalendar(kind, query[kind] || monthAt(now, timeZone));
  const window = { start: startOfDate(first, timeZone), end: startOfDate(following, timeZone) };
  if (window.end - window.start > MAX_WINDOW_MS)
    throw badInput("last", `a report spans at most ${LIMITS.windowYears} years.`);
  const length = kind === "dates" ? first.until(following) : { months: KINDS[kind].months };
  const queryOf = (as: PeriodKind, start: PlainDate): Query =>
    as === "dates"
      ? { first: start.toString(), last: start.add(length).subtract({ days: 1 }).toString(), timeZone }
      : { [as]: KINDS[as].write(start), timeZone };
  const own = queryOf(kind, first);
  const titles = {
    month: first.toLocaleString("en", { month: "long", year: "numeric" }),
    quarter: `Q${Math.ceil(first.month / 3)} ${first.year}`,
    year: String(first.year),
    dates: `${own.first} to ${own.last}`,
  };
  return {
    kind,
    timeZone,
    window,
    query: own,
    previous: queryOf(kind, first.subtract(length)),
    next: window.end <= now ? queryOf(kind, following) : null,
    asKind: {
      month: queryOf("month", first),
      quarter: queryOf("quarter", first),
      year: queryOf("year", first),
      dates: queryOf("dates", first),
    },
    title: titles[kind],
  };
}

/** Such as 2025-03. */
export function monthAt(time: number, timeZone: string): string {
  return KINDS.month.write(zoned(time, timeZone).toPlainDate());
}

/** The first day, and the one after the last. */
function readCalendar(kind: keyof typeof KINDS, text: string): [PlainDate, PlainDate] {
  const { months, pattern, example } = KINDS[kind];
  const [, year, number = 1] = pattern.exec(text.trim()) ?? [];
  if (!year) throw badInput(kind, `${quote(text)} is not a ${kind} such as ${example}.`);
  const first = new Temporal.PlainDate(Number(year), (Number(number) - 1) * months + 1, 1);
  return [first, first.add({ months })];
}

function readDates(query: Query): [PlainDate, PlainDate] {
  const [first, last] = ["first", "last"].map((name) => {
    const text = query[name] ?? "";
    if (new RegExp(YEAR).test(text) && parseRfc3339(`${text}T00:00:00Z`) !== null) return Temporal.PlainDate.from(text);
    throw badInput(name, `${quote(text)} is not a date such as 2025-03-14.`);
  }) as [PlainDate, PlainDate];
  if (Temporal.PlainDate.compare(first, last) > 0) throw badInput("last", `${last} is before the first day, ${first}.`);
  return [first, last.add({ days: 1 })];
}
