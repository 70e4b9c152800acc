import { listSome, quote } from "../../core/refusal.ts";
import type { Options } from "../options.ts";
import { suggestWhere } from "../options.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { foldValue } from "../values/words.ts";
import { type Column, findColumns } from "./column.ts";
import type { Grid, GridRow } from "./grid.ts";
import { MOST_VALUES, survey } from "./survey.ts";

/** The test that the option `where` puts to a row. One that cannot be taken apart passes, to be refused. */
export function rowFilter(grid: Grid, { where }: Options): (row: GridRow) => boolean {
  const conditions = where.map(([name, given]) => {
    const { negated, listed } = readCondition(given);
    const values = new Set(listed.map(foldValue));
    if (grid.form !== "lone record" && grid.columns().length > 0 && !columnNamed(name, grid)) {
      const names = listSome(grid.columns().map((column) => column.reference));
      throw new UnreadableBody(grid.headerRow, `The option where names ${quote(name)}, which is not among ${names}.`);
    }
    const columnIn = new WeakMap<readonly Column[], Column | undefined>();
    return ({ columns, cells }: GridRow) => {
      if (!columnIn.has(columns)) columnIn.set(columns, columnNamed(name, grid, columns));
      const cell = grid.clean(cells[columnIn.get(columns)?.index ?? -1]);
      return values.has(foldValue(cell ?? "")) !== negated;
    };
  });
  return (row) => conditions.length === 0 || row.fault !== undefined || conditions.every((passes) => passes(row));
}

/** Warns of a value in `where` that no row has. If it is misspelt, the wrong rows count. */
export function noteUnmatchedValues(grid: Grid, upload: Upload): void {
  const { options } = upload;
  for (const pair of options.where) {
    const column = grid.form === "lone record" ? undefined : columnNamed(pair[0], grid);
    const [tally] = survey(grid, column ? [column] : [], () => "");
    if (!tally || tally.values.length === MOST_VALUES) continue;
    const { negated, listed } = readCondition(pair[1]);
    const present = new Set(tally.values.map(foldValue));
    const isPresent = (value: string) => present.has(foldValue(value));
    const absent = listed.filter((value) => !isPresent(value));
    if (absent.length === 0) continue;
    const others = { ...options, where: options.where.filter((each) => each !== pair) };
    const mended = (negated ? "!" : "") + [...listed.filter(isPresent), "?"].join("|");
    upload.note("WHERE_UNMATCHED", `No row has ${listSome(absent)} in ${quote(tally.column.name)}.`, [
      { ...suggestWhere(others, pair[0], mended), choices: tally.values, means: "if that is misspelt" },
    ]);
  }
}

function readCondition(given: string): { negated: boolean; listed: string[] } {
  const negated = given.trimStart().startsWith("!");
  return { negated, listed: given.split("|").map((value) => (negated ? value.replace(/^\s*!/, "") : value)) };
}

function columnNamed(name: string, grid: Grid, columns = grid.columns()): Column | undefined {
  return findColumns(columns, name.trim(), grid.form === "table")[0];
}
