import { listSome, quote } from "../../core/refusal.ts";
import type { Sheet } from "../containers/workbook.ts";
import { firstOf } from "../for-each.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { missingFields } from "./column-faults.ts";
import { foldName } from "./column-names.ts";
import type { Brief } from "./fields.ts";
import { columnFor, matchFields } from "./match.ts";
import { openTable, type Table } from "./table.ts";
import { sheetSource } from "./table-sources.ts";

const MOST_SUGGESTED = 5;

/** The sheets to read: those that the option names, else the first visible one that fits. A note names the others. */
export function chooseSheets<Field extends string>(
  sheets: readonly Sheet[],
  brief: Brief<Field>,
  upload: Upload,
): { name: string; table: Table }[] {
  const { sheet: wanted } = brief.options;
  const isNamed = wanted !== undefined && wanted !== "*";
  const exact = sheets.filter(({ name }) => name === wanted);
  const considered = sheets.filter(({ name, hidden }) =>
    !isNamed ? !hidden : exact.length > 0 ? name === wanted : foldName(name) === foldName(wanted),
  );
  if (isNamed && considered.length === 0) {
    const anySheet = { option: "sheet", value: "?", choices: sheets.map(({ name }) => name) };
    throw new UnreadableBody(1, `The workbook has no sheet ${quote(wanted)}.`, [anySheet]);
  }
  const opened = considered.flatMap((sheet) => {
    const table = openTable(sheetSource(sheet), brief);
    if (!table) return [];
    const match = matchFields(brief, table.columns(), "table");
    const fits = missingFields(brief, match, table.columns()).length === 0;
    const isDated = table.columns().some((column) => column.holdsTimes);
    const hasRows = firstOf(table.eachRow, 1).length > 0;
    return [{ name: sheet.name, table, fits, isDated, hasRows, namesPortions: !!columnFor(match, "portion") }];
  });
  const fitting = opened.filter(({ fits }) => fits);
  // If none fits, the likeliest gives the refusal.
  const first =
    fitting.find(({ hasRows }) => hasRows) ?? fitting[0] ?? opened.find(({ isDated }) => isDated) ?? opened[0];
  if (!first) throw new UnreadableBody(1, "The sheet is empty.");
  const chosen = wanted === "*" && first.fits ? fitting : [first];

  const others = opened.filter((each) => !chosen.includes(each) && each.hasRows);
  if (others.length > 0) {
    const means = fitting.every((each) => each.namesPortions) ? "for all that fit" : "if all are about one portion";
    const suggestions = [
      ...(others.some(({ fits }) => fits) ? [{ option: "sheet", value: "*", means }] : []),
      ...others.slice(0, MOST_SUGGESTED).map(({ name }) => ({ option: "sheet", value: name })),
    ];
    const [read, unread] = [chosen, others].map((some) => listSome(some.map(({ name }) => name)));
    upload.note("SHEETS_NOT_READ", `Of the sheets, ${read} was read, and not ${unread}.`, suggestions);
  }
  return chosen;
}
