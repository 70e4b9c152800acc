import { badInput, quote } from "../../core/refusal.ts";
import { startOfDate } from "../../core/time/calendar.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { readTimeZone, zoned } from "../../core/time/time-zone.ts";
import type { Query } from "../../http/query.ts";

export interface Month {
  /** The parameters that choose it. */
  query: { month: string; timeZone: string };
  title: string;
  previous: string;
  /** Null for the present month and later ones. */
  next: string | null;
  window: Interval;
}

/** By default the present month in UTC, on every page, so that a list and its items agree. */
export function readMonth(query: Query, now: number): Month {
  const timeZone = readTimeZone("timeZone", query.timeZone || "UTC");
  const month = query.month || zoned(now, timeZone).toPlainDate().toString().slice(0, 7);
  if (!/^(19[7-9]\d|2\d{3})-(0[1-9]|1[0-2])$/.test(month))
    throw badInput("month", `${quote(month)} is not a month such as 2025-03.`);
  const first = Temporal.PlainDate.from(`${month}-01`);
  const following = first.add({ months: 1 });
  const window = { start: startOfDate(first, timeZone), end: startOfDate(following, timeZone) };
  return {
    query: { month, timeZone },
    title: first.toLocaleString("en", { month: "long", year: "numeric" }),
    previous: first.subtract({ months: 1 }).toString().slice(0, 7),
    next: window.end <= now ? following.toString().slice(0, 7) : null,
    window,
  };
}
