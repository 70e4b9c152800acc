import Papa from "papaparse";
import { UnreadableBody } from "../upload.ts";
import type { TableRow } from "./cells.ts";
import { checkRecordLength } from "./json-scanner.ts";
import { countLineEnds, type Text } from "./text.ts";

/** The rows after the first `skipped` lines, which must lie in the first piece. A title there may hold any quotes. */
export function walkCsvRows(text: Text, delimiter: string, skipped: number, visit: (row: TableRow) => void): void {
  const parser = new Papa.Parser({ delimiter, newline: "\n" });
  let row = skipped + 1;
  let unfinished: string | null = null;

  function parseQuoted(input: string, moreFollows: boolean): string {
    const { data, errors, meta }: Papa.ParseResult<string[]> = parser.parse(input, 0, moreFollows);
    for (const [index, cells] of data.entries()) {
      // After a stray quote, no one can tell where the next row starts.
      if (errors[0]?.row === index)
        throw new UnreadableBody(row, "A quote in this row is not closed, or text follows it.");
      const holdsRows = cells.some((cell) => cell.includes("\n") && cell.split(delimiter).length >= cells.length);
      visit({ row, cells, holdsRows });
      row += 1 + countLineEnds(cells.join(""));
    }
    return input.slice(meta.cursor);
  }

  for (const piece of text()) {
    const input: string =
      unfinished === null ? piece.slice(skipped && piece.split("\n", skipped).join().length + 1) : unfinished + piece;
    if (input.includes('"')) unfinished = parseQuoted(input, true);
    else {
      const finished = input.lastIndexOf("\n") + 1;
      row = splitPlain(input.slice(0, finished), delimiter, row, visit);
      unfinished = input.slice(finished);
    }
    checkRecordLength(unfinished.length);
  }
  if (unfinished) parseQuoted(unfinished, false);
}

/**
 * Without quotes there is nothing to parse, and Papa's splitting took an eighth of the time of a large import.
 * Gives the number of the next row.
 */
function splitPlain(lines: string, delimiter: string, firstRow: number, visit: (row: TableRow) => void): number {
  let row = firstRow;
  let start = 0;
  let width = 1;
  let mark = lines.indexOf(delimiter);
  for (let end = lines.indexOf("\n"); end >= 0; end = lines.indexOf("\n", start)) {
    // An empty list would grow to room for seventeen.
    const cells: string[] = new Array(width);
    let count = 0;
    for (; mark >= 0 && mark < end; mark = lines.indexOf(delimiter, start)) {
      cells[count++] = lines.slice(start, mark);
      start = mark + 1;
    }
    cells[count++] = lines.slice(start, end);
    if (count < width) cells.length = count;
    width = count;
    start = end + 1;
    visit({ row: row++, cells });
  }
  return row;
}
