/** Only a sheet has numbers and faults. A fault says why a cell has no value, and matters only if its column is read. */
export type Cell = string | number | { fault: string };

/** `row` is the line of the file, or the row of the sheet, on which the cells start. */
export interface TableRow {
  row: number;
  cells: Cell[];
  /** A value runs over lines, with as many delimiters in it as a row has. */
  holdsRows?: boolean;
}
