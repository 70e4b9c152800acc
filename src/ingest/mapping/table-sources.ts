import Papa from "papaparse";
import type { TableRow } from "../containers/cells.ts";
import { walkCsvRows } from "../containers/csv-rows.ts";
import { countLineEnds, firstLines, type Text } from "../containers/text.ts";
import type { Sheet } from "../containers/workbook.ts";
import { type ForEach, firstOf } from "../for-each.ts";
import { kindOf } from "../values/kinds.ts";
import { looksLikeZone } from "../values/zone-names.ts";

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
/** A line's time as date(1) writes it, in brackets, or before a colon. */
const STAMP =
  /^\[?(\p{L}.{5,30}? \d\d?:\d\d(?::\d\d)?(?: [AP]M)?(?: [A-Z]{3,4}| [+-]\d+)?(?: \d{4})?(?![\d:]\d)|(?<=\[)[^\]]{10,40}|\d.{8,30}?:\d\d(?=: ))[\]:]*(?=\s)/u;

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

/** A log whose values only spaces part, as a shell loop writes it. */
export function spacedSource(text: Text): TableSource {
  return {
    headings: firstLines(text, HEADER_SEARCH_ROWS).map((line, index) => ({
      row: index + 1,
      cells: splitAtSpaces(line),
      delimiter: " ",
    })),
    rowsAfter: (line) => (visit) =>
      walkCsvRows(text, "\t", line, ({ row, cells }) => visit({ row, cells: splitAtSpaces(cells.join(" ")) })),
  };
}

/** A date stays together with its time of day and its zone. */
function splitAtSpaces(line: string): string[] {
  if (line.startsWith("#")) return [line];
  const [whole = "", stamp = ""] = STAMP.exec(line) ?? [];
  if (stamp && kindOf(stamp) === "instant") return [stamp, ...(line.slice(whole.length).match(/\S+/g) ?? [])];
  const cells: string[] = [];
  for (const word of line.trim().split(/\s+/)) {
    const before = cells.at(-1) ?? "";
    const isZone = /^[ap]m$|^[+-]\d{4}$/i.test(word) || (/^[A-Z+-]/.test(word) && looksLikeZone(word));
    if (/^\d\d?:\d\d/.test(word) ? /\d$/.test(before) : isZone && /\d:\d\d/.test(before))
      cells.push(`${cells.pop()} ${word}`);
    else cells.push(word);
  }
  return cells;
}

export function sheetSource(sheet: Sheet): TableSource {
  const rowsAfter: TableSource["rowsAfter"] = (line) => (visit) => {
    for (const each of sheet.rows()) if (each.row > line) visit(each);
  };
  return { headings: firstOf(rowsAfter(0, undefined), HEADER_SEARCH_ROWS), rowsAfter };
}
