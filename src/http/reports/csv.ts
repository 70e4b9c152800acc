import Papa from "papaparse";
import { mtbsoVerdictOf, overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import type { Report } from "../../core/reports/report.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import { formatTime } from "../../core/time/instants.ts";
import { SECOND_MS } from "../../core/units.ts";

export interface NamedReport extends SubjectAddress {
  name: string | null;
  report: Report;
}

type Cell = string | number | boolean | null | undefined;

interface Table {
  header: string[];
  rowsOf(report: Report): Cell[][];
}

const FIGURES = [
  ...(["verdict", "availabilityPercent", "coveragePercent", "worstCasePercent", "bestCasePercent"] as const),
  ...(["availableSeconds", "unavailableSeconds", "unknownSeconds", "excludedSeconds", "unscheduledSeconds"] as const),
  ...(["assumedAvailableSeconds", "outageCount", "failures", "mtbsoHours", "mttsrHours"] as const),
];

/** Programs may read columns by their places, so new ones go at the end. */
export const TABLES = {
  reports: {
    header: [
      ...["from", "to", "objectivePercent", ...FIGURES, "budgetAllowedSeconds", "budgetLeftSeconds", "notes"],
      ...["overallVerdict", "mtbsoObjectiveHours", "mtbsoVerdict", "ignoredSeconds"],
      ...["creditPercent", "creditAmount", "creditCurrency", "creditPercentIfUnknownWasDown"],
    ],
    rowsOf: (report) => [
      [
        ...[formatTime(report.from), formatTime(report.to), report.objective?.availabilityPercent],
        ...FIGURES.map((figure) => report[figure]),
        ...[report.errorBudget?.allowedSeconds, report.errorBudget?.leftSeconds],
        [...new Set(report.notes.map((note) => note.code))].join(" "),
        ...[overallVerdictOf(report), report.objective?.mtbsoHours, mtbsoVerdictOf(report), report.ignoredSeconds],
        ...[report.credit?.percent, report.credit?.amount, report.credit?.terms.currency],
        report.credit?.percentIfUnknownWasDown,
      ],
    ],
  },
  outages: {
    header: ["start", "end", "unavailableSeconds", "isFailure", "portionsDown"],
    rowsOf: ({ outages }) =>
      outages.map(({ start, end, unavailableMs, isFailure, portions }) => [
        ...[formatTime(start), formatTime(end), unavailableMs / SECOND_MS, isFailure],
        portions.map((portion) => portion.portionKey).join(" | "),
      ]),
  },
} satisfies Record<string, Table>;

/** Without it, Excel reads UTF-8 as a code page. */
const BYTE_ORDER_MARK = "\ufeff";

/** Where a spreadsheet would start a formula: at a cell's start, also if it splits cells at semicolons or tabs. */
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;

function toCsv(rows: Cell[][]): string {
  const guarded = rows.map((row) =>
    row.map((cell) => (typeof cell === "string" ? cell.replace(FORMULA_START, "'") : cell)),
  );
  return rows.length === 0 ? "" : `${Papa.unparse(guarded)}\r\n`;
}

export async function* csvOf(table: Table, pages: AsyncIterable<NamedReport[]> | Iterable<NamedReport[]>) {
  let header = BYTE_ORDER_MARK + toCsv([["kind", "key", "name", ...table.header]]);
  for await (const page of pages) {
    const rows = page.flatMap(({ kind, key, name, report }) =>
      table.rowsOf(report).map((row) => [kind, key, name, ...row]),
    );
    yield header + toCsv(rows);
    header = "";
  }
  yield header;
}
