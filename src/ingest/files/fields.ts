import type { z } from "zod";

/** The rows of one of our own formats. */
export interface RowFormat<Field extends string> {
  /** Checks JSON rows. A table's cells are all text, so they need no such check. */
  schema: z.ZodObject<Record<Field, z.ZodType>>;
  /** Other names that a field goes by. */
  aliases: Partial<Record<Field, readonly string[]>>;
  /** A table must have a column for each of these. */
  required: readonly Field[];
  /** A table's column of such a name is just another column. */
  jsonOnly?: readonly Field[];
}

export const PORTION_ALIASES = ["target"];

/** Case, spaces and punctuation do not tell names apart. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export interface FieldMatch<Field extends string> {
  /** Each field found, with the index of its name. */
  found: [Field, number][];
  ignored: string[];
  /** Set when two names fit one field equally well. */
  clash: string | null;
}

/** A field's own name beats its aliases. */
export function matchFields<Field extends string>(
  format: RowFormat<Field>,
  names: readonly string[],
): FieldMatch<Field> {
  const folded = names.map(foldName);
  const match: FieldMatch<Field> = { found: [], ignored: [], clash: null };
  for (const field of Object.keys(format.schema.shape) as Field[]) {
    const indicesOf = (wanted: readonly string[]) => folded.flatMap((name, i) => (wanted.includes(name) ? [i] : []));
    const exact = indicesOf([foldName(field)]);
    const [index, rival] = exact.length > 0 ? exact : indicesOf(format.aliases[field] ?? []);
    if (index === undefined) continue;
    match.found.push([field, index]);
    if (rival !== undefined) match.clash = `Both "${names[index]}" and "${names[rival]}" could be the ${field}.`;
  }
  match.ignored = names.filter((name, i) => name.trim() !== "" && !match.found.some(([, index]) => index === i));
  return match;
}
