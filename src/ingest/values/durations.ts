import { badInput, quote } from "../../core/refusal.ts";
import { sum } from "../../core/units.ts";
import { unsettled } from "../advice.ts";
import { TIME_UNITS, type TimeUnit, timeUnitOf } from "./languages.ts";
import { numbersIn, readNumber } from "./numbers.ts";

/** The days of "1 day, 2:03:04", "1.02:03:04" and "1:02:03:04", then hours, minutes and seconds. */
const CLOCK = /^(?:(\d+)(?: ?(?:days?|d),? |[.: ]))?(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)$/i;
const TWO_PARTS = /^(\d+):([0-5]\d)$/;
/** As the French write it: 1h30. */
const HOURS_AND_MINUTES = /^(\d+) ?h ?([0-5]\d)$/i;
const ISO_8601 = /^P(?:(\d+)W)?(?:(\d+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$/;
const AMOUNT = /(\d[\d.,]*) ?(\p{L}+\.?)(?:\(s\))?,? ?(?:(?:and|und|et|y|e|en) )?/guy;
const UNITS_TO_CHOOSE: TimeUnit[] = ["milliseconds", "seconds", "minutes", "hours", "days"];

/** What a column's name, its file and the options say of its durations. */
export interface DurationForm {
  /** Of a bare number, and of the first part of "1:05". */
  unit: TimeUnit | undefined;
  /** Of each part of a clock. */
  parts: TimeUnit[] | undefined;
  pointIsDecimal: boolean;
}

/**
 * Milliseconds, from "1h 5m", "20 Minutes", "01:05:00", "PT1H5M", or a number of `unit`. The library parse-duration
 * passes over words that it does not know, which here would shorten an outage in silence.
 */
export function readDuration(value: unknown, { unit, parts, pointIsDecimal }: DurationForm): number {
  const text = String(value).normalize("NFKC").replace(/\s+/g, " ").replace(HOURS_AND_MINUTES, "$1h $2m");
  const count = (digits: string) =>
    pointIsDecimal && /^\d+\.\d+$/.test(digits) ? Number(digits) : readNumber("duration", digits);
  const total = (units: TimeUnit[], amounts: (string | undefined)[]) =>
    sum(units.map((each, index) => TIME_UNITS[each] * Number(amounts[index]?.replace(",", ".") ?? 0)));
  const [clock, twoParts, iso] = [CLOCK, TWO_PARTS, ISO_8601].map((form) => form.exec(text)?.slice(1));

  const amounts = /^\d+(?::\d+)+(?:[.,]\d+)?$/.test(text) ? text.split(":") : [];

  let ms: number;
  if (parts?.length === amounts.length) ms = total(parts, amounts);
  else if (clock) ms = total(["days", "hours", "minutes", "seconds"], clock);
  else if (iso?.some(Boolean)) ms = total(["weeks", "days", "hours", "minutes", "seconds"], iso);
  else if (twoParts) {
    if (unit !== "hours" && unit !== "minutes") {
      throw unsettled("duration", `${quote(text)} could be hours and minutes, or minutes and seconds.`, [
        { option: "durationUnit", value: "hours" },
        { option: "durationUnit", value: "minutes" },
      ]);
    }
    ms = total([unit, unit === "hours" ? "minutes" : "seconds"], twoParts);
  } else if (numbersIn(text).length > 0) {
    const anyUnit = { option: "durationUnit", value: "?", choices: UNITS_TO_CHOOSE };
    if (parts && Number(text) !== 0 && (!unit || /[.,]\d\d$/.test(text))) {
      const reason = `${quote(value)} is not ${parts.join(":")}, as its column's name says.`;
      // 1.30 may be an hour and a half, which no unit would give.
      throw unit ? badInput("duration", `${reason} Write it with colons.`) : unsettled("duration", reason, [anyUnit]);
    }
    if (!unit && !parts) throw unsettled("duration", `${quote(value)} has no unit.`, [anyUnit]);
    ms = TIME_UNITS[unit ?? "seconds"] * (typeof value === "number" ? value : count(text));
  } else ms = sumOfAmounts(text, count);
  if (ms >= 0 && Number.isFinite(ms)) return Math.round(ms);
  throw badInput("duration", `${quote(value)} is no length of time, such as 1h 5m, 01:05:00 or 65 minutes.`);
}

/** NaN unless all of the text is numbers with units, from the largest down. */
function sumOfAmounts(text: string, count: (digits: string) => number): number {
  let [ms, read, previous] = [0, 0, Infinity];
  for (const [whole, digits = "", word = ""] of text.matchAll(AMOUNT)) {
    // Zabbix writes M for months, beside d for days.
    const unit = word === "M" && !/\d ?[DHS]/.test(text) ? undefined : timeUnitOf(word);
    if (!unit || TIME_UNITS[unit] >= previous) return Number.NaN;
    previous = TIME_UNITS[unit];
    ms += previous * count(digits);
    read += whole.length;
  }
  return read === text.length ? ms : Number.NaN;
}
