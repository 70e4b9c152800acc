import { TIME_UNITS } from "../values/languages.ts";
import { stateOf } from "../values/states.ts";
import { isEndGiven } from "../values/words.ts";
import { type Column, findColumns, isObjectKey } from "./column.ts";
import { bareDurationName, foldName, speaksOf, unitInName } from "./column-names.ts";
import { type Brief, FIRM_PORTION_GROUPS, fieldsOf, neededFields } from "./fields.ts";
import type { Grid } from "./grid.ts";
import { dateNamesOf, findTimeParts, type TimeParts } from "./time-parts.ts";

export interface FieldSource<Field extends string> {
  field: Field;
  column: Column;
  /** Set for a time that has parts elsewhere. */
  parts?: TimeParts;
  /** Its name says so, as "Loss %" does. */
  inPercent: boolean;
  /** Its values, not its name alone, chose it. */
  byValues: boolean;
}

/** Which column holds what, for rows of one shape. */
export interface Match<Field extends string> {
  found: FieldSource<Field>[];
  rest: Column[];
  unread: Column[];
  /** Columns that fit one field equally well. */
  clash?: { field: Field; columns: Column[] };
}

/** A column that the user has chosen beats a field's own name, which beats its aliases. Values settle the rest. */
export function matchFields<Field extends string>(
  brief: Brief<Field>,
  columns: readonly Column[],
  form: Grid["form"],
): Match<Field> {
  const { format, choices, options } = brief;
  const chosen = new Map(
    [...choices].map(([field, name]) => [field, name ? findColumns(columns, name, form === "table") : []]),
  );
  const reserved = new Set([...chosen.values()].flat());
  // Around a list, a status or a time speaks of the document, and only a name can speak of the records.
  const isOnOffer = (column: Column) =>
    column.standing !== "outer" || isObjectKey(column) || (column.holdsNames && !column.holds("flag"));
  const free = columns.filter((column) => !reserved.has(column) && isOnOffer(column));
  const match: Match<Field> = { found: [], rest: [], unread: [] };
  const add = (field: Field, candidates: Column[], byValues: boolean) => {
    const [column] = candidates;
    if (column) match.found.push({ field, column, inPercent: /%|percent|pct$/.test(column.folded), byValues });
    if (candidates.length > 1) match.clash ??= { field, columns: candidates };
  };

  for (const field of fieldsOf(format)) {
    if (form === "table" && format.jsonOnly?.includes(field)) continue;
    if (chosen.has(field)) add(field, chosen.get(field) ?? [], false);
    else if (!format.onlyIfChosen?.includes(field) && (!options.wide || format.times.includes(field))) {
      const offered = field === "portion" ? free : free.filter((column) => !format.misleads?.(field, column));
      const groups = namedFor(field, offered, brief);
      const [first] = groups.flat();
      const isOpen = groups.flat().length > 1 || field === "portion";
      const fitting = isOpen ? groups.map((group) => group.filter((each) => !misfits(field, each, brief))) : groups;
      // One that fits badly still gives the clearest refusal, unless the option names the portion.
      const fallback = field === "portion" && options.portion ? [] : groups;
      const candidates = [...fitting, ...fallback].find((group) => group.length > 0) ?? [];
      add(field, candidates, candidates[0] !== first);
    }
  }
  if (isDownTimeAClock(match, columns) && !chosen.has("duration")) {
    match.found = match.found.filter(({ field }) => field !== "duration");
  }
  const unused = () => free.filter((column) => !match.found.some((source) => usedBy(source).includes(column)));
  if (form !== "lone record") {
    for (const field of neededFields(brief) as Field[]) {
      const isOpen = !chosen.has(field) && !columnFor(match, field);
      const candidates = isOpen ? unused().filter((column) => isPlainly(field, column)) : [];
      if (candidates.length === 1) add(field, candidates, true);
    }
  }
  let before: TimeParts | undefined;
  for (const source of match.found) {
    const place = format.times.indexOf(source.field);
    if (place < 0) continue;
    source.parts = findTimeParts(source.column, place, unused(), { chosen, all: columns, before });
    before = source.parts;
  }
  // An end stands over a duration, which is kept only to check ends that have no date.
  const end = match.found.find(({ field }) => field === "end");
  if (end && columnFor(match, "duration") && !lacksDate(end) && choices.get("start") !== "") {
    match.found = match.found.filter(({ field }) => field !== "duration");
  }
  for (const column of unused()) {
    if (format.isRest?.(column, options)) match.rest.push(column);
    else match.unread.push(column);
  }
  return match;
}

export function columnFor(match: Match<string>, field: string): Column | undefined {
  return match.found.find((source) => source.field === field)?.column;
}

/** Whether a time is read from times of day alone. */
export function lacksDate({ column, parts }: FieldSource<string>): boolean {
  return !parts?.date && (parts?.isBare || column.holds("clock"));
}

/** The columns that a field is read from, in the order in which they are joined. */
export function usedBy({ column, parts }: FieldSource<string>): Column[] {
  return [parts?.date, column, parts?.half, parts?.zone].filter((each) => each !== undefined);
}

/** The columns with a name for the field, in groups from the best name down. */
export function namedFor<Field extends string>(field: Field, columns: readonly Column[], brief: Brief<Field>) {
  const { format, options } = brief;
  const place = format.times.indexOf(field);
  const aliases = format.aliases[field] ?? [];
  const firm = [field.toLowerCase(), ...(field === "portion" ? aliases.slice(0, FIRM_PORTION_GROUPS) : aliases)];
  const loose = field === "portion" && !options.portion ? aliases.slice(FIRM_PORTION_GROUPS) : [];
  const within = (groups: string[], namesOf: (column: Column) => string[]) => {
    const names = columns.map(namesOf);
    return groups.map(wordSet).map((words) => columns.filter((_, at) => names[at]?.some((name) => words.has(name))));
  };
  const ownNames = (column: Column) => {
    if (column.standing === "nested" && format.readsNested && !/^labels\./.test(column.name)) return [lastName(column)];
    if (column.standing !== "own") return [];
    if (field === "duration") return [column.folded, column.bareName, bareDurationName(column.name)];
    return place < 0 ? [column.folded] : [column.folded, column.bareName];
  };
  const own = within([...firm, ...loose, ...(place < 0 ? [] : [dateNamesOf(place, field)])], ownNames);
  // "Duration" stands over "Duration (min)", and that over "Duration (h)", as each says the same more exactly.
  if (field === "duration") {
    const step = ({ name }: Column) => TIME_UNITS[unitInName(name) ?? "nanoseconds"];
    return own.flatMap((group) => group.toSorted((a, b) => step(a) - step(b)).map((column) => [column]));
  }
  if (field !== "portion" || options.portion) return own;
  const farNames = (column: Column) =>
    column.standing === "own" ? [] : [column.standing === "nested" ? column.folded : lastName(column)];
  return [...own, ...within(firm, farNames)];
}

function lastName({ name }: Column): string {
  return foldName(name.replace(/.*\./, ""));
}

const wordSets = new Map<string, Set<string>>();

function wordSet(words: string): Set<string> {
  if (!wordSets.has(words)) wordSets.set(words, new Set(words.split(" ")));
  return wordSets.get(words) as Set<string>;
}

/** Whether the column's values rule it out for a field that it has a name for. */
function misfits<Field extends string>(field: Field, column: Column, { format, options }: Brief<Field>): boolean {
  if (column.holdsObjects || format.misleads?.(field, column)) return true;
  if (field === "state") {
    const rules = options.states.filter(({ given }) => given !== "*");
    return !column.glimpse.some((value) => stateOf(value, rules));
  }
  const values = format.times.includes(field) ? column.glimpse.filter(isEndGiven) : [];
  return values.length > 0 && (column.holds("date") || !values.some((value) => /\d\D*\d\D*\d/.test(String(value))));
}

/** Whether a column can only be the field, whatever its name. True and false are no states until a name says of what. */
function isPlainly(field: string, column: Column): boolean {
  if (field === "state") return column.holds("state") && !column.holdsSwitches && !speaksOf(column.name, "otherState");
  return field === "time" && column.holdsTimes && !speaksOf(column.name, "expected");
}

/** Beside "Up Time", and with no other start, "Down Time" says when an outage began and not how long it was. */
function isDownTimeAClock(match: Match<string>, columns: readonly Column[]): boolean {
  const duration = columnFor(match, "duration");
  if (!duration || !speaksOf(duration.name, "start") || speaksOf(duration.name, "duration")) return false;
  const hasEnd = columns.some((column) => speaksOf(column.name, "end") && column.holdsTimes);
  return hasEnd && duration.holdsTimes && !columnFor(match, "start")?.holdsTimes;
}
