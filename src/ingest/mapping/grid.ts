import type { Refusal } from "../../core/refusal.ts";
import type { ForEach } from "../for-each.ts";
import type { Column } from "./column.ts";

/** A body's rows before their fields are known: a table's, or JSON's. */
export interface Grid {
  form: "table" | "records" | "lone record";
  /** Whether all its cells are text, as in CSV. */
  isText?: boolean;
  /** Where a refusal of the columns points. */
  headerRow: number;
  /** A table's columns, or all the fields of the first records. */
  columns(): readonly Column[];
  eachRow: ForEach<GridRow>;
  /** The text above a table's header. */
  linesAbove?(): string[];
  /** The titles under which the rows that were visited so far stand, once there is a second. */
  titles?: ReadonlySet<string>;
  /** A cell's value, or undefined for an empty one. */
  clean(cell: unknown): unknown;
}

export interface GridRow {
  row: number;
  /** One and the same list for all rows of one shape. */
  columns: readonly Column[];
  cells: readonly unknown[];
  /** Set if the row cannot be taken apart. */
  fault?: Refusal;
}

/** How many rows a column is judged by. */
export const GLIMPSE_ROWS = 100;
