import type { Suggestion } from "../../core/note.ts";
import { listSome } from "../../core/refusal.ts";
import type { Options } from "../options.ts";
import { suggestColumns } from "../options.ts";
import { foldName, speaksOf } from "./column-names.ts";
import type { Grid } from "./grid.ts";

// A file may hold a table for each portion, with its name on a line above.

/** What the options call the title above a row, as if it were a column. */
export const TITLE_COLUMN = "title above";

export function isTitleColumn(name: string): boolean {
  return foldName(name) === foldName(TITLE_COLUMN);
}

/** The name in a table's titles: that after a label such as "Circuit:", else the last line. */
export function titleIn(lines: readonly string[]): string | undefined {
  const texts = lines.map((line) => line.replace(/^[#=*\s]+|[#=*:\s]+$/g, "")).filter(Boolean);
  const named = texts
    .map((text) => text.split(/: +(.*)/s))
    .findLast(([label = "", name]) => name && speaksOf(label, "portion"));
  return named?.[1] ?? texts.at(-1);
}

/** The option that makes a portion of each title, if the rows that were visited have several. */
export function suggestTitles({ titles }: Grid, options: Options): Suggestion | undefined {
  if (!titles || titles.size < 2) return undefined;
  return {
    ...suggestColumns(options, { portion: TITLE_COLUMN }),
    means: `if ${listSome([...titles], 3)} are portions`,
  };
}
