import type { z } from "zod";
import { badInput, quote } from "../../core/refusal.ts";
import type { Options } from "../options.ts";

/** The rows of one of our own formats. */
export interface RowFormat<Field extends string> {
  /** Checks JSON rows. A table's cells are all text, so they need no such check. */
  schema: z.ZodObject<Record<Field, z.ZodType>>;
  /** Other names that a field goes by, folded and parted by spaces. An earlier group beats a later one. */
  aliases: Partial<Record<Field, readonly string[]>>;
  /** The fields that are times, each with the names of a column that may hold its date alone. */
  times: Partial<Record<Field, string>>;
  /** A table must have a column for each of these. */
  required: readonly Field[];
  /** A table's column of such a name is just another column. */
  jsonOnly?: readonly Field[];
}

export type Values<Field extends string> = Partial<Record<Field, unknown>>;

export const PORTION_ALIASES = [
  "target portionkey",
  "host hostname instance monitor monitorname device circuit circuitid link connection endpoint",
  "portionname service servicename name site node key",
];

export interface FieldSource<Field extends string> {
  field: Field;
  index: number;
  /** For a time: the columns that hold other parts of it, and whether its name says UTC. */
  time?: { date?: number; half?: number; zone?: number; inUtc: boolean };
  /** Its name says so, as "Loss %" does. */
  inPercent: boolean;
}

export interface FieldMatch<Field extends string> {
  found: FieldSource<Field>[];
  ignored: string[];
  /** Set when two names fit one field equally well. */
  clash: string | null;
}

const UTC_SUFFIX = /(?<=.)(utc|gmt)$/;
const UNIT_SUFFIX = /(?<=.)(utc|gmt|local|epoch|unix|iso|iso8601|ms)$/;

/** Case, spaces and punctuation do not tell names apart. A percent sign does, as it changes the unit. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}%]/gu, "");
}

export function fieldsOf<Field extends string>(format: RowFormat<Field>): Field[] {
  return Object.keys(format.schema.shape) as Field[];
}

/** The `columns` option, by field. An empty name stands for no column. */
export function readColumns<Field extends string>(format: RowFormat<Field>, { columns }: Options): Map<Field, string> {
  return new Map(
    [...columns].map(([given, name]) => {
      const names = (field: Field) => [foldName(field), ...(format.aliases[field]?.[0]?.split(" ") ?? [])];
      const field = fieldsOf(format).find((each) => names(each).includes(foldName(given)));
      if (field) return [field, name.trim()];
      throw badInput("columns", `${quote(given)} is no field. The fields are ${fieldsOf(format).join(", ")}.`);
    }),
  );
}

/** A column that the user has chosen beats a field's own name, which beats its aliases. */
export function matchFields<Field extends string>(
  format: RowFormat<Field>,
  names: readonly string[],
  chosen: ReadonlyMap<Field, string>,
  options: Options,
): FieldMatch<Field> {
  const folded = names.map(foldName);
  const reserved = new Set([...chosen.values()].map(foldName));
  const match: FieldMatch<Field> = { found: [], ignored: [], clash: null };
  for (const field of fieldsOf(format)) {
    const choice = chosen.get(field);
    if (choice === "") continue;
    const dateNames = format.times[field];
    const indicesOf = (group: string) =>
      folded.flatMap((name, index) => {
        const forms = [name, dateNames === undefined ? name : name.replace(UNIT_SUFFIX, "")];
        return !reserved.has(name) && group.split(" ").some((each) => forms.includes(each)) ? [index] : [];
      });
    // Beside a portion that is given, a column with so loose a name is more likely to be something else.
    const aliases = format.aliases[field]?.slice(0, field === "portion" && options.portion ? -1 : undefined) ?? [];
    const candidates =
      choice === undefined
        ? [foldName(field), ...aliases, ...(dateNames ? [dateNames] : [])].map(indicesOf)
        : [folded.flatMap((name, index) => (name === foldName(choice) ? [index] : []))];
    const [index, rival] = candidates.find((indices) => indices.length > 0) ?? [];
    if (index === undefined) continue;
    const name = folded[index] ?? "";
    const companion = (group: string) => indicesOf(group).find((other) => other !== index);
    const time = dateNames && {
      date: companion(dateNames) ?? companion("date day"),
      half: companion("ampm"),
      zone: companion("timezone tz utcoffset"),
      inUtc: UTC_SUFFIX.test(name),
    };
    match.found.push({ field, index, time: time || undefined, inPercent: /%|percent|pct$/.test(name) });
    if (rival !== undefined) {
      match.clash = `Both ${quote(names[index])} and ${quote(names[rival])} could be the ${field}. Rename one, or choose with the option columns=${field}:NAME.`;
    }
  }
  const used = new Set(match.found.flatMap(({ index, time }) => [index, time?.date, time?.half, time?.zone]));
  match.ignored = names.filter((name, index) => name.trim() !== "" && !used.has(index));
  return match;
}
