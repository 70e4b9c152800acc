import { checkCount } from "../../../core/limits.ts";
import type { Cell, TableRow } from "../cells.ts";
import { checkRecordLength } from "../json-scanner.ts";
import { toText } from "../text.ts";
import { type Book, type CellValue, cellValue, type StoredCell } from "./cell-value.ts";
import { columnOf, findMerges, MergedCells } from "./merged-cells.ts";
import { stepThroughXml, type XmlVisitor } from "./xml.ts";

/** The cells that are not empty, each with its column. */
interface StoredRow {
  row: number;
  values: [number, CellValue][];
}

/** A few bytes can put a cell in column XFD, and the empty ones before it take time too. */
const MAX_SKIPPED_CELLS = 5_000_000;
const MAX_COLUMNS = 16_384;

const isDate = (value: CellValue) => typeof value === "object" && "date" in value;

/** Gives a way to go through a sheet's rows, a few at a time, as all of a large sheet would not fit in memory. */
export function openSheet(xml: Uint8Array, book: Book): () => Generator<TableRow> {
  const merges = findMerges(toText([xml], "utf-8"));
  let timedColumns: Set<number> | undefined;

  function settle(value: CellValue, column: number): Cell {
    if (!isDate(value)) return value;
    if (value.clock) return `${value.date} ${value.clock}`;
    timedColumns ??= findTimedColumns(storedRows(xml, book));
    return timedColumns.has(column) ? `${value.date} 00:00:00` : value.date;
  }

  return function* () {
    const merged = new MergedCells(merges);
    let skipped = 0;
    for (const { row, values } of storedRows(xml, book)) {
      const cells: Cell[] = [];
      for (const [column, value] of values) {
        while (cells.length < column) cells.push("");
        cells[column] = settle(value, column);
      }
      merged.fill(row, cells);
      skipped += cells.length - values.length;
      checkCount(skipped, MAX_SKIPPED_CELLS, "empty cells between full ones");
      yield { row, cells };
    }
  };
}

/**
 * The columns in which a bare date is midnight, as other dates there have a time of day: exceljs and SheetJS give every
 * time a date's format. A time above the header, such as that of the export, does not count.
 */
function findTimedColumns(rows: Iterable<StoredRow>): Set<number> {
  const [timed, dated] = [new Set<number>(), new Set<number>()];
  for (const { values } of rows) {
    const couldBeHeader = values.length > 1 && values.every(([, value]) => typeof value === "string");
    for (const [column, value] of values) {
      if (isDate(value)) (value.clock ? timed : dated).add(column);
      else if (couldBeHeader && !dated.has(column)) timed.delete(column);
    }
  }
  return timed;
}

function* storedRows(xml: Uint8Array, book: Book): Generator<StoredRow> {
  const finished: StoredRow[] = [];
  let current: StoredRow = { row: 0, values: [] };
  let cell: StoredCell = { column: -1, type: "", style: 0, formula: false, value: "", inlineText: "" };
  let [element, inPhonetic, rowLength] = ["", false, 0];
  const visitor: XmlVisitor = {
    open(name, attribute) {
      element = name;
      if (name === "c") {
        const column = columnOf(attribute("r")) ?? cell.column + 1;
        const [type, style] = [attribute("t") ?? "n", Number(attribute("s") ?? 0)];
        cell = { column, type, style, formula: false, value: "", inlineText: "" };
      } else if (name === "row") {
        current = { row: Number(attribute("r")) || current.row + 1, values: [] };
        [cell.column, rowLength] = [-1, 0];
      } else if (name === "f") cell.formula = true;
      else if (name === "rPh") inPhonetic = true;
    },
    text(text) {
      if (element === "v") cell.value += text;
      else if (element === "t" && !inPhonetic) cell.inlineText += text;
      else return;
      rowLength += text.length;
      checkRecordLength(rowLength);
    },
    close(name) {
      element = "";
      if (name === "c") {
        const value = cellValue(cell, book);
        if (value !== "") checkCount(current.values.push([cell.column, value]), MAX_COLUMNS, "cells in a row");
      } else if (name === "row" && current.values.length > 0) finished.push(current);
      else if (name === "rPh") inPhonetic = false;
    },
  };
  for (const _ of stepThroughXml(xml, visitor)) yield* finished.splice(0);
}
