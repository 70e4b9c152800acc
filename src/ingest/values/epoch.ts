import { badInput, quote } from "../../core/refusal.ts";
import { numbersIn } from "./numbers.ts";

/** Twelve or fourteen digits that spell a date and time; as milliseconds they would be in 1976, or centuries ahead. */
const COMPACT_TIME = /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])[0-2]\d[0-5]\d([0-5]\d)?$/;
/** Its milliseconds are in UTC, whatever offset follows them. */
const DOT_NET = /^\\?\/Date\((-?\d+)(?:[+-]\d{4})?\)\\?\/$/;
const SECONDS_DIGITS = [9, 10];
/** Milliseconds, microseconds and nanoseconds have 3, 6 and 9 more. */
const FINER_UNITS = [0, 3, 6, 9];
const KEPT_DIGITS = 10;

/** Null if the text is no number. The unit follows from the size, as the units' ranges since 1973 do not overlap. */
export function parseEpoch(field: string, text: string): number | null {
  const dotNet = DOT_NET.exec(text)?.[1];
  if (dotNet) return Number(dotNet);
  if (text.includes(":")) return null;
  const [, whole, decimals = ""] =
    /^(\d+)(?:[.,](\d+))?$/.exec(text) ?? /^(\d+)(?:\.(\d+))?$/.exec(unformat(field, text)) ?? [];
  if (!whole || COMPACT_TIME.test(text)) return null;
  const finer = FINER_UNITS.find((digits) => SECONDS_DIGITS.includes(whole.length - digits));
  if (finer !== undefined) return Number((whole + decimals.padEnd(3, "0")).slice(0, whole.length - finer + 3));
  throw badInput(
    field,
    `${quote(text)} is not a time in seconds or milliseconds since 1970, from 1973 on. ` +
      "If it is a spreadsheet's day number, format the column as date and time.",
  );
}

/** Undoes a spreadsheet's number format, unless that has lost digits. */
function unformat(field: string, text: string): string {
  const [number] = numbersIn(text);
  if (number === undefined) return text;
  const mantissa = /^(.*)e/i.exec(text)?.[1]?.replace(/\D/g, "");
  if (mantissa === undefined || mantissa.length >= KEPT_DIGITS) return String(number);
  throw badInput(field, `${quote(text)} may have been rounded by a spreadsheet. Save it with all its digits.`);
}
