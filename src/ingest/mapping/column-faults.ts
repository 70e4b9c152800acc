// Why a body's columns will not do, and the options that would mend that.

import type { Suggestion } from "../../core/note.ts";
import { listSome, quote } from "../../core/refusal.ts";
import { suggestColumns } from "../options.ts";
import { TIME_UNITS } from "../values/languages.ts";
import { numbersIn } from "../values/numbers.ts";
import { parseInterval } from "../values/written-interval.ts";
import { type Column, findColumns } from "./column.ts";
import { speaksOf, unitInName } from "./column-names.ts";
import { type Brief, fieldsOf, neededFields } from "./fields.ts";
import type { Grid } from "./grid.ts";
import { columnFor, lacksDate, type Match, namedFor } from "./match.ts";
import { proposeColumns } from "./proposals.ts";

export interface ColumnFault {
  reason: string;
  suggestions: Suggestion[];
}

/** A ticket is opened and closed at other times than its outage starts and ends. */
const TICKET_TIME = /^(opened|closed|resolved)(at)?$/;

const AS_SAMPLES = " If each row is a change of state, send the file as samples, with hold=until-next.";

/** The fields that a table needs, and has no column for. */
export function missingFields<Field extends string>(
  brief: Brief<Field>,
  match: Match<Field>,
  columns: readonly Column[],
): string[] {
  const [start] = brief.format.times.map((field) => columnFor(match, field));
  const hasEnd = () => columnFor(match, "duration") || start?.glimpse.some((value) => parseInterval(String(value)));
  return neededFields(brief).filter((field) => {
    const choice = brief.choices.get(field);
    if (choice) return findColumns(columns, choice, true).length === 0;
    return !columnFor(match, field) && !(field === "end" && hasEnd());
  });
}

/** The refusal for fields that have no column. */
export function missingFault<Field extends string>(
  missing: readonly string[],
  brief: Brief<Field>,
  match: Match<Field>,
  grid: Grid,
): ColumnFault {
  const names = grid.columns().flatMap(({ name }) => name || []);
  if (grid.form === "table" && grid.columns().length === 1 && /\S(\s\s+|[,;])\S/.test(names[0] ?? "")) {
    const advice = "Save it with a comma, semicolon or tab between values, and no quotes around a whole line.";
    return { reason: `The file has one column, ${quote(names[0])}. ${advice}`, suggestions: [] };
  }
  const has = names.length > 0 ? ` It has ${listSome(names)}.` : "";
  const what = grid.form === "table" ? "header" : "record";
  const isEventLog =
    missing.includes("end") &&
    grid.columns().filter((column) => column.holdsTimes).length === 1 &&
    match.unread.some((column) => column.holds("state"));
  const chosen = missing.map((field) => brief.choices.get(field)).find(Boolean);
  const lack =
    names.length === 0
      ? "There is no header row with a column"
      : `The ${what} has no ${grid.form === "table" ? "column" : "field"}`;
  return {
    reason: chosen
      ? `The option columns names ${quote(chosen)}, which is not in the ${what}.${has}`
      : `${lack} for the ${missing.join(" or the ")}.${has}${isEventLog ? AS_SAMPLES : ""}`,
    suggestions: proposeColumns(missing, brief, match, grid),
  };
}

/** The first reason why the matched columns could be misread, if there is one. */
export function doubtfulColumns<Field extends string>(
  brief: Brief<Field>,
  match: Match<Field>,
): ColumnFault | undefined {
  const { format, choices, options } = brief;
  const choose = (fields: Record<string, string>, means?: string) => ({
    ...suggestColumns(options, fields),
    ...(means && { means }),
  });
  if (match.clash) {
    const { field, columns } = match.clash;
    const areAlike = new Set(columns.map(({ name }) => name)).size < columns.length;
    return {
      reason: `Both ${quote(columns[0]?.name)} and ${quote(columns[1]?.name)} could be the ${field}.`,
      suggestions: columns.map((column) => choose({ [field]: areAlike ? String(column.index + 1) : column.reference })),
    };
  }

  const duration = !choices.has("duration") && !columnFor(match, "end") && columnFor(match, "duration");
  const part =
    duration &&
    namedFor("duration" as Field, match.unread, brief)
      .flat()
      .find((other) => differ(duration, other));
  if (duration && part) {
    const both = `${quote(part.name)} and ${quote(duration.name)}`;
    return {
      reason: `${both} give different lengths. If they are parts of one, add them up in one column.`,
      suggestions: [{ ...choose({ duration: "?" }, "if they are not"), choices: [part.reference, duration.reference] }],
    };
  }

  const times = match.found.filter(({ field }) => format.times.includes(field));
  const [start, end] = format.times.map((field) => times.find((source) => source.field === field));
  if (
    end &&
    speaksOf(end.column.name, "duration") &&
    !end.column.holds("instant") &&
    !speaksOf(end.column.name, "end")
  ) {
    const field = fieldsOf(format).includes("duration" as Field) ? "duration" : "holdSeconds";
    const suggestions = [suggestColumns(options, { [field]: end.column.reference }, end.field)];
    return { reason: `${quote(end.column.name)} is a duration, not an end.`, suggestions };
  }

  const ticketed = times.filter(
    ({ field, column, parts }) =>
      !choices.has(field) &&
      TICKET_TIME.test(column.folded) &&
      parts?.date?.holds("instant") &&
      column.holds("instant"),
  );
  if (ticketed[0]) {
    const fields = (pick: (source: (typeof ticketed)[number]) => Column | undefined) =>
      choose(Object.fromEntries(ticketed.map((source) => [source.field, pick(source)?.reference ?? ""])));
    return {
      reason: `Both ${quote(ticketed[0].parts?.date?.name)} and ${quote(ticketed[0].column.name)} could be the ${ticketed[0].field}.`,
      suggestions: [
        fields(({ parts }) => parts?.date),
        { ...fields(({ column }) => column), means: "for the ticket's own times" },
      ],
    };
  }

  // A clean file's first time starts as an instant does, and its other columns need no look.
  const clocks = (start && !/\d:\d|^\d{9}/.test(String(start.column.glimpse[0])) ? match.unread : []).filter(
    (column) =>
      start?.column.holds("date") &&
      !speaksOf(column.name, "end", "duration", "expected") &&
      (column.holds("clock") || (/^(time|uhrzeit|zeit|heure|hora)$/.test(column.folded) && column.holdsBareClocks)),
  );
  if (start && clocks[0]) {
    const suggestion = choose({
      [start.field]: clocks[1] ? "?" : clocks[0].reference,
      date: start.column.reference,
    });
    return {
      reason: `${quote(start.column.name)} has dates without a time of day.`,
      suggestions: [clocks[1] ? { ...suggestion, choices: clocks.map(({ reference }) => reference) } : suggestion],
    };
  }
  const dates = () => match.unread.filter((column) => column.holds("date"));
  if (start && lacksDate(start) && dates().length > 0) {
    const [before] = dates().filter(({ index }) => index === start.column.index - 1);
    const suggestion = choose({ [end ? "startDate" : "date"]: before?.reference ?? "?" });
    return {
      reason: `${quote(start.column.name)} has times of day without a date.`,
      suggestions: [before ? suggestion : { ...suggestion, choices: dates().map(({ reference }) => reference) }],
    };
  }
  const endDate =
    end && lacksDate(end) && !choices.has("endDate")
      ? dates().find(({ name, index }) => speaksOf(name, "end") || index === end.column.index - 1)
      : undefined;
  if (!endDate) return undefined;
  const reference = endDate.name === start?.parts?.date?.name ? String(endDate.index + 1) : endDate.reference;
  return {
    reason: `${quote(endDate.name)} may be the date of the end, which would otherwise take that of the start.`,
    suggestions: [choose({ endDate: reference }), choose({ endDate: "" }, "if it is not")],
  };
}

/** Whether two columns of durations differ in one of the first rows by more than rounding the coarser explains. */
function differ(fine: Column, coarse: Column): boolean {
  const [fineUnit, coarseUnit] = [unitInName(fine.name), unitInName(coarse.name)];
  if (!fineUnit || !coarseUnit || fine.glimpse.length !== coarse.glimpse.length) return false;
  const numberIn = ({ glimpse }: Column, row: number) => numbersIn(String(glimpse[row]))[0] ?? Number.NaN;
  const ratio = TIME_UNITS[fineUnit] / TIME_UNITS[coarseUnit];
  return fine.glimpse.some((_, row) => Math.abs(numberIn(fine, row) * ratio - numberIn(coarse, row)) >= 1);
}
