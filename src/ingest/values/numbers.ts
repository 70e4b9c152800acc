import { badInput, quote } from "../../core/refusal.ts";

const PLAIN = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^([+-]?[1-9]\d{0,2}([,.'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

/** What the text can mean, with a decimal point or comma and any mark between thousands. "1,500" has two meanings. */
export function numbersIn(text: string): number[] {
  const [, whole, , decimals = ""] = GROUPED.exec(text) ?? [];
  return [
    ...(PLAIN.test(text) ? [Number(text.replace(",", "."))] : []),
    ...(whole ? [Number(`${whole.replace(/(?<=\d)\D/g, "")}.${decimals}`)] : []),
  ];
}

/** `fits` may rule out one of two meanings. The caller still checks the range. */
export function readNumber(field: string, value: unknown, fits: (value: number) => boolean = () => true): number {
  if (typeof value === "number") return value;
  const text = String(value);
  if (/^\d+$/.test(text)) return Number(text);
  const meanings = numbersIn(text.normalize("NFKC").replace("−", "-"));
  if (meanings[0] === undefined) throw badInput(field, `${quote(value)} is not a number.`);
  const [meaning = meanings[0], rival] = meanings.filter(fits);
  if (rival === undefined) return meaning;
  throw badInput(field, `${quote(value)} could be ${meaning} or ${rival}. Write ${rival}, or ${meaning.toFixed(4)}.`);
}

/** A share from 0 to 1, which may be written as a percentage with its sign. */
export function readShare(field: string, value: unknown): number {
  const percent = /^(.*\S)\s*%$/.exec(String(value))?.[1];
  if (percent === undefined) return readNumber(field, value, (share) => share <= 1);
  // Moving the point keeps the decimal that was typed, which dividing would not.
  const [digits, exponent] = readNumber(field, percent, (each) => each <= 100)
    .toExponential()
    .split("e");
  return Number(`${digits}e${Number(exponent) - 2}`);
}
