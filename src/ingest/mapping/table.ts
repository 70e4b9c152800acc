import { badInput, quote } from "../../core/refusal.ts";
import type { TableRow } from "../containers/cells.ts";
import { firstOf } from "../for-each.ts";
import type { Upload } from "../upload.ts";
import { isDated, kindOf } from "../values/kinds.ts";
import { cleanCell, isFilled } from "./clean-cell.ts";
import { Column } from "./column.ts";
import type { Brief } from "./fields.ts";
import { GLIMPSE_ROWS, type Grid, type GridRow } from "./grid.ts";
import { findHeader, type Header, isRule } from "./header.ts";
import { repeatedHeaderTest } from "./repeated-header.ts";
import type { RowKind } from "./sections.ts";
import { Sections, textOf } from "./sections.ts";
import type { TableSource } from "./table-sources.ts";
import { isTitleColumn, TITLE_COLUMN } from "./titles.ts";

export interface Table extends Grid {
  header: Header;
  /** Notes what was passed over. Call it once the rows are read. */
  noteSkipped(upload: Upload): void;
}

const TOTALS =
  /^(?:(?:grand |sub-?)?totals?|sums?|averages?|mean|summe|gesamt\p{L}*|mittelwerte?|totale?|totaal|somme|moyenne|suma|promedio|итого|合計)(?!\p{L})|^\(\d+(?: \p{L}+)+\)$|^\d+ (?:rows?|records?)\b/iu;
/** InfluxDB repeats these lines above each of a file's tables. */
const ANNOTATION = /^#(?:group|datatype|default)$/;
/** Words, and not a row that has another delimiter. */
const TEXT = /^[\p{L}=*][^,;|\t]*$/u;

/** The rows under the header, without those that hold no record. Undefined for an empty sheet. */
export function openTable<Field extends string>(source: TableSource, brief: Brief<Field>): Table | undefined {
  const header = findHeader(source.headings, brief);
  if (!header) return undefined;
  const { names, lastLine, delimiter } = header;
  const skipped = { totals: new Set<number>(), quoted: 0 };
  const readsTitles = [...brief.choices.values(), ...brief.options.where.map(([name]) => name)].some(isTitleColumn);
  const sections = new Sections(linesAbove, readsTitles);

  function kindOfRow({ row, cells, holdsRows }: TableRow): RowKind {
    if (holdsRows) skipped.quoted = row;
    const first = usualStart !== undefined && cells[0] === usualStart ? usualStart : cells.find(isFilled);
    if (first === undefined) return "nothing";
    // Nearly every row starts with a time, or with a key that is not the start of any of the words below.
    if (typeof first !== "string" || first === usualStart || (cells.length > 1 && /^\d/.test(first))) return "record";
    const label = String(cleanCell(first));
    const isAlone = cells.findLast(isFilled) === first && cells.filter(isFilled).length === 1;
    if (label.startsWith("#") && (isAlone || ANNOTATION.test(label)))
      return ANNOTATION.test(label) ? "nothing" : "comment";
    if (isRule(cells)) return "nothing";
    if (repeatsHeader({ row, cells })) return "header";
    // A portion may be called Total, but then its row has a date. A list without times has no totals.
    if (TOTALS.test(label) && isTotal(cells)) {
      skipped.totals.add(row);
      return "nothing";
    }
    if (isAlone && names.length > 1 && brief.format.times.length > 0 && TEXT.test(label) && !isDated(label))
      return "text";
    if (!names.includes(label) && !TOTALS.test(label) && !/^[#+=|:-]/.test(label)) usualStart = first;
    return "record";
  }
  let usualStart: string | undefined;
  const repeatsHeader = repeatedHeaderTest(names, brief);
  const isTotal = (cells: TableRow["cells"]) =>
    !cells.some((cell) => isFilled(cell) && isDated(cleanCell(cell)) && kindOf(cleanCell(cell)) !== "clock") &&
    (brief.format.required.some((field) => brief.format.times.includes(field)) || cells.filter(isFilled).length === 1);

  let firstRows: GridRow[] | undefined;
  const valuesAt = (index: number) => {
    firstRows ??= firstOf(eachRow, GLIMPSE_ROWS);
    return firstRows.map(({ cells }) => cleanCell(cells[index]));
  };
  const columns = [...names, ...(readsTitles ? [TITLE_COLUMN] : [])].map(
    (name, index) => new Column(name, index, () => valuesAt(index)),
  );

  function linesAbove(): string[] {
    const above = source.headings.filter(({ row }) => row < (header?.row || lastLine + 1));
    return [...Map.groupBy(above, ({ row }) => row).values()]
      .map((splits) => textOf((splits.find((each) => each.delimiter === delimiter) ?? splits[0]) as TableRow))
      .filter((line) => !line.startsWith("sep="));
  }

  function eachRow(visit: (row: GridRow) => void): void {
    sections.walk(source.rowsAfter(lastLine, delimiter), kindOfRow, ({ row, cells: given }, title) => {
      const cells = readsTitles ? [...names.map((_, index) => given[index]), title] : given;
      const surplus = given.length > names.length ? given.slice(names.length).find(isFilled) : undefined;
      if (surplus === undefined) return visit({ row, columns, cells });
      const reason = `${quote(surplus)} stands beyond the header's ${names.length} columns. Does a value need quotes?`;
      visit({ row, columns, cells, fault: badInput([], reason) });
    });
  }

  function noteSkipped(upload: Upload): void {
    if (skipped.quoted > 0) {
      const reason = `A quoted value in row ${skipped.quoted} seems to hold whole rows. Is a quote there a ditto mark?`;
      upload.note("ROWS_IN_QUOTES", reason);
    }
    const [text] = sections.skipped;
    if (text) {
      const count = `Titles and footers were not read: ${sections.skipped.size}`;
      upload.note("TEXT_SKIPPED", `${count}, such as ${quote(text[1])} in row ${text[0]}.`);
    }
    const [total] = skipped.totals;
    if (total)
      upload.note("TOTALS_SKIPPED", `Rows of totals were not read: ${skipped.totals.size}, such as row ${total}.`);
    const above = source.headings.find(
      ({ row, cells, delimiter: own }) =>
        row <= lastLine &&
        own === delimiter &&
        columns.some(
          (column) => kindOf(cleanCell(cells[column.index]) ?? "") === "instant" && column.holds("instant"),
        ) &&
        cells.filter(isFilled).length > Math.min(2, names.length - 1),
    );
    if (above)
      upload.note(
        "ROWS_ABOVE_HEADER",
        `Row ${above.row} looks like data, but stands above the header, and was not read.`,
      );
  }
  return {
    form: "table",
    isText: delimiter !== undefined,
    header,
    headerRow: header.row || lastLine + 1,
    columns: () => columns,
    eachRow,
    linesAbove,
    titles: readsTitles ? undefined : sections.titles,
    clean: cleanCell,
    noteSkipped,
  };
}
