import { listSome, quote } from "../../core/refusal.ts";
import type { Options } from "../options.ts";
import { UnreadableBody } from "../upload.ts";
import { foldValue } from "../values/words.ts";
import { type Column, findColumns } from "./column.ts";
import type { Grid, GridRow } from "./grid.ts";

/** The test that the option `where` puts to a row. One that cannot be taken apart passes, to be refused. */
export function rowFilter(grid: Grid, { where }: Options): (row: GridRow) => boolean {
  const conditions = where.map(([name, given]) => {
    const negated = given.trimStart().startsWith("!");
    const values = new Set(given.split("|").map((value) => foldValue(negated ? value.replace(/^\s*!/, "") : value)));
    const find = (columns: readonly Column[]) => findColumns(columns, name.trim(), grid.form === "table")[0];
    if (grid.form !== "lone record" && grid.columns().length > 0 && !find(grid.columns())) {
      const names = listSome(grid.columns().map((column) => column.reference));
      throw new UnreadableBody(grid.headerRow, `The option where names ${quote(name)}, which is not among ${names}.`);
    }
    const columnIn = new WeakMap<readonly Column[], Column | undefined>();
    return ({ columns, cells }: GridRow) => {
      if (!columnIn.has(columns)) columnIn.set(columns, find(columns));
      const cell = grid.clean(cells[columnIn.get(columns)?.index ?? -1]);
      return values.has(foldValue(cell ?? "")) !== negated;
    };
  });
  return (row) => conditions.length === 0 || row.fault !== undefined || conditions.every((passes) => passes(row));
}
