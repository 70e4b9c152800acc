import Papa from "papaparse";
import { badInput, listSome, quote } from "../../core/refusal.ts";
import { type TableRow, walkCsvRows } from "../containers/csv-rows.ts";
import { countLineEnds, firstLines, type Text } from "../containers/text.ts";
import type { ForEach } from "../for-each.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { type FieldMatch, matchFields, type RowFormat, readColumns, type Values } from "./fields.ts";
import { pickValues } from "./pick-values.ts";

type Cell = TableRow["cells"][number];

/** A table whose header is yet to be found. */
export interface TableSource {
  /** The first rows, in each way that they can be split. */
  headings: (TableRow & { delimiter?: string; lastLine?: number })[];
  rowsAfter(header: TableSource["headings"][number]): ForEach<TableRow>;
}

export interface Row<Field extends string> {
  row: number;
  /** Throws if the row cannot be read. */
  values(): Values<Field>;
}

const DELIMITERS = [",", ";", "\t", "|"];
const HEADER_SEARCH_ROWS = 50;
const HEADER_LINES = 12;
const MAX_HEADER_CELLS = 2000;

export function csvSource(text: Text): TableSource {
  const lines = firstLines(text, HEADER_SEARCH_ROWS);
  const stated = /^"?sep=(.)"?/i.exec(lines[0] ?? "")?.[1];
  const split = (line: string, delimiter: string) =>
    Papa.parse<string[]>(line, { delimiter, newline: "\n", preview: 1 }).data[0] ?? [];
  const headingsAt = (index: number, delimiter: string) => {
    const line = lines[index] ?? "";
    const plain = { row: index + 1, lastLine: index + 1, cells: split(line, delimiter), delimiter };
    if (!line.includes('"')) return [plain];
    // A quoted name may hold line ends, and a title's stray quote must not swallow the header.
    const wrapped = split(lines.slice(index, index + HEADER_LINES).join("\n"), delimiter);
    const more = countLineEnds(wrapped.join(""));
    return more > 0 && more < HEADER_LINES - 1
      ? [{ ...plain, lastLine: plain.row + more, cells: wrapped }, plain]
      : [plain];
  };
  return {
    headings: lines.flatMap((_, index) => (stated ? [stated] : DELIMITERS).flatMap((each) => headingsAt(index, each))),
    rowsAfter:
      ({ lastLine = 1, delimiter = "," }) =>
      (visit) =>
        walkCsvRows(text, delimiter, lastLine, visit),
  };
}

export function sheetSource(rows: () => Generator<TableRow>): TableSource {
  return {
    headings: rows().take(HEADER_SEARCH_ROWS).toArray(),
    rowsAfter: (header) => (visit) => {
      for (const each of rows()) if (each.row > header.row) visit(each);
    },
  };
}

/** Finds the header, which is the first row that names every field that is needed. */
export function openTable<Field extends string>(source: TableSource, format: RowFormat<Field>, upload: Upload) {
  const chosen = readColumns(format, upload.options);
  const needed = [...new Set([...format.required, ...chosen.keys()])].filter((field) => chosen.get(field) !== "");
  const notInTables = (format.jsonOnly ?? []).map((field): [Field, string] => [field, ""]);
  const candidates = source.headings.map((heading) => {
    const names = heading.cells.slice(0, MAX_HEADER_CELLS).map((cell) => String(cleanCell(cell) ?? ""));
    const match = matchFields(format, names, new Map([...chosen, ...notInTables]), upload.options);
    const missing = needed.filter((field) => !match.found.some((each) => each.field === field));
    return { heading, names, match, missing };
  });
  const best = candidates.find((each) => each.missing.length === 0) ?? closest(candidates);
  if (!best) throw new UnreadableBody(1, "The sheet is empty.");
  const { heading, names, match, missing } = best;
  if (missing[0]) throw new UnreadableBody(heading.row, whyNoHeader(names, missing[0], chosen.get(missing[0]), match));
  if (match.clash) throw new UnreadableBody(heading.row, match.clash);
  Object.assign(upload.readAs, { delimiter: heading.delimiter, headerRow: heading.row });

  function values(cells: TableRow["cells"]): Values<Field> {
    const surplus = cells.length > names.length ? cells.slice(names.length).find(isFilled) : undefined;
    if (surplus === undefined) return pickValues(match.found, cells, cleanCell, upload.options);
    throw badInput(
      [],
      `${quote(surplus)} stands beyond the header's ${names.length} columns. Does a value need quotes?`,
    );
  }
  const repeatsHeader = (cells: TableRow["cells"]) =>
    match.found.every(({ index }) => cleanCell(cells[index]) === names[index]);
  const isComment = (cells: TableRow["cells"]) => String(cells[0]).startsWith("#") && !cells.slice(1).some(isFilled);

  const eachRow: ForEach<Row<Field>> = (visit) =>
    source.rowsAfter(heading)(({ row, cells, holdsRows }) => {
      if (holdsRows)
        upload.note(
          "ROWS_IN_QUOTES",
          `A quoted value in row ${row} seems to hold whole rows. Is a quote there a ditto mark?`,
        );
      if (cells.some(isFilled) && !repeatsHeader(cells) && !isComment(cells))
        visit({ row, values: () => values(cells) });
    });
  return { eachRow, names, match };
}

function closest<Candidate extends { names: string[]; match: FieldMatch<string> }>(candidates: Candidate[]) {
  const filled = (each: Candidate) => each.names.filter((name) => name !== "").length;
  return candidates.toSorted((a, b) => b.match.found.length - a.match.found.length || filled(b) - filled(a))[0];
}

function whyNoHeader(names: string[], field: string, chosen: string | undefined, match: FieldMatch<string>): string {
  const has = `This row has ${listSome(names.filter((name) => name !== ""))}.`;
  if (chosen) return `The option columns names ${quote(chosen)}, which is not in the header. ${has}`;
  const lack = match.found.length > 0 ? "The header has no column" : "There is no header row with a column";
  return `${lack} for the ${field}. ${has} Name it ${field}, or give the option columns=${field}:NAME.`;
}

function isFilled(cell: Cell): boolean {
  return cleanCell(cell) !== undefined;
}

/** Zero-width marks and DOS's end of file, besides white space. */
const INVISIBLE = "\u200b\u200e\u200f\x1a";
/** Quotes after a space, which the parser leaves in, and Excel's way to keep a cell as text. */
const WRAPPED = /^(?:\s+|=)"(.*)"\s*$/s;

function cleanCell(cell: Cell | undefined): Cell | undefined {
  if (typeof cell !== "string" || cell === "") return cell === "" ? undefined : cell;
  const [first, last] = [cell.charCodeAt(0), cell.charCodeAt(cell.length - 1)];
  // Nearly every cell starts and ends with plain ASCII other than a space or quote.
  if (first > 34 && first < 127 && last > 34 && last < 127) return cell;
  let text = (WRAPPED.exec(cell)?.[1]?.replaceAll('""', '"') ?? cell).trim();
  while (text !== "" && INVISIBLE.includes(text.charAt(0))) text = text.slice(1).trim();
  while (text !== "" && INVISIBLE.includes(text.slice(-1))) text = text.slice(0, -1).trim();
  return text || undefined;
}
