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

/** The value, if it is in the range. NaN is in none. */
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

export function checkLength<T>(
  field: string | FieldPath,
  list: readonly T[],
  least: number,
  most: number,
): readonly T[] {
  if (list.length >= least && list.length <= most) return list;
  throw badInput(field, `the list has ${list.length} items; it must have from ${least} to ${most}.`);
}

/** The text, if it is short enough and can be stored unchanged. */
export function checkText(field: string | FieldPath, text: string, most: number): string {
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

/** For a setting that can be left out, to keep it, but not cleared. */
export function notNull<T>(field: string, value: Maybe<T>): T | undefined {
  if (value !== null) return value;
  throw badInput(field, "this cannot be cleared. Give a value, or leave it out to keep the old one.");
}

/** A change that is undefined keeps the old value. */
export function withChanges<Old extends object, Changes extends object>(
  old: Old,
  changes: Changes,
): Omit<Old, keyof Changes> & Changes {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  return { ...old, ...(Object.fromEntries(given) as Changes) } as Omit<Old, keyof Changes> & Changes;
}
