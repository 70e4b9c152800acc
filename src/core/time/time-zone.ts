import { badInput, quote } from "../refusal.ts";
import type { Interval } from "./intervals.ts";

/** A stretch of time in which a zone's clocks are `offsetMs` ahead of UTC. */
export interface OffsetSpan extends Interval {
  offsetMs: number;
}

/** An IANA name or a fixed offset, in its proper spelling. */
export function readTimeZone(field: string, text: string): string {
  try {
    // Temporal would also take a whole timestamp for its zone.
    if (/^([a-z][\w+/-]{0,60}|[+-]\d\d(:?\d\d)?)$/i.test(text.trim())) return zoned(0, text.trim()).timeZoneId;
  } catch {}
  throw badInput(field, `${quote(text)} is not an IANA time zone, such as Europe/Berlin or UTC.`);
}

export function zoned(time: number, timeZone: string): Temporal.ZonedDateTime {
  return Temporal.Instant.fromEpochMilliseconds(time).toZonedDateTimeISO(timeZone);
}

/** The window, cut wherever the zone's clocks change. */
export function offsetSpans(timeZone: string, window: Interval): OffsetSpan[] {
  const spans: OffsetSpan[] = [];
  for (let start = window.start; start < window.end; ) {
    const here = zoned(start, timeZone);
    const end = Math.min(here.getTimeZoneTransition("next")?.epochMilliseconds ?? Infinity, window.end);
    spans.push({ start, end, offsetMs: here.offsetNanoseconds / 1e6 });
    start = end;
  }
  return spans;
}
