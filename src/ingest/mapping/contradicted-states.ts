import { quote } from "../../core/refusal.ts";
import { firstOf } from "../for-each.ts";
import { suggestColumns } from "../options.ts";
import type { Upload } from "../upload.ts";
import { leaningOf } from "../values/leanings.ts";
import { suggestStates } from "../values/states.ts";
import { lookUpState } from "../values/words.ts";
import type { Column } from "./column.ts";
import { speaksOf } from "./column-names.ts";
import type { GridRow } from "./grid.ts";
import { GLIMPSE_ROWS } from "./grid.ts";
import { columnFor } from "./match.ts";
import type { Records } from "./records.ts";
import { cellOf } from "./survey.ts";

/** Warns if another column's words say the opposite of the first states, as "PING OK" does beside Nagios's code 0. */
export function noteContradictedStates<Field extends string>(records: Records<Field>, upload: Upload): void {
  const { grid, match, brief } = records;
  const read = columnFor(match, "state");
  if (!read || brief.options.states.length > 0) return;
  const witnesses = match.unread.filter(
    ({ name, glimpse, standing }) =>
      standing !== "outer" && !/\.\d+\./.test(name) && !speaksOf(name, "otherState") && glimpse.some(leaningOf),
  );
  noteRepliesWhenDown(records, read, upload);
  const rows = witnesses.length > 0 ? firstOf(grid.eachRow, GLIMPSE_ROWS) : [];
  for (const witness of witnesses) {
    const pairs = rows
      .map((row) => ({ value: cellOf(grid, row, read), word: cellOf(grid, row, witness) }))
      .filter(({ value, word }) => leaningOf(word) && (lookUpState(value) ?? "UNKNOWN") !== "UNKNOWN");
    const opposed = pairs.filter(({ value, word }) => lookUpState(value) !== leaningOf(word));
    const [first] = opposed;
    if (!first || 2 * opposed.length < pairs.length) continue;
    const values = [...new Set(read.glimpse.map(String))];
    upload.note(
      "STATES_CONTRADICTED",
      `${quote(first.value)} in ${quote(read.name)} was read as ${lookUpState(first.value)}, but ${quote(witness.name)} says ${quote(first.word)} beside it.`,
      [suggestStates(values, [], true), suggestColumns(brief.options, { state: witness.reference })],
    );
    return;
  }
}

/** Only a reply has a round-trip time, so the rows that have one are those that are up. */
function noteRepliesWhenDown<Field extends string>({ grid, match }: Records<Field>, read: Column, upload: Upload) {
  const delay = match.unread.find(({ folded }) => /^(rtt|latency|ping|responsetime)(ms)?$/.test(folded));
  if (!delay || new Set(read.glimpse).size !== 2 || !read.holds("flag")) return;
  const rows = firstOf(grid.eachRow, GLIMPSE_ROWS);
  const isUp = (row: GridRow) => lookUpState(cellOf(grid, row, read)) === "AVAILABLE";
  const hasReply = (row: GridRow) => Number.parseFloat(String(cellOf(grid, row, delay))) > 0;
  if (!rows.some(isUp) || !rows.some(hasReply) || rows.some((row) => isUp(row) === hasReply(row))) return;
  const reason = `Only the rows whose ${quote(read.name)} was read as down have a ${quote(delay.name)}.`;
  upload.note("STATES_CONTRADICTED", reason, [suggestStates([...new Set(read.glimpse.map(String))], [], true)]);
}
