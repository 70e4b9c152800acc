import { parseRfc3339 } from "../../core/time/instants.ts";
import { isFlag, lookUpState } from "./words.ts";
import { parseInterval } from "./written-interval.ts";
import { parseWrittenClock, parseWrittenDate, parseWrittenTime } from "./written-time.ts";

/** A flag says true or false, and only its column's name says of what. A state says up or down itself. */
export type ValueKind = "instant" | "interval" | "clock" | "date" | "flag" | "state" | "number" | "address" | "other";

/** From 2001 to 2039, in seconds or a finer unit. */
const EPOCH = /^(?:1\d|2[01])\d{8}(?:\d{3}){0,3}(?:[.,]\d+)?$|^\/Date\(|^20\d{10}(?:\d\d)?$/;
const ADDRESS = /^[a-z]+:\/\/|^\d+(?:\.\d+){3}(?::\d+)?$|^[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}(?::\d+)?$/i;

/** What a cell looks like, whatever its column is called. */
export function kindOf(value: unknown): ValueKind {
  if (typeof value === "object") return "other";
  const text = String(value);
  if (EPOCH.test(text) || parseRfc3339(text) !== null) return "instant";
  if (isFlag(text)) return "flag";
  if (lookUpState(text)) return "state";
  if (/^[+-]?\d*[.,]?\d+ ?(?:%|m?s|msec)?$/.test(text)) return "number";
  if (ADDRESS.test(text)) return "address";
  if (!/\d\D+\d/.test(text)) return "other";
  if (parseInterval(text)?.mayBeOffset === false) return /^\d\d?[:h]/.test(text) ? "clock" : "interval";
  if (typeof parseWrittenTime(text) !== "string") return "instant";
  return parseWrittenDate(text) !== null ? "date" : parseWrittenClock(text) ? "clock" : "other";
}

export const TIME_KINDS: readonly ValueKind[] = ["instant", "interval", "clock"];

/** Whether the cell holds a date or a time of day. */
export function isDated(value: unknown): boolean {
  const kind = kindOf(value);
  return kind === "date" || TIME_KINDS.includes(kind);
}

/** A date alone stands for the start of its day. */
export function withMidnight(value: unknown): unknown {
  return kindOf(value) === "date" ? `${value} 00:00` : value;
}
