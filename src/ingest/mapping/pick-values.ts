import { badInput } from "../../core/refusal.ts";
import { ZonedText } from "../values/time-reader.ts";
import { isEndGiven } from "../values/words.ts";
import { cleanCell } from "./clean-cell.ts";
import { BARE_CLOCK, type Column, isFaulty } from "./column.ts";
import type { Values } from "./fields.ts";
import type { Grid } from "./grid.ts";
import type { Match } from "./match.ts";
import type { TimeParts } from "./time-parts.ts";

const CLOCK_ONLY = /^\d\d?(?:[:h]\d\d|(?:\.\d\d){1,2}$| ?[ap]\.?m)/i;
const MIDNIGHT = /[ T]0?0:00(:00)?$/;

/** Gives a row's values by field, with each time joined from its parts. `check` sees them before that. */
export function valuePicker<Field extends string>(
  match: Match<Field>,
  grid: Grid,
  check?: (values: Values<Field>) => Values<Field>,
): (cells: readonly unknown[]) => Values<Field> {
  const isPlain = match.rest.length === 0 && !match.found.some(({ parts, inPercent }) => parts || inPercent);
  // A sheet's cell may hold a fault, which must refuse its row before any of it is used.
  if (check || !isPlain || !grid.isText) return (cells) => pickValues(match, cells, grid, check);

  // Filling in an object by names took a seventh of the time of a large import, so a plain row is read in place.
  class Row {
    readonly cells: readonly unknown[];
    constructor(cells: readonly unknown[]) {
      this.cells = cells;
    }
  }
  for (const {
    field,
    column: { index },
  } of match.found) {
    Object.defineProperty(Row.prototype, field, {
      get(this: Row) {
        return cleanCell(this.cells[index]);
      },
    });
  }
  return (cells) => new Row(cells) as Values<Field>;
}

function pickValues<Field extends string>(
  { found, rest }: Match<Field>,
  cells: readonly unknown[],
  grid: Grid,
  check?: (values: Values<Field>) => Values<Field>,
): Values<Field> {
  let values: Record<string, unknown> = {};
  for (const { field, column } of found) {
    // Beside an end, a duration is only a check, and often a formula.
    if (field === "duration" && "end" in values && isFaulty(cells[column.index])) continue;
    values[field] = valueIn(cells, column, grid, field);
  }
  if (check) values = check(values as Values<Field>);
  for (const { field, parts, inPercent } of found) {
    const value = values[field];
    if (parts && isEndGiven(value)) {
      values[field] = joinTime(String(value), parts, (column) => column && valueIn(cells, column, grid, field));
    } else if (inPercent && /\d$/.test(String(value))) values[field] = `${value}%`;
  }
  if (rest.length > 0) values.rest = rest.map((column) => [column, valueIn(cells, column, grid, column.name)]);
  return values as Values<Field>;
}

function valueIn(cells: readonly unknown[], column: Column, grid: Grid, field: string): unknown {
  const value = grid.clean(cells[column.index]);
  if (typeof value === "object" && grid.form === "table" && isFaulty(value)) throw badInput(field, `${value.fault}.`);
  return value;
}

function joinTime(cell: string, parts: TimeParts, read: (column: Column | undefined) => unknown) {
  const given = (parts.isBare && BARE_CLOCK.exec(cell)?.slice(1).filter(Boolean).join(":")) || cell;
  const [date, half, zone] = [parts.date, parts.half, parts.zone].map(read);
  let text = isEndGiven(date) && CLOCK_ONLY.test(given) ? `${String(date).replace(MIDNIGHT, "")} ${given}` : given;
  if (half != null) text += ` ${half}`;
  if (parts.zoneInHeading) return new ZonedText(text, { zone: parts.zoneInHeading, inHeading: true });
  return zone == null ? text : new ZonedText(text, { zone: String(zone) });
}
