import Papa from "papaparse";
import type { TableRow } from "../containers/cells.ts";
import { walkCsvRows } from "../containers/csv-rows.ts";
import { countLineEnds, firstLines, type Text } from "../containers/text.ts";
import type { Sheet } from "../containers/workbook.ts";
import { type ForEach, firstOf } from "../for-each.ts";

/** One of a table's first rows, split in one way. */
export type Heading = TableRow & { delimiter?: string; lastLine?: number };

/** A table whose header is yet to be found. */
export interface TableSource {
  /** The first rows, in each way that they can be split. */
  headings: Heading[];
  rowsAfter(line: number, delimiter: string | undefined): ForEach<TableRow>;
}

const DELIMITERS = [",", ";", "\t", "|"];
const HEADER_SEARCH_ROWS = 50;
const HEADER_LINES = 12;

export function csvSource(text: Text): TableSource {
  const lines = firstLines(text, HEADER_SEARCH_ROWS);
  const stated = /^"?sep=(.)"?/i.exec(lines[0] ?? "")?.[1];
  const split = (line: string, delimiter: string) =>
    Papa.parse<string[]>(line, { delimiter, newline: "\n", preview: 1 }).data[0] ?? [];
  const headingsAt = (index: number, delimiter: string): Heading[] => {
    const line = lines[index] ?? "";
    if (delimiter !== (stated ?? DELIMITERS[0]) && !line.includes(delimiter) && !line.includes('"')) return [];
    if (!line.includes('"')) return [{ row: index + 1, cells: line.split(delimiter), delimiter }];
    // A quoted name may hold line ends, and a title's stray quote must not swallow the header.
    const plain = { row: index + 1, cells: split(line, delimiter), delimiter };
    const wrapped = split(lines.slice(index, index + HEADER_LINES).join("\n"), delimiter);
    const more = countLineEnds(wrapped.join(""));
    return more > 0 && more < HEADER_LINES - 1
      ? [{ ...plain, lastLine: plain.row + more, cells: wrapped }, plain]
      : [plain];
  };
  return {
    headings: lines.flatMap((_, index) => (stated ? [stated] : DELIMITERS).flatMap((each) => headingsAt(index, each))),
    rowsAfter: (line, delimiter) => (visit) => walkCsvRows(text, delimiter ?? ",", line, visit),
  };
}

/** A space, unless it stands inside a date and time. */
const GAP = /\s+(?!\s|\d\d?:\d\d|(?:[AP]M|UTC|GMT|CES?T|[+-]\d\d:?\d\d)(?:\s|$))/i;

/** A log whose values only spaces part, as a shell loop writes it. Undefined if its first lines are not such. */
export function spacedSource(text: Text): TableSource | undefined {
  const lines = firstLines(text, HEADER_SEARCH_ROWS);
  if (lines.some((line) => /^sep=/i.test(line) || DELIMITERS.some((each) => line.includes(each)))) return undefined;
  const rowsAfter: TableSource["rowsAfter"] = (line) => (visit) =>
    walkCsvRows(text, "\t", line, ({ row, cells }) => visit({ row, cells: cells.join(" ").trim().split(GAP) }));
  const headings = lines.map((line, index) => ({ row: index + 1, cells: line.trim().split(GAP), delimiter: " " }));
  return { headings, rowsAfter };
}

export function sheetSource(sheet: Sheet): TableSource {
  const rowsAfter: TableSource["rowsAfter"] = (line) => (visit) => {
    for (const each of sheet.rows()) if (each.row > line) visit(each);
  };
  return { headings: firstOf(rowsAfter(0, undefined), HEADER_SEARCH_ROWS), rowsAfter };
}
