import type { Suggestion } from "../../core/note.ts";
import { badInput, listSome, quote, Refusal } from "../../core/refusal.ts";
import { unsettled, withAdvice } from "../advice.ts";
import type { Body } from "../containers/text.ts";
import { isRowFault, UnreadableBody, type Upload } from "../upload.ts";
import { validate } from "../validate.ts";
import { withMidnight } from "../values/kinds.ts";
import type { RowTimes } from "../values/time-reader.ts";
import { TimeReader } from "../values/time-reader.ts";
import { isEndGiven } from "../values/words.ts";
import type { Column } from "./column.ts";
import { type ColumnFault, doubtfulColumns, missingFault, missingFields } from "./column-faults.ts";
import { type Brief, type RowFormat, readChoices, type Values } from "./fields.ts";
import type { Grid, GridRow } from "./grid.ts";
import { columnFor, type Match, matchFields, usedBy } from "./match.ts";
import { forEachGrid } from "./open-grids.ts";
import { withOtherFaults } from "./other-faults.ts";
import { valuePicker } from "./pick-values.ts";
import { proposePortion } from "./proposals.ts";
import { cellOf, survey, type Tally } from "./survey.ts";
import { suggestTitles } from "./titles.ts";
import { noteUnmatchedValues, rowFilter } from "./where.ts";
import { findZoneClue } from "./zone-clue.ts";

/** How the rows that have these columns are read, or why they cannot be. */
interface Shape<Field extends string> {
  columns: readonly Column[];
  fault: Refusal | undefined;
  pick(cells: readonly unknown[]): Values<Field>;
}

const MOST_SURVEYED = 30;

/** Gives `read` the records of the body, or of each of its sheets in turn. */
export function openRecords<Field extends string>(
  body: Body,
  format: RowFormat<Field>,
  upload: Upload,
  read: (records: Records<Field>) => void,
): Promise<void> {
  const brief = { format, choices: readChoices(format, upload.options), options: upload.options };
  return forEachGrid(body, brief, upload, (grid) => read(new Records(grid, brief, upload)));
}

/** A grid's rows as the values of a format's fields. */
export class Records<Field extends string> {
  readonly grid: Grid;
  readonly brief: Brief<Field>;
  readonly times: TimeReader;
  /** Of a table's columns, or of all the fields of the first JSON records. */
  readonly match: Match<Field>;
  readonly #upload: Upload;
  readonly #passes: (row: GridRow) => boolean;
  readonly #shapes = new WeakMap<readonly Column[], Shape<Field>>();
  #lastShape: Shape<Field> | undefined;
  readonly #check: ((values: Values<Field>) => Values<Field>) | undefined;
  #noPortion: Refusal | undefined;

  constructor(grid: Grid, given: Brief<Field>, upload: Upload) {
    this.grid = grid;
    this.#upload = upload;
    this.brief = withoutStrayDuration(given, grid);
    const { brief } = this;
    this.match = matchFields(brief, grid.columns(), grid.form);
    if (grid.form !== "table") this.#check = (values) => validate(brief.format.schema, values) as Values<Field>;
    const missing = grid.form === "lone record" || grid.columns().length === 0 ? [] : this.#missingFields();
    if (missing.length > 0) this.refuse(missingFault(missing, brief, this.match, grid));
    this.#passes = rowFilter(grid, brief.options);
    this.times = new TimeReader(
      upload,
      (visit) => this.#eachRowsTimes(visit),
      () => findZoneClue(grid, this.match, brief),
    );
  }

  /** Reads each row. If the first bad one needs several options, `parts` find them all, for one refusal. */
  read(readRow: (values: Values<Field>) => void, parts: ((values: Values<Field>) => unknown)[] = []): void {
    const upload = this.#upload;
    const filteredBefore = upload.filtered;
    let count = 0;
    this.grid.eachRow((row) => {
      upload.currentRow = row.row;
      upload.countRow();
      count++;
      if (!this.#passes(row)) return void upload.filtered++;
      let values: Values<Field> | undefined;
      try {
        values = this.#valuesOf(row);
        readRow(values);
      } catch (error) {
        upload.reject(values && upload.rejected.length === 0 ? withOtherFaults(error, values, parts) : error);
      }
    });
    if (upload.options.where.length === 0) return;
    noteUnmatchedValues(this.grid, upload);
    if (upload.filtered === filteredBefore) return;
    const all = upload.filtered - filteredBefore === count ? " That is all of them. Is a value misspelt?" : "";
    upload.note("ROWS_FILTERED", `Rows that the option where leaves out: ${upload.filtered}.${all}`);
  }

  /** The key that the row names, else the option's. The refusal says which column may hold it. */
  portion(named: unknown): string {
    if (named != null || this.brief.options.portion || columnFor(this.match, "portion"))
      return this.#upload.portion(named, "Name one in each row, or give portion=KEY if all such rows are about one.");
    this.#noPortion ??= unsettled("portion", "none is named.", this.#proposePortion());
    throw this.#noPortion;
  }

  #proposePortion(): Suggestion[] {
    const candidates = this.match.unread.filter((column) => column.holdsNames).slice(0, MOST_SURVEYED);
    const byColumn = proposePortion(this.survey(candidates), this.brief);
    // The titles are known once all rows have been visited.
    if (candidates.length === 0) this.grid.eachRow(() => {});
    const byTitle = suggestTitles(this.grid, this.brief.options);
    return byTitle ? [byTitle, ...byColumn] : byColumn;
  }

  /** What these columns hold in all the rows that count, grouped by another column. */
  survey(columns: readonly Column[], by?: Column, counts: (row: GridRow) => boolean = () => true): Tally[] {
    const groupOf = (row: GridRow) => String((by && cellOf(this.grid, row, by)) ?? "");
    return survey(this.grid, columns, (row) => (this.#passes(row) && counts(row) ? groupOf(row) : undefined));
  }

  refuse({ reason, suggestions }: ColumnFault): never {
    throw new UnreadableBody(this.grid.headerRow, reason, suggestions);
  }

  /** A JSON record may leave out what has no value, so only its time and state must be in some record. */
  #missingFields(): string[] {
    const missing = missingFields(this.brief, this.match, this.grid.columns());
    if (this.grid.form === "table") return missing;
    const { required } = this.brief.format;
    const isTested = columnFor(this.match, "test") !== undefined;
    const vital = missing.filter(
      (field) => required.includes(field as Field) && field !== "end" && !(field === "state" && isTested),
    );
    return this.match.unread.length > 0 ? vital : [];
  }

  #eachRowsTimes(visit: (times: RowTimes) => void): void {
    const { times, dates = [] } = this.brief.format;
    const [start, end] = times.filter((field) => this.brief.choices.get(field) !== "");
    this.grid.eachRow((row) => {
      const values = this.#passes(row) ? this.#valuesOrNothing(row) : undefined;
      if (!values) return;
      // Such times are in no order, so each stands alone.
      for (const field of dates) {
        visit({ portion: `${field} ${row.row}`, row: row.row, start: withMidnight(values[field]), end: undefined });
      }
      if (!start || values[start] == null) return;
      const portion = String((values as Values<string>).portion ?? "").normalize("NFC");
      visit({
        portion,
        row: row.row,
        start: values[start],
        end: end && isEndGiven(values[end]) ? values[end] : undefined,
      });
    });
  }

  #valuesOrNothing(row: GridRow): Values<Field> | undefined {
    try {
      return this.#valuesOf(row);
    } catch (error) {
      // It is refused when its own turn comes.
      if (isRowFault(error)) return undefined;
      throw error;
    }
  }

  #valuesOf({ columns, cells, fault }: GridRow): Values<Field> {
    if (fault) throw fault;
    if (this.#lastShape?.columns !== columns) this.#lastShape = this.#shapes.get(columns) ?? this.#matchShape(columns);
    const shape = this.#lastShape;
    if (shape.fault) throw shape.fault;
    if (this.grid.form === "lone record" && cells[columnFor(this.match, "time")?.index ?? -1] === "") {
      throw badInput("time", "this is empty. Leave it out to mean now.");
    }
    return shape.pick(cells);
  }

  #matchShape(columns: readonly Column[]): Shape<Field> {
    const { brief, grid } = this;
    const match = grid.form === "records" ? matchFields(brief, columns, grid.form) : this.match;
    const doubt = doubtfulColumns(brief, match);
    if (doubt && grid.form === "table") this.refuse(doubt);
    // A record may leave out a field that has no value, but then it would not have the field under another name.
    const [, absent] =
      [...brief.choices].find(
        ([field, name]) =>
          name !== "" &&
          grid.form !== "table" &&
          !columnFor(match, field) &&
          (field === "time" ? match.unread.length > 0 : match.unread.some((column) => column.name === field)),
      ) ?? [];
    const names = () => listSome(columns.map(({ name }) => name));
    const fault = doubt
      ? new Refusal("BAD_USER_INPUT", withAdvice(doubt.reason, doubt.suggestions), [], doubt.suggestions)
      : absent
        ? badInput([], `The option columns names ${quote(absent)}, which this record lacks. It has ${names()}.`)
        : undefined;
    this.#describe(match);
    const shape = { columns, fault, pick: valuePicker(match, grid, this.#check) };
    this.#shapes.set(columns, shape);
    return shape;
  }

  #describe({ found, rest, unread }: Match<Field>): void {
    const { readAs } = this.#upload;
    const sources = found.map((source) => [
      source.field,
      usedBy(source)
        .map((column) => column.name || column.reference)
        .join(" + "),
    ]);
    readAs.columns = { ...readAs.columns, ...Object.fromEntries(sources) };
    const read = [...found.flatMap(usedBy), ...rest];
    const ignored = unread
      .filter(
        ({ name, standing }) =>
          standing === "own" && name !== "" && !read.some((each) => each.name.startsWith(`${name}.`)),
      )
      .map(({ name }) => name);
    if (ignored.length > 0)
      this.#upload.note("COLUMNS_IGNORED", `These columns or fields were not read: ${listSome(ignored)}.`);
  }
}

/** A sender's open outage may say how long it has lasted so far, so JSON's duration needs more than its name. */
function withoutStrayDuration<Field extends string>(brief: Brief<Field>, grid: Grid): Brief<Field> {
  const { format, choices, options } = brief;
  if (grid.form === "table" || !("duration" in format.schema.shape) || options.durationUnit) return brief;
  const isStray = grid.form === "lone record" || columnFor(matchFields(brief, grid.columns(), grid.form), "end");
  return isStray ? { ...brief, choices: new Map([["duration", ""], ...choices]) } : brief;
}
