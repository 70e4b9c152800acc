import { badInput, quote } from "../../core/refusal.ts";
import { startOfDate } from "../../core/time/calendar.ts";
import { formatTime, parseRfc3339 } from "../../core/time/instants.ts";
import { zoned } from "../../core/time/time-zone.ts";

const WRITTEN = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d(?:\.\d{1,3})?)? ?(Z|[+-]\d\d:\d\d)?)?$/;

/** A date or a time on the zone's clocks, in RFC 3339. One that the clocks skip or show twice is refused. */
export function readLocalTime(text: string, timeZone: string): string {
  const [, date = "", minutes, seconds = ":00", offset] = WRITTEN.exec(text) ?? [];
  const local = `${date}T${minutes ?? "00:00"}${seconds}`;
  const time = parseRfc3339(local + (offset ?? "Z"));
  if (time === null) throw badInput([], `${quote(text)} is not a date or time such as 2025-03-14 or 2025-03-14 10:30.`);
  if (offset) return formatTime(time);
  if (!minutes) return formatTime(startOfDate(Temporal.PlainDate.from(date), timeZone));
  const { earlier, later } = meaningsOf(Temporal.PlainDateTime.from(local), timeZone);
  if (earlier.equals(later)) return formatTime(earlier.epochMilliseconds);
  if (!earlier.toPlainDateTime().equals(later.toPlainDateTime()))
    throw badInput([], `the clocks of ${timeZone} skip ${text}.`);
  throw badInput(
    [],
    `the clocks of ${timeZone} show ${text} twice. Add ${earlier.offset} for the first, or ${later.offset} for the second.`,
  );
}

/** The shortest text that `readLocalTime` takes for this very instant. */
export function writeLocalTime(time: number, timeZone: string): string {
  const here = zoned(time, timeZone);
  const { earlier, later } = meaningsOf(here.toPlainDateTime(), timeZone);
  const text = here.toPlainDateTime().toString().replace("T", " ");
  return earlier.equals(later) ? text.replace(/( 00:00)?:00$/, "") : `${text} ${here.offset}`;
}

function meaningsOf(local: Temporal.PlainDateTime, timeZone: string) {
  const as = (disambiguation: "earlier" | "later") => local.toZonedDateTime(timeZone, { disambiguation });
  return { earlier: as("earlier"), later: as("later") };
}
