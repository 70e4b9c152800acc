import type { z } from "zod";
import { badInput, quote } from "../../core/refusal.ts";
import type { Options } from "../options.ts";
import type { Column } from "./column.ts";
import { foldName } from "./column-names.ts";

/** The rows of one of our own formats. Fields named portion, state and duration mean the same in all of them. */
export interface RowFormat<Field extends string> {
  /** Checks JSON rows. A table's cells are all text, so they need no such check. */
  schema: z.ZodObject<Record<Field, z.ZodType>>;
  /** Other names that a field goes by, folded and parted by spaces. An earlier group beats a later one. */
  aliases: Partial<Record<Field, readonly string[]>>;
  /** The row's time, and its end if it can have one. */
  times: readonly Field[];
  /** Other times, for which a date alone means its midnight. */
  dates?: readonly Field[];
  /** A table must have a column for each of these. A duration will do for an end. */
  required: readonly Field[];
  /** A table's column of such a name is just another column. */
  jsonOnly?: readonly Field[];
  /** Read only from a column that the option `columns` names. */
  onlyIfChosen?: readonly Field[];
  /** A nested JSON field goes by its last name too, as `objective.type` does. */
  readsNested?: boolean;
  /** Whether a column is something other than its name suggests. */
  misleads?(field: Field, column: Column): boolean;
  /** Whether a column that holds no field is read all the same, as a part of `rest`. */
  isRest?(column: Column, options: Options): boolean;
}

export type Values<Field extends string> = Partial<Record<Field, unknown>> & { rest?: [Column, unknown][] };

/** The column that the user names for each field, or for a part of a time. An empty name stands for no column. */
export type Choices = ReadonlyMap<string, string>;

export const PORTION_ALIASES = [
  "target portionkey",
  "host hostname instance monitor monitorname device circuit circuitid link connection endpoint",
  "portionname service servicename name site node key",
  "url configurationitem",
];
/** Beside a portion that is given, a column with a name of a later group is more likely to be something else. */
export const FIRM_PORTION_GROUPS = 2;

export function fieldsOf<Field extends string>(format: RowFormat<Field>): Field[] {
  return Object.keys(format.schema.shape) as Field[];
}

/** What `columns` calls the date of each of a row's times. */
export const DATE_FIELDS = [["startDate", "date"], ["endDate"]];

/** The option `columns`, by field. */
export function readChoices<Field extends string>(format: RowFormat<Field>, { columns }: Options): Choices {
  const fields = [...fieldsOf(format), ...DATE_FIELDS.slice(0, format.times.length).flat(), "zone"];
  const namesOf = (field: string) => [foldName(field), ...(format.aliases[field as Field]?.[0]?.split(" ") ?? [])];
  return new Map(
    [...columns].map(([given, name]) => {
      const field = fields.find((each) => namesOf(each).includes(foldName(given)));
      if (field) return [field, name.trim()];
      throw badInput("columns", `${quote(given)} is no field. The fields are ${fields.join(", ")}.`);
    }),
  );
}

/** How to read one body: its format, and what the user has said. */
export interface Brief<Field extends string> {
  format: RowFormat<Field>;
  choices: Choices;
  options: Options;
}

/** The fields that a table must have: those that the format needs, and those that the user has named. */
export function neededFields<Field extends string>({ format, choices, options }: Brief<Field>): string[] {
  const required = format.required.filter((field) => field !== "state" || !options.wide);
  return [...new Set([...required, ...choices.keys()])].filter((field) => choices.get(field) !== "");
}
