import { DAY_MS } from "../../core/units.ts";
import type { ForEach } from "../for-each.ts";
import { parseWrittenClock, parseWrittenTime, type WrittenClock } from "./written-time.ts";

/** Two times in one cell. `to` may be a time of day alone. */
export interface WrittenInterval {
  from: string;
  to: string;
  /** Between the two times of day. It is negative across midnight. */
  lengthMs: number;
  /** It also reads as one time with an offset, as 04:00-05:00 does. */
  mayBeOffset: boolean;
}

const TWO_CLOCKS = /\d[:h]\d\d\D.*\d[:h]\d\d/;
const SEPARATOR = /\s+(?:-|to|until|bis)\s+|\s*[–—~]\s*|(?<=[\dm])-(?=\d\d?[:h]\d\d)|(?<=[\dz])\/(?=\d{4}-)/gi;
const HALF = /\d ?[ap]\.? ?m\b/i;
const ZONE = /(?<=[\dm]) ?(?:[+-]\d\d:?\d\d|(?![ap]m)\(?[a-z].*)$/i;
const MAX_LENGTH = 200;

/** The two times in text such as "14.03.2025 14:00-14:15" or "3/14/2025 11:00 PM - 12:00 AM". */
export function parseInterval(text: string): WrittenInterval | null {
  if (text.length > MAX_LENGTH || !TWO_CLOCKS.test(text)) return null;
  for (const { 0: separator, index } of text.matchAll(SEPARATOR)) {
    const [from, to] = [text.slice(0, index), text.slice(index + separator.length)];
    const [start, end] = [clockIn(from), clockIn(to)];
    // In "1:00 - 2:00 PM" the start could be in either half of the day.
    if (!start || !end || HALF.test(from) !== HALF.test(to)) continue;
    const mayBeOffset = separator === "-" && typeof parseWrittenTime(text) !== "string";
    // An offset has no seconds, and ISO 8601 parts an interval with a slash.
    if (mayBeOffset && /\dT\d|:\d\d:\d\d/i.test(from)) return null;
    const zone = start.zone === null && end.zone !== null ? (ZONE.exec(to.slice(to.indexOf(":")))?.[0] ?? "") : "";
    return { from: from + zone, to, lengthMs: (end.clockMs || DAY_MS) - start.clockMs, mayBeOffset };
  }
  return null;
}

function clockIn(text: string): WrittenClock | null {
  const written = parseWrittenTime(text);
  return typeof written === "string" ? parseWrittenClock(text) : written;
}

/** What a file's times show of those that could be either: intervals, offsets, or null for nothing. */
export function weighDashes(eachText: ForEach<string>): "intervals" | "offsets" | null {
  const [ends, lengths] = [new Set<string>(), new Set<number>()];
  let plainlyIntervals = false;
  eachText((text) => {
    const interval = parseInterval(text);
    if (!interval) return;
    plainlyIntervals ||= !interval.mayBeOffset;
    ends.add(interval.to);
    lengths.add(interval.lengthMs);
  });
  if (plainlyIntervals || (ends.size > 1 && lengths.size === 1)) return "intervals";
  return Math.min(...lengths) <= 0 || (ends.size === 1 && lengths.size > 1) ? "offsets" : null;
}
