import { isDated } from "../values/kinds.ts";
import { cleanCell, isFilled } from "./clean-cell.ts";
import { Column, findColumns, isFaulty } from "./column.ts";
import { type Brief, fieldsOf, neededFields } from "./fields.ts";
import { namedFor } from "./match.ts";
import type { Heading } from "./table-sources.ts";
import { isTitleColumn } from "./titles.ts";

/** Where a table's rows begin, and what its columns are called. */
export interface Header {
  /** 0 if there is none. */
  row: number;
  lastLine: number;
  delimiter: string | undefined;
  names: string[];
}

const MAX_HEADER_CELLS = 2000;
/** A line that a text table draws under its header. */
const RULE = /^[-+=|: ]+$/;

/** The first row that names every field that is needed, else the row above the first that reads as data. */
export function findHeader<Field extends string>(
  headings: readonly Heading[],
  brief: Brief<Field>,
): Header | undefined {
  const needed = neededFields(brief);
  const isNumbered = /^\d+$/.test(brief.choices.get(brief.format.times[0] ?? "") ?? "");
  const isComplete = (heading: Heading) => {
    const named = fieldsNamedIn(heading, brief);
    return needed.every((field) => named.includes(field) || (field === "end" && named.includes("duration")));
  };
  const first = isNumbered ? undefined : headings.find(isComplete);
  if (!first) return aboveData(headings) ?? headerOf(closest(headings, brief));
  if (brief.format.times.length === 0 && readsAsData(first, brief)) return withoutHeader(first, first.cells.length);
  // "From, To" over one row that gives the report's period is no header, if a fuller one follows.
  const next = headings.filter(({ row, cells }) => row > first.row && cells.some(isFilled));
  const rows = [...new Set(next.map(({ row }) => row))].slice(0, 2);
  const count = (heading: Heading) => fieldsNamedIn(heading, brief).length;
  return headerOf(
    next.find((each) => rows.includes(each.row) && count(each) > count(first) && isComplete(each)) ?? first,
  );
}

export function isRule(cells: readonly unknown[]): boolean {
  return RULE.test(cells.join("")) && cells.join("").includes("--");
}

function namesIn({ cells }: Heading): string[] {
  return cells.slice(0, MAX_HEADER_CELLS).map((cell) => (isFaulty(cell) ? "" : String(cleanCell(cell) ?? "")));
}

function headerOf(heading: Heading | undefined): Header | undefined {
  if (!heading) return undefined;
  const { row, lastLine = row, delimiter } = heading;
  return { row, lastLine, delimiter, names: namesIn(heading) };
}

/** In a line such as "From:, 2025-03-01", a name that a date follows is a label, and heads no column. */
function fieldsNamedIn<Field extends string>(heading: Heading, brief: Brief<Field>): string[] {
  const { format, choices } = brief;
  const names = namesIn(heading);
  const columns = names.map((name, index) => new Column(name, index, () => []));
  const headsColumn = ({ index }: Column) => !isDated(names[index + 1] ?? "");
  return [...new Set([...fieldsOf(format), ...choices.keys()])].filter((field) => {
    const choice = choices.get(field);
    if (choice && isTitleColumn(choice)) return true;
    const found = choice ? findColumns(columns, choice, true) : namedFor(field as Field, columns, brief).flat();
    return format.times.includes(field as Field) ? found.some(headsColumn) : found.length > 0;
  });
}

function aboveData(headings: readonly Heading[]): Header | undefined {
  const timeAt = ({ cells }: Heading) => cells.map(cleanCell).findIndex((cell) => cell != null && isDated(cell));
  const filled = ({ cells }: Heading) => cells.filter(isFilled).length;
  const dated = headings.filter((heading) => filled(heading) > 1 && timeAt(heading) >= 0);
  // Most rows have the table's shape, and a title's date does not. A comma is the likeliest to be in a value.
  const shapes = Map.groupBy(dated.toReversed(), (heading) => `${heading.delimiter} ${timeAt(heading)}`);
  const [rows] = [...shapes.values()].sort((a, b) => b.length - a.length);
  let top = rows?.at(-1);
  if (!rows || !top) return undefined;
  const [{ delimiter }, place, fewest] = [top, timeAt(top), Math.max(2, Math.min(...rows.map(filled)) / 2)];
  const above = headings.filter((each) => each.delimiter === delimiter && each.row < (top?.row ?? 0));
  for (const heading of above.toReversed()) {
    if (filled(heading) === 0 || isRule(heading.cells)) continue;
    if (filled(heading) < fewest) break;
    // A row whose time is mistyped is still data, and must be refused as that.
    if (!/^\d|\d{4}/.test(String(cleanCell(heading.cells[place]))) && timeAt(heading) < 0) return headerOf(heading);
    top = heading;
  }
  return withoutHeader(top, Math.max(...rows.map(({ cells }) => cells.length)));
}

function withoutHeader({ row, delimiter }: Heading, width: number): Header {
  return { row: 0, lastLine: row - 1, delimiter, names: Array(Math.min(MAX_HEADER_CELLS, width)).fill("") };
}

/** In a list without times, a row that has digits and names no field. */
function readsAsData<Field extends string>(heading: Heading, brief: Brief<Field>): boolean {
  const names = namesIn(heading);
  const isChosen = [...brief.choices.values()].some((name) => !/^\d*$/.test(name));
  return !isChosen && /\d/.test(names.join()) && fieldsNamedIn(heading, { ...brief, choices: new Map() }).length === 0;
}

function closest<Field extends string>(headings: readonly Heading[], brief: Brief<Field>): Heading | undefined {
  return headings
    .map((heading) => ({
      heading,
      named: fieldsNamedIn(heading, brief).length,
      filled: heading.cells.filter(isFilled).length,
    }))
    .sort((a, b) => b.named - a.named || b.filled - a.filled)[0]?.heading;
}
