import { openText } from "../containers/encoding.ts";
import { startsAsJson } from "../containers/json-records.ts";
import { type Body, peek } from "../containers/text.ts";
import { openWorkbook } from "../containers/workbook.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import type { Brief } from "./fields.ts";
import type { Grid } from "./grid.ts";
import { openJson } from "./json-grid.ts";
import { chooseSheets } from "./sheets.ts";
import { openTable, type Table } from "./table.ts";
import { csvSource, spacedSource } from "./table-sources.ts";

/** Tells the form of a body from its content, since clients often send a wrong Content-Type. */
export async function forEachGrid<Field extends string>(
  body: Body,
  brief: Brief<Field>,
  upload: Upload,
  read: (grid: Grid) => void,
): Promise<void> {
  const readTable = (table: Table) => {
    Object.assign(upload.readAs, { delimiter: table.header.delimiter, headerRow: table.header.row });
    read(table);
    table.noteSkipped(upload);
  };
  const refuseOptions = (form: string, ...names: ("sheet" | "list")[]) => {
    const name = names.find((each) => brief.options[each]);
    if (name) throw new UnreadableBody(1, `The body is ${form}, for which the option ${name} has no meaning.`);
  };

  const workbook = await openWorkbook(body, upload.limits.unzippedBytes);
  if (workbook) {
    refuseOptions("a workbook", "list");
    const sheets = chooseSheets(workbook.sheets, brief, upload);
    Object.assign(upload.readAs, { form: workbook.form, sheets: sheets.map(({ name }) => name) });
    for (const { name, table } of sheets) {
      if (workbook.sheets.length > 1) upload.currentSheet = name;
      readTable(table);
    }
    return;
  }
  const text = openText(body, upload);
  const start = peek(text);
  if (startsAsJson(start)) {
    refuseOptions("JSON", "sheet");
    return read(openJson(text, brief, upload));
  }
  const csv = csvSource(text);
  // One column may hold a list of keys or of intervals, but never a time with a state.
  const isSpaced =
    brief.format.required.includes("state" as Field) && csv.headings.every(({ cells }) => cells.length < 2);
  const table = start === "" ? undefined : openTable(isSpaced ? spacedSource(text) : csv, brief);
  if (!table) throw new UnreadableBody(1, "The body is empty.");
  refuseOptions("CSV", "sheet", "list");
  upload.readAs.form = "CSV";
  readTable(table);
}
