import { DAY_MS } from "../../../core/units.ts";
import type { Cell } from "../cells.ts";
import { type NumberFormat, PLAIN } from "./number-formats.ts";
import { unescapeText } from "./strings.ts";

/** What the sheets of a workbook share. */
export interface Book {
  strings: readonly string[];
  formats: readonly NumberFormat[];
  from1904: boolean;
  /** A library wrote it, so what stands as a formula's value is a placeholder. */
  uncalculated: boolean;
}

/** A cell as the sheet's XML has it. */
export interface StoredCell {
  column: number;
  type: string;
  style: number;
  formula: boolean;
  value: string;
  inlineText: string;
}

/** A cell's value, and for a date whether it has a time of day, which its column may still give it. */
export type CellValue = Cell | { date: string; clock: string | null };

/** The day number of 1 January 1970 in each of the two date systems. */
const EPOCH_DAY = { 1900: 25_569, 1904: 24_107 };
const LAST_DAY = 2_958_465;
/** Ten years. Under a format with hours, a smaller number is a length of time and no day before 1915. */
const LONGEST_ELAPSED_DAYS = 3653;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d(?:\.\d+)?)Z?)?$/;
const UNCALCULATED = { fault: "the cell holds a formula that was never calculated; open and save the workbook" };

/** The value as the sheet's author saw it, but never rounded. A date has no zone, as a workbook keeps none. */
export function cellValue({ type, style, formula, value, inlineText }: StoredCell, book: Book): CellValue {
  const text = inlineText || value;
  if (formula && (book.uncalculated || (text === "" && type !== "str"))) return UNCALCULATED;
  if (type === "str" || type === "inlineStr" || inlineText) return unescapeText(text);
  if (text.trim() === "") return "";
  if (type === "e") return { fault: `the cell holds the error ${text.slice(0, 20)}` };
  if (type === "b") return text === "1" || text === "true" ? "TRUE" : "FALSE";
  if (type === "s") return book.strings[Number(text)] ?? { fault: "the cell's text is missing from the workbook" };

  const format = book.formats[style] ?? PLAIN;
  const epochDay = EPOCH_DAY[book.from1904 ? 1904 : 1900];
  if (type === "d") return isoValue(text, format, epochDay);
  const number = Number(text);
  if (!Number.isFinite(number)) return text;
  if (format.kind === "percent") return `${withoutNoise(number * format.scale)}%`;
  if (format.kind === "padded") return padded(number, format.between);
  if (format.kind === "plain" || number < 0 || number > LAST_DAY) return number;
  return timeValue(Math.round(number * DAY_MS), format, epochDay);
}

/** Excel shows the digits of an ISO time as they stand, with a Z or without. */
function isoValue(text: string, format: NumberFormat, epochDay: number): CellValue {
  const [, date, clock] = ISO_TIME.exec(text) ?? [];
  const time = Date.parse(`${date}T${clock ?? "00:00:00"}Z`);
  if (!date || Number.isNaN(time)) return text;
  // Writers differ on the day that stands for none.
  const ms = date < "1900" ? Date.parse(`1970-01-01T${clock ?? "00:00:00"}Z`) : time + epochDay * DAY_MS;
  return ms < 0 ? text : timeValue(ms, clock && format.kind !== "date" ? { kind: "time" } : format, epochDay);
}

function timeValue(ms: number, { kind }: NumberFormat, epochDay: number): CellValue {
  if (ms < (kind === "time" ? LONGEST_ELAPSED_DAYS : 1) * DAY_MS) return clockText(ms);
  const sinceMidnight = ms % DAY_MS;
  const date = new Date(ms - epochDay * DAY_MS).toISOString().slice(0, 10);
  return { date, clock: kind === "time" || sinceMidnight > 0 ? clockText(sinceMidnight) : null };
}

/** Such as 09:05:00, 26:05:00 or 00:00:01.500. */
function clockText(ms: number): string {
  const two = (number: number) => String(Math.floor(number)).padStart(2, "0");
  const fraction = ms % 1000 === 0 ? "" : `.${String(ms % 1000).padStart(3, "0")}`;
  return `${two(ms / 3_600_000)}:${two((ms / 60_000) % 60)}:${two((ms / 1000) % 60)}${fraction}`;
}

/** To a spreadsheet's 15 digits, and with no exponent: 0.07 × 100 is 7. */
function withoutNoise(number: number): string {
  const rounded = Number(number.toPrecision(15));
  return Math.abs(rounded) < 1e-6 ? rounded.toFixed(20).replace(/\.?0+$/, "") : String(rounded);
}

/** 4711 under 000-000 is 004-711. A number that the format would round or sign stays a number. */
function padded(number: number, between: readonly string[]): Cell {
  if (!Number.isSafeInteger(number) || number < 0) return number;
  const places = between.length - 1;
  const digits = String(number).padStart(places, "0");
  const extra = digits.length - places;
  return between.map((text, i) => text + digits.slice(i === 0 ? 0 : extra + i, extra + i + 1)).join("");
}
