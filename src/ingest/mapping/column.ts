import { isDated, kindOf, TIME_KINDS, type ValueKind } from "../values/kinds.ts";
import { isEndGiven, isGiven } from "../values/words.ts";
import { bareTimeName, foldName } from "./column-names.ts";

/** In JSON, a field may lie inside one of the record's own, or outside the list that holds the record. */
export type Standing = "own" | "nested" | "outer";

/** A spreadsheet drops the zero of 0930. */
export const BARE_CLOCK = /^(?:([01]?\d|2[0-4])([0-5]\d)|([01]\d|2[0-4])([0-5]\d)([0-5]\d))$/;

/** A table's column, or a field of JSON records. */
export class Column {
  readonly name: string;
  readonly folded: string;
  readonly index: number;
  readonly standing: Standing;
  readonly #firstValues: () => readonly unknown[];
  #bareName: string | undefined;
  #glimpse: readonly unknown[] | undefined;
  #kinds: ValueKind[] | undefined;

  constructor(name: string, index: number, firstValues: () => readonly unknown[], standing: Standing = "own") {
    this.name = name;
    this.folded = foldName(name);
    this.index = index;
    this.standing = standing;
    this.#firstValues = firstValues;
  }

  /** Its folded name without a time's zone or form. */
  get bareName(): string {
    this.#bareName ??= bareTimeName(this.name);
    return this.#bareName;
  }

  /** Its values in the first rows, without the empty ones. */
  get glimpse(): readonly unknown[] {
    this.#glimpse ??= this.#firstValues().filter(isGiven);
    return this.#glimpse;
  }

  /** How the options name it: by its number, if its name is missing or could not be written there. */
  get reference(): string {
    return this.folded === "" || /[:,]/.test(this.name) ? String(this.index + 1) : this.name;
  }

  /** Whether at least half of its first values are of these kinds. */
  holds(...kinds: ValueKind[]): boolean {
    this.#kinds ??= this.glimpse.filter((value) => isEndGiven(value) || String(value) === "0").map(kindOf);
    const count = this.#kinds.filter((kind) => kinds.includes(kind)).length;
    return count > 0 && 2 * count >= this.#kinds.length;
  }

  get holdsTimes(): boolean {
    return this.glimpse.some((value) => isEndGiven(value) && TIME_KINDS.includes(kindOf(value)));
  }

  /** Whether it holds times of day such as 0930, given that it holds times at all. */
  get holdsBareClocks(): boolean {
    if (String(this.glimpse.find(isEndGiven)).length > "hhmmss".length) return false;
    const values = this.glimpse.filter(isEndGiven);
    return values.filter((value) => BARE_CLOCK.test(String(value))).length > values.length / 2;
  }

  /** On and off are states under a name such as "status", and the opposite under "alarm". */
  get holdsSwitches(): boolean {
    return this.glimpse.length > 0 && this.glimpse.every((value) => /^(on|off)$/i.test(String(value)));
  }

  get holdsObjects(): boolean {
    return this.glimpse.length > 0 && this.glimpse.every((value) => typeof value === "object" && !isFaulty(value));
  }

  /** Whether it could name portions: it holds plain values that are no times or states. */
  get holdsNames(): boolean {
    return this.glimpse.length > 0 && !this.holdsObjects && !this.glimpse.some(isDated) && !this.holds("state");
  }
}

/** A workbook's cell that holds an error in place of a value. */
export function isFaulty(cell: unknown): cell is { fault: string } {
  return typeof cell === "object" && cell !== null && "fault" in cell;
}

/** The columns that an option's name, path or number stands for. More than one is a clash. */
export function findColumns(columns: readonly Column[], reference: string, byNumber: boolean): Column[] {
  const exact = columns.filter(({ name }) => name === reference);
  const folded = foldName(reference);
  const named = exact.length > 0 ? exact : columns.filter((column) => column.folded === folded);
  if (named.length > 0 || !byNumber || !/^\d+$/.test(reference)) return named;
  return columns.filter(({ index }) => index + 1 === Number(reference));
}

/** The field that holds the name for which * stands in the option `list`. */
export const OBJECT_KEY = "key";

export function isObjectKey({ name, standing }: Column): boolean {
  return standing === "outer" && name === OBJECT_KEY;
}
