// What the columns that were not read say about those that were.

import { listSome, quote } from "../../core/refusal.ts";
import { suggestColumns, suggestWhere } from "../options.ts";
import type { Upload } from "../upload.ts";
import { foldValue } from "../values/words.ts";
import { type Column, findColumns, isObjectKey } from "./column.ts";
import { foldName, speaksOf } from "./column-names.ts";
import { columnFor, type Match, namedFor } from "./match.ts";
import { namesPortions } from "./proposals.ts";
import type { Records } from "./records.ts";
import { suggestTitles } from "./titles.ts";

/** Words for a row that may be no outage: lesser trouble, a void ticket, or time that was not watched. */
const LESSER =
  /^(warn|minor|info|notice|average|low$|degrad|notclassified|partial|slow|cancel|duplicate|false(alarm|positive)|(maintenance|planned|scheduled|paused|unmonitored)$)/;
export const MOST_KINDS = 12;
export const MOST_WATCHED = 8;

/** Warns where another column fits a field too, and where rows of several portions or kinds were read as one. */
export function noteDoubts<Field extends string>(records: Records<Field>, upload: Upload): void {
  const { brief, match, grid } = records;
  const { options, choices, format } = brief;
  noteRivals(records, upload);
  if (grid.form === "lone record" || options.wide) return;
  const portion = columnFor(match, "portion");
  const byTitle = !portion && !choices.has("portion") && suggestTitles(grid, options);
  if (byTitle) upload.note("PORTIONS_MERGED", "Tables with different titles were read as one portion.", [byTitle]);
  const isOutages = format.required.includes("end" as Field);
  // A ticket's sites and links may differ for one portion.
  const splits = (column: Column) =>
    namesParts(column) || (!(isOutages && portion) && namesPortions(column)) || (!portion && isObjectKey(column));
  const splitting = choices.get("portion") === "" ? [] : match.unread.filter(splits);
  const cause = columnFor(match, "cause");
  const sorting = [...match.unread, ...(cause ? [cause] : [])].filter(
    (column) =>
      !isFiltered(records, column) &&
      !column.holdsObjects &&
      (speaksOf(column.name, "kind") ||
        (isOutages && speaksOf(column.name, "excused") && column.holds("flag")) ||
        (isOutages && column !== cause && column.glimpse.some(isLesser))),
  );
  const tallies = records.survey([...splitting.slice(0, MOST_WATCHED), ...sorting.slice(0, MOST_WATCHED)], portion);

  const merged = tallies.filter(({ column, varies }) => varies && splitting.includes(column));
  if (merged[0]) {
    upload.note(
      "PORTIONS_MERGED",
      `Rows that differ in ${quote(merged[0].column.name)} (${listSome(merged[0].values, 3)}) were read as one portion, ` +
        "which is down when any of them is. Are they several?",
      // Each device has a port of the same name, so that name alone would merge others.
      merged.map(({ column, values }) =>
        portion && namesParts(column)
          ? { ...suggestWhere(options, column.reference, "?"), choices: values, means: "to read one for each portion" }
          : suggestColumns(options, { portion: column.reference }),
      ),
    );
  }
  const mixed = tallies.filter(
    ({ column, values, varies }) =>
      sorting.includes(column) && values.length <= MOST_KINDS && (varies || (isOutages && values.some(isLesser))),
  );
  if (mixed[0]) {
    upload.note(
      "ROWS_OF_SEVERAL_KINDS",
      `Every row was read, whatever its ${quote(mixed[0].column.name)}. Should only some count?`,
      mixed.map(({ column, values }) => ({
        ...suggestWhere(options, column.reference, "?"),
        choices: values,
        means: "with those that count, parted by |",
      })),
    );
  }
}

/** Whether it tells apart the lines or the checks of one device. */
function namesParts(column: Column): boolean {
  return (
    /^(if(name|descr|alias|index)|iface|(interface|port|check|sensor)(name)?)$/.test(column.folded) && column.holdsNames
  );
}

function isLesser(value: unknown): boolean {
  return LESSER.test(foldValue(value));
}

/** Whether the option `where` speaks of the column already. */
export function isFiltered<Field extends string>({ brief, grid }: Records<Field>, column: Column): boolean {
  return brief.options.where.some(([name]) => findColumns([column], name.trim(), grid.form === "table").length > 0);
}

function noteRivals<Field extends string>({ brief, match }: Records<Field>, upload: Upload): void {
  const guessed = match.found.filter(({ byValues }) => byValues);
  if (guessed.length > 0) {
    const pairs = guessed.map(({ field, column }) => `${quote(column.reference)} as the ${field}`);
    upload.note("COLUMNS_BY_VALUES", `Going by the values, these were read: ${pairs.join(", ")}.`);
  }
  for (const { field, column } of match.found) {
    if (brief.choices.has(field) || column.folded === foldName(field)) continue;
    const rival = rivalsOf(field, column, brief, match).find((other) => other.glimpse.join() !== column.glimpse.join());
    if (!rival) continue;
    upload.note(
      "OTHER_COLUMN_FITS",
      `${quote(column.name)} was read as the ${field}, but ${quote(rival.name)} fits too.`,
      [{ ...suggestColumns(brief.options, { [field]: rival.reference }), means: "to read that" }],
    );
  }
}

function rivalsOf<Field extends string>(
  field: Field,
  column: Column,
  brief: Records<Field>["brief"],
  { unread }: Match<Field>,
): Column[] {
  if (field === "state")
    return namedFor(field, unread, brief)
      .flat()
      .filter((other) => other.holds("flag", "state"));
  // A ticket's name or key is its own, and one line has many.
  if (field === "portion" && brief.format.required.includes("end" as Field) && /^(name|key)$/.test(column.folded)) {
    return unread.filter((other) => namesPortions(other) && new Set(other.glimpse).size < new Set(column.glimpse).size);
  }
  // Hours and minutes in a column each may be the parts of one length.
  if (field === "duration") {
    return namedFor(field, unread, brief)
      .flat()
      .filter((other) => column.holds("number", "flag") && other.holds("number", "flag"));
  }
  if (field !== "start" && field !== "end") return [];
  return unread
    .filter(({ name }) => speaksOf(name, field === "end" ? "end" : "start"))
    .filter((other) => other.holds("instant"));
}
