import Papa from "papaparse";
import { UnreadableBody } from "../reading.ts";
import { checkRecordLength } from "./json-scanner.ts";
import type { Text } from "./text.ts";

/** `row` is the line of the file, or the row of the sheet, on which the cells start. */
export interface TableRow {
  row: number;
  /** Only a sheet has numbers. */
  cells: (string | number)[];
}

/** The rows after the first `skipped` lines, which must lie in the first piece. A title there may hold any quotes. */
export function* csvRows(text: Text, delimiter: string, skipped: number): Generator<TableRow> {
  const parser = new Papa.Parser({ delimiter, newline: "\n" });
  let row = skipped + 1;
  let unfinished = "";

  function* parse(input: string, moreFollows: boolean): Generator<TableRow> {
    const { data, errors, meta }: Papa.ParseResult<string[]> = parser.parse(input, 0, moreFollows);
    const hasQuotes = input.includes('"');
    for (let index = 0; index < data.length; index++) {
      // After a stray quote, no one can tell where the next row starts.
      if (errors[0]?.row === index)
        throw new UnreadableBody(row, "A quote in this row is not closed, or text follows it.");
      const cells = data[index] as string[];
      yield { row, cells };
      row += hasQuotes ? cells.join("").split("\n").length : 1;
    }
    unfinished = input.slice(meta.cursor);
    checkRecordLength(unfinished.length);
  }

  let first = true;
  for (const piece of text()) {
    const from = first ? piece.split("\n", skipped).join().length + 1 : 0;
    first = false;
    yield* parse(unfinished + piece.slice(from), true);
  }
  if (unfinished) yield* parse(unfinished, false);
}
