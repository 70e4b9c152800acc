import { badInput, type FieldPath } from "./refusal.ts";

/** GraphQL and JSON both say "not given" in two ways. */
export type Maybe<T> = T | null | undefined;

export interface Range {
  above?: number;
  atLeast?: number;
  below?: number;
  atMost?: number;
  whole?: boolean;
  orZero?: boolean;
}

export const PROBABILITY: Range = { atLeast: 0, atMost: 1 };
export const OPEN_PROBABILITY: Range = { above: 0, below: 1 };
export const CONFIDENCE: Range = { atLeast: 0.5, atMost: 0.999999999 };
/** A positive amount with few enough digits for exact arithmetic to stay quick. */
export const DECIMAL: Range = { atLeast: 1e-15, atMost: 1e15 };
export const COUNT: Range = { atLeast: 0, whole: true };
/** Wide enough for any network, and narrow enough that no product or quotient of two overflows. */
export const POSITIVE_HOURS: Range = { atLeast: 1e-9, atMost: 1e15 };

export function checkRange(field: string | FieldPath, value: number, range: Range): number {
  if (value === 0 && range.orZero) return 0;
  const { above = -Infinity, atLeast = -Infinity, below = Infinity, atMost = Infinity, whole = false } = range;
  if (value > above && value >= atLeast && value < below && value <= atMost && (!whole || Number.isInteger(value))) {
    return value;
  }
  throw badInput(field, `${value} is out of range; it must be ${describe(range)}.`);
}

/** Checks those of the fields that are given. */
export function checkGiven<Field extends string>(
  values: Partial<Record<NoInfer<Field>, Maybe<number>>>,
  fields: readonly Field[],
  range: Range,
): void {
  for (const field of fields) {
    const value = values[field];
    if (value != null) checkRange(field, value, range);
  }
}

export function checkLength<T>(field: string, list: readonly T[], least: number, most: number): readonly T[] {
  if (list.length >= least && list.length <= most) return list;
  throw badInput(field, `the list has ${list.length} items; it must have from ${least} to ${most}.`);
}

export function checkText(field: string, text: string, most: number): string {
  if (text.length > most) throw badInput(field, `the text has ${text.length} characters; at most ${most} are allowed.`);
  if (!text.isWellFormed() || text.includes("\0")) throw badInput(field, "the text holds a broken or NUL character.");
  return text;
}

function describe({ above, atLeast, below, atMost, whole, orZero }: Range): string {
  const bounds = Object.entries({ above, "at least": atLeast, below, "at most": atMost })
    .filter(([, bound]) => bound !== undefined)
    .map(([word, bound]) => `${word} ${bound}`);
  return `${orZero ? "0, or " : ""}${whole ? "a whole number, " : ""}${bounds.join(" and ")}`;
}
