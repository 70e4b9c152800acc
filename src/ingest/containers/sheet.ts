import { checkCount } from "../../core/limits.ts";
import { formatTime } from "../../core/time/instants.ts";
import { DAY_MS } from "../../core/units.ts";
import type { TableRow } from "./csv-rows.ts";
import { checkRecordLength } from "./json-scanner.ts";
import { columnOf, MergedCells, type Merges } from "./merged-cells.ts";
import type { Text } from "./text.ts";
import { visitXml, type XmlVisitor } from "./xml.ts";

type DateStyle = "date" | "time" | null;

interface Workbook {
  strings: readonly string[];
  dateStyles: readonly DateStyle[];
  from1904: boolean;
  /** A library wrote it, so what stands as a formula's value is a placeholder. */
  uncalculated: boolean;
}

/** The day number of 1 January 1970 in each of the two date systems. */
const EPOCH_DAY = { 1900: 25_569, 1904: 24_107 };
const LAST_DAY = 2_958_465;
/** ECMA-376 part 1, 18.8.30. */
const BUILT_IN_DATES = [14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58];
const BUILT_IN_TIMES = [18, 19, 20, 21, 22, 32, 33, 34, 35, 45, 46, 47, 52, 53, 55, 56];
/** A few bytes can put a cell in column XFD, and the empty ones before it take memory too. */
const MAX_SKIPPED_CELLS = 5_000_000;

export function readSharedStrings(xml: string): string[] {
  const strings: string[] = [];
  let [inText, inPhonetic] = [false, false];
  visitXml(xml, {
    open(name) {
      if (name === "si") strings.push("");
      inPhonetic ||= name === "rPh";
      inText = name === "t" && !inPhonetic;
    },
    text(text) {
      if (inText) strings[strings.length - 1] += text;
    },
    close(name) {
      inText = false;
      inPhonetic &&= name !== "rPh";
    },
  });
  return strings;
}

/** For each cell style, whether it shows a number as a date, or with a time of day. */
export function readDateStyles(xml: string): DateStyle[] {
  const codes = new Map<number, string>();
  const styles: DateStyle[] = [];
  let inCellStyles = false;
  visitXml(xml, {
    open(name, attribute) {
      const id = Number(attribute("numFmtId"));
      inCellStyles ||= name === "cellXfs";
      if (name === "numFmt") codes.set(id, (attribute("formatCode") ?? "").replace(/"[^"]*"|\[[^[\]]*\]|\\./g, ""));
      if (name !== "xf" || !inCellStyles) return;
      const code = codes.get(id) ?? "";
      const hasTime = BUILT_IN_TIMES.includes(id) || /[hs]/i.test(code);
      styles.push(hasTime ? "time" : BUILT_IN_DATES.includes(id) || /[dy]/i.test(code) ? "date" : null);
    },
    close(name) {
      inCellStyles &&= name !== "cellXfs";
    },
  });
  return styles;
}

const ROW_START = /<(\w+:)?row[\s>/]/;
const LAST_ROW_END = /^.*<\/(\w+:)?row>/s;

/** A few rows at a time, as all of a large sheet would not fit in memory. */
export function* readSheetRows(text: Text, workbook: Workbook, merges: Merges): Generator<TableRow> {
  const merged = new MergedCells(merges);
  let rows: TableRow[] = [];
  let cell = { column: -1, type: "", style: 0, text: "", formula: false };
  let [inValue, skipped, row] = [false, 0, 0];
  const visitor: XmlVisitor = {
    open(name, attribute) {
      inValue = name === "v" || name === "t";
      cell.formula ||= name === "f";
      if (name === "row") {
        row = Number(attribute("r")) || row + 1;
        rows.push({ row, cells: [] });
        cell.column = -1;
      } else if (name === "c") {
        const column = columnOf(attribute("r")) ?? cell.column + 1;
        cell = { column, type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0), text: "", formula: false };
      }
    },
    text(text) {
      if (inValue) cell.text += text;
    },
    close(name) {
      inValue = false;
      const cells = rows.at(-1)?.cells;
      if (name === "row" && cells?.length) merged.fill(row, cells);
      if (name === "c" && cell.formula && (workbook.uncalculated || (cell.text === "" && cell.type !== "str"))) {
        Object.assign(cell, { type: "str", text: "=formula never calculated; open and save the workbook" });
      }
      if (name !== "c" || cell.text === "" || !cells) return;
      skipped += Math.max(0, cell.column - cells.length);
      checkCount(skipped, MAX_SKIPPED_CELLS, "empty cells between full ones");
      while (cells.length < cell.column) cells.push("");
      cells[cell.column] = valueOfCell(cell, workbook);
    },
  };

  let unfinished = "";
  for (const piece of text()) {
    const xml = unfinished + piece;
    const complete = LAST_ROW_END.exec(xml)?.[0] ?? "";
    unfinished = xml.slice(complete.length);
    checkRecordLength(unfinished.length);
    if (complete) visitXml(`<rows>${complete.slice(complete.search(ROW_START))}</rows>`, visitor);
    yield* rows.filter((each) => each.cells.length > 0);
    rows = [];
  }
  if (!/<\/(\w+:)?worksheet>/.test(unfinished)) throw new Error("The sheet has no end.");
}

/** A date becomes text without a zone, as a workbook keeps none. */
function valueOfCell(cell: { type: string; style: number; text: string }, workbook: Workbook): string | number {
  if (cell.type === "s") return workbook.strings[Number(cell.text)] ?? "";
  if (cell.type === "b") return cell.text === "1" ? "TRUE" : "FALSE";
  const number = Number(cell.text);
  if (cell.type !== "n" || !Number.isFinite(number)) return cell.text;
  const style = workbook.dateStyles[cell.style];
  if (!style || number < 0 || number > LAST_DAY) return number;
  if (number === 1 && style === "time") return "24:00:00";
  const time = Math.round(number * DAY_MS) - EPOCH_DAY[workbook.from1904 ? 1904 : 1900] * DAY_MS;
  const [date = "", clock = ""] = formatTime(time)
    .replace(/(\.000)?Z/, "")
    .split("T");
  return number < 1 ? clock : style === "date" && Number.isInteger(number) ? date : `${date} ${clock}`;
}
