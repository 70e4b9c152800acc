import type { Column } from "./column.ts";
import type { Grid, GridRow } from "./grid.ts";

/** What a column holds in all of a body's rows. An empty cell is "". */
export interface Tally {
  column: Column;
  /** The first few hundred. */
  values: string[];
  /** Whether two rows of one group have different values. */
  varies: boolean;
}

export const MOST_VALUES = 300;

/** Goes through the rows once more. `groupOf` gives a row's group, or undefined to leave the row out. */
export function survey(grid: Grid, columns: readonly Column[], groupOf: (row: GridRow) => string | undefined): Tally[] {
  const tallies = columns.map((column) => ({
    column,
    values: new Set<string>(),
    firstIn: new Map<string, string>(),
    varies: false,
  }));
  if (tallies.length > 0) {
    grid.eachRow((row) => {
      const group = row.fault ? undefined : groupOf(row);
      if (group === undefined) return;
      for (const tally of tallies) {
        const value = String(cellOf(grid, row, tally.column) ?? "");
        if (tally.values.size < MOST_VALUES) tally.values.add(value);
        if (value === "" || tally.varies) continue;
        if (!tally.firstIn.has(group)) tally.firstIn.set(group, value);
        tally.varies = tally.firstIn.get(group) !== value;
      }
    });
  }
  return tallies.map(({ column, values, varies }) => ({ column, values: [...values], varies }));
}

/** The row's value in a column, which in JSON may have been found in a record of another shape. */
export function cellOf(grid: Grid, { columns, cells }: GridRow, column: Column): unknown {
  const own = columns[column.index] === column ? column : columns.find(({ name }) => name === column.name);
  return own && grid.clean(cells[own.index]);
}
