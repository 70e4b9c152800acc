import { listSome, quote } from "../../core/refusal.ts";
import { suggestWhere } from "../options.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { leaningOf } from "../values/leanings.ts";
import { foldValue, isEndGiven, isFlag, lookUpState } from "../values/words.ts";
import type { Column } from "./column.ts";
import { speaksOf } from "./column-names.ts";
import { isFiltered, MOST_KINDS, MOST_WATCHED } from "./doubts.ts";
import { columnFor } from "./match.ts";
import type { Records } from "./records.ts";
import { cellOf } from "./survey.ts";

/** Refuses a list of up and down intervals, which read as outages would give 0%. Warns of one that is all up. */
export function checkAllAreOutages<Field extends string>(records: Records<Field>, upload: Upload): void {
  const { brief, match, grid } = records;
  const stateIn = (value: unknown, column: Column) =>
    isFlag(value) && !/^(is)?(up|state|status|available|online)$/.test(column.folded)
      ? undefined
      : (lookUpState(value) ?? leaningOf(value));
  const end = columnFor(match, "end") ?? columnFor(match, "duration");
  const columns = match.unread.filter(
    (column) => !isFiltered(records, column) && column.glimpse.some((value) => stateIn(value, column)),
  );
  // A ticket's own status may be "down" while it is open, and "up" once it has ended.
  const closed = records.survey(
    columns.slice(0, MOST_WATCHED),
    undefined,
    (row) => !end || isEndGiven(cellOf(grid, row, end)),
  );
  for (const { column, values } of closed) {
    const having = (state: string) => values.filter((value) => stateIn(value, column) === state);
    const [up, down] = [having("AVAILABLE"), having("UNAVAILABLE")];
    const others = values.filter((value) => !up.includes(value) && !down.includes(value) && !lookUpState(value));
    const suggestion = {
      ...suggestWhere(brief.options, column.reference, [...(down.length > 0 ? down : ["down"])].join("|")),
      ...(others.length > 0 && { means: `and add those of ${listSome(others)} that are outages, parted by |` }),
    };
    const reason = `Rows whose ${quote(column.name)} is ${listSome(up)} do not look like outages.`;
    const saysUp = up.some((value) => /^(up|available|online)$/.test(foldValue(value)));
    const isMixed = up.length > 0 && down.length > 0;
    // Words that only lean may be a ticket's, so they refuse nothing unless all of a column of states has them.
    const isPlain = [up, down].every((some) => some.some(lookUpState)) || others.length === 0;
    if (isMixed && isPlain && (saysUp || speaksOf(column.name, "up", "state"))) {
      throw new UnreadableBody(grid.headerRow, reason, [suggestion]);
    }
    const isBesideOthers = up.length > 0 && others.length > 0 && speaksOf(column.name, "up", "state");
    if (saysUp || (isMixed && values.length <= MOST_KINDS) || isBesideOthers)
      upload.note("ROWS_SAY_UP", `${reason} They were read as outages.`, [suggestion]);
  }
}
