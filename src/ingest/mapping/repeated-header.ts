import { quote } from "../../core/refusal.ts";
import type { TableRow } from "../containers/cells.ts";
import { UnreadableBody } from "../upload.ts";
import { isDated } from "../values/kinds.ts";
import { cleanCell } from "./clean-cell.ts";
import { Column, findColumns } from "./column.ts";
import { foldName } from "./column-names.ts";
import { type Brief, neededFields } from "./fields.ts";
import { columnFor, matchFields } from "./match.ts";

/**
 * Tells whether a row repeats the header, as in exports that were joined. It refuses one that differs in a column that
 * is read, since the values under it would go to other fields.
 */
export function repeatedHeaderTest<Field extends string>(names: readonly string[], brief: Brief<Field>) {
  const known = new Set<unknown>(names);
  const lengths = new Set(names.map((name) => name.length));
  // Hashing each cell would take an eighth of a poller's request.
  const isName = (cell: unknown) => typeof cell === "string" && lengths.has(cell.length) && known.has(cell);
  return ({ row, cells }: TableRow): boolean => {
    if (cells.filter((cell) => isName(cleanCell(cell))).length < Math.max(2, names.length / 2)) return false;
    const given = names.map((_, index) => String(cleanCell(cells[index]) ?? ""));
    const differing = [...names.keys()].filter(
      (index) => foldName(given[index] ?? "") !== foldName(names[index] ?? ""),
    );
    if (differing.length === 0) return true;
    if (given.some(isDated)) return false;
    const unread = unreadPlaces(names, brief);
    const place = differing.find((index) => !unread.includes(index));
    if (place === undefined) return true;
    const reason = `This is a second header, with ${quote(given[place])} where the first has ${quote(names[place])}.`;
    throw new UnreadableBody(row, `${reason} Send each table as a file of its own.`);
  };
}

/** By names alone, as the values are still being gathered. Where values must choose a column, any may be read. */
function unreadPlaces<Field extends string>(names: readonly string[], brief: Brief<Field>): number[] {
  const columns = names.map((name, index) => new Column(name, index, () => []));
  const match = matchFields(brief, columns, "table");
  const isFound = (field: string) => columnFor(match, field) || (field === "end" && columnFor(match, "duration"));
  if (!neededFields(brief).every(isFound)) return [];
  const filtered = brief.options.where.flatMap(([name]) => findColumns(columns, name.trim(), true));
  return match.unread.filter((column) => !filtered.includes(column)).map(({ index }) => index);
}
