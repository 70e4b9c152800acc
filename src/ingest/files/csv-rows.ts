import Papa from "papaparse";
import { UnreadableBody } from "../reading.ts";
import { checkRecordLength } from "./json-scanner.ts";
import type { Text } from "./text.ts";

/** `row` is the line of the file, or the row of the sheet, on which the cells start. */
export interface TableRow {
  row: number;
  cells: string[];
}

export function* csvRows(text: Text, delimiter: string): Generator<TableRow> {
  const parser = new Papa.Parser({ delimiter, newline: "\n" });
  let row = 1;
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

  for (const piece of text()) yield* parse(unfinished + piece, true);
  if (unfinished) yield* parse(unfinished, false);
}
