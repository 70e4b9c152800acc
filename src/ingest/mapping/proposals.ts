// Options that are filled in from a body's own columns. Where a guess could be wrong, they hold a ? and its choices.

import type { Suggestion } from "../../core/note.ts";
import { suggestColumns } from "../options.ts";
import { timeUnitOf } from "../values/languages.ts";
import type { Column } from "./column.ts";
import { isObjectKey } from "./column.ts";
import { speaksOf } from "./column-names.ts";
import { type Brief, fieldsOf } from "./fields.ts";
import type { Grid } from "./grid.ts";
import { columnFor, type Match } from "./match.ts";
import type { Tally } from "./survey.ts";

/** The columns that could hold a field. If just one plainly does, it is `sure`. */
interface Candidates {
  all: readonly Column[];
  sure?: Column;
}

const only = (columns: readonly Column[]) => (columns.length === 1 ? columns[0] : undefined);

/** The option `columns` with all the missing fields, and `wide` where that may be meant. */
export function proposeColumns<Field extends string>(
  missing: readonly string[],
  brief: Brief<Field>,
  match: Match<Field>,
  grid: Grid,
): Suggestion[] {
  const { format, options } = brief;
  let free = match.unread.filter((column) => !column.holdsObjects);
  const [fields, choices]: [Record<string, string>, string[]] = [{}, []];
  const propose = (field: string, { all, sure }: Candidates) => {
    fields[field] = sure?.reference ?? "?";
    if (!sure) choices.push(...all.map(({ reference }) => reference));
    free = free.filter((column) => column !== sure);
  };

  const [startField = "", endField = ""] = format.times;
  const { start, end } = timeCandidates(free, missing.includes(startField));
  const duration = only(free.filter(({ name }) => speaksOf(name, "duration") || timeUnitOf(name)));
  const countsBack =
    start.all.length === 0 && (end.sure || columnFor(match, "end")) && (duration || columnFor(match, "duration"));
  if (missing.includes(startField) && countsBack && grid.form === "table") fields[startField] = "";
  else if (missing.includes(startField)) propose(startField, start);
  const lacksEnd = missing.includes(endField) && !start.sure?.holds("interval");
  if (lacksEnd && end.all.length === 0 && duration) propose("duration", { all: [], sure: duration });
  else if (lacksEnd || (missing.includes(startField) && end.sure && endField && !columnFor(match, endField))) {
    propose(endField, end);
  }
  const states = free.filter((column) => column.holds("flag", "state"));
  for (const field of missing.filter((each) => !(format.times as readonly string[]).includes(each))) {
    const named = states.filter((column) =>
      column.name === ""
        ? states.length === 1
        : speaksOf(column.name, "up", "state") && !speaksOf(column.name, "otherState"),
    );
    const all = free.filter((column) => !column.holdsTimes);
    propose(field, { all, sure: field === "state" ? only(named) : undefined });
  }
  const portion = only(free.filter(namesPortions));
  const lacksPortion =
    fieldsOf(format).includes("portion" as Field) && !columnFor(match, "portion") && !options.portion;
  if (portion && lacksPortion && !fields.portion) propose("portion", { all: [], sure: portion });

  const columns = { ...suggestColumns(options, fields), ...(choices.length > 0 && { choices: [...new Set(choices)] }) };
  const mayBeWide =
    missing.includes("state") && !columnFor(match, "portion") && !portion && states.some(({ name }) => name);
  if (!mayBeWide || grid.form === "lone record") return [columns];
  const means = `${options.portion ? "in place of portion, " : ""}if each column is a portion`;
  const wide = { option: "wide", value: "true", means };
  return states.length > 1 && !options.portion ? [wide, columns] : [columns, wide];
}

function timeCandidates(free: readonly Column[], lacksStart: boolean): Record<"start" | "end", Candidates> {
  const isBare = (column: Column) => column.holdsBareClocks && speaksOf(column.name, "start", "end");
  const times = free.filter(
    (column) =>
      (column.holdsTimes || (isBare(column) && free.some((other) => other.holds("date")))) &&
      (column.holds("instant") || !speaksOf(column.name, "duration")),
  );
  const actual = times.filter(({ name }) => !speaksOf(name, "expected"));
  const ends = actual.filter(({ name }) => speaksOf(name, "end"));
  const starts = actual.filter((column) => !ends.includes(column));
  // Two columns without names are in order, or their rows will be refused.
  if (lacksStart && times.length === 2 && times.every(({ name }) => name === "")) {
    return { start: { all: times, sure: times[0] }, end: { all: times, sure: times[1] } };
  }
  const start = only(starts) ?? only(starts.filter(({ name }) => speaksOf(name, "start")));
  return {
    start: { all: times.length === 1 && ends.length === 1 ? [] : times, sure: start },
    end: { all: times.filter((column) => !lacksStart || column !== start), sure: only(ends) },
  };
}

/** Whether its name or its addresses suggest that it tells portions apart. */
export function namesPortions(column: Column): boolean {
  if (!column.holdsNames || speaksOf(column.name, "kind")) return false;
  const isMeasure = column.holds("number", "flag") && !/id$/i.test(column.name);
  return column.holds("address") || (speaksOf(column.name, "portion") && !isMeasure);
}

/** How to name the portion. The option `portion` is offered only if no column tells several apart. */
export function proposePortion<Field extends string>(
  tallies: readonly Tally[],
  { options }: Brief<Field>,
): Suggestion[] {
  const likely = tallies.filter(({ column }) => namesPortions(column));
  const several = likely.filter(({ varies }) => varies);
  const byColumn = (several.length > 0 ? several : likely).map(({ column }) =>
    suggestColumns(options, { portion: column.reference }),
  );
  if (several.length > 0) return byColumn;
  const others = tallies
    .filter(({ column }) => isObjectKey(column) || !column.holds("number", "flag"))
    .map(({ column }) => column.reference);
  const anyColumn = others.length > 0 ? [{ ...suggestColumns(options, { portion: "?" }), choices: others }] : [];
  return [
    ...(byColumn.length > 0 ? byColumn : anyColumn),
    { option: "portion", value: "?", means: "with a key, if all rows are about one portion" },
  ];
}
