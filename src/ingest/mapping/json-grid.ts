import { badInput, quote } from "../../core/refusal.ts";
import { jsonRecords, parseJson } from "../containers/json-records.ts";
import type { Text } from "../containers/text.ts";
import { type ForEach, firstOf } from "../for-each.ts";
import { isRowFault, type Upload } from "../upload.ts";
import { isDated } from "../values/kinds.ts";
import { Column } from "./column.ts";
import type { Brief } from "./fields.ts";
import { GLIMPSE_ROWS, type Grid, type GridRow } from "./grid.ts";
import { type FlatRecord, flatten, isObject } from "./json-fields.ts";
import type { Item } from "./json-lists.ts";
import { findList, firstInColumns, itemsAt, lacksList } from "./json-lists.ts";
import { isHeaderList, recordsInColumns } from "./json-tables.ts";

type FlatRow = FlatRecord & Pick<GridRow, "row" | "fault">;

const KEPT_SHAPES = 200;

const clean = (value: unknown) => (typeof value === "string" ? value.trim() || undefined : value);

/** The records of one JSON object, an array or NDJSON, or of the lists that they wrap. */
export function openJson<Field extends string>(text: Text, brief: Brief<Field>, upload: Upload): Grid {
  const { layout, records } = jsonRecords(text);
  const [opening] = records();
  // Most bodies are one small record, which is parsed once.
  const first = opening && orFault(() => parseJson(opening.json));
  const list = isRowFault(first)
    ? (brief.options.list ?? "")
    : findList(first, layout === "JSON object", brief, upload);
  Object.assign(upload.readAs, { form: layout }, list && { list });
  const isNumbered = [...brief.choices.values()].some((name) => /^\d+$/.test(name));
  const itemsIn = (document: unknown): Item[] =>
    list && !isRowFault(document)
      ? (itemsAt(document, list) ?? [{ record: lacksList(list), outer: [] }])
      : [{ record: document, outer: [] }];
  const firstRecord = list ? itemsIn(first)[0]?.record : first;
  const isColumnar = firstInColumns(firstRecord, brief) !== undefined;
  const inRows = (item: Item) =>
    recordsInColumns(item.record)?.map(({ record, outer }) => ({ record, outer: [...item.outer, ...outer] })) ?? [item];
  const header = brief.format.times.length > 0 && isHeaderList(firstRecord) ? firstRecord : undefined;
  const takesLists = isNumbered || list || header || (Array.isArray(first) && first.some(isDated));
  const named = (cells: unknown[]) =>
    header && !isNumbered ? Object.fromEntries(cells.map((cell, index) => [header[index] || index + 1, cell])) : cells;

  const eachFlat: ForEach<FlatRow> = (visit) => {
    let count = 0;
    for (const { row, json } of records()) {
      const items = itemsIn(row === opening?.row ? first : orFault(() => parseJson(json)));
      for (const { record, outer } of isColumnar ? items.flatMap(inRows) : items) {
        const place = list || isColumnar ? ++count : row;
        if (record === header && header) continue;
        if (!isRowFault(record) && (isObject(record) || (Array.isArray(record) && takesLists))) {
          visit({ row: place, ...flatten(Array.isArray(record) ? named(record) : record, outer) });
        } else {
          const fault = isRowFault(record) ? record : badInput([], `${quote(record)} is not a JSON object.`);
          visit({ row: place, ...flatten([]), fault });
        }
      }
    }
  };

  let firstRows: FlatRow[] | undefined;
  const glimpse = () => {
    firstRows ??= firstOf(eachFlat, GLIMPSE_ROWS);
    return firstRows;
  };
  const columnsOf = ({ names, standings, cells }: FlatRecord) =>
    names.map((name, index) => {
      const values = () =>
        glimpse().flatMap((row) => (row.names.includes(name) ? [clean(row.cells[row.names.indexOf(name)])] : []));
      return new Column(name, index, () => (values().length > 0 ? values() : [clean(cells[index])]), standings[index]);
    });
  const shapes = new Map<string, Column[]>();
  function shapeOf(flat: FlatRecord): Column[] {
    const shape = flat.names.join("\0");
    let columns = shapes.get(shape);
    if (!columns) {
      upload.meter.spend(2000 + 200 * flat.names.length, "Give the rows the same fields, in the same order.");
      if (shapes.size === KEPT_SHAPES) shapes.clear();
      columns = columnsOf(flat);
      shapes.set(shape, columns);
    }
    return columns;
  }

  return {
    form: layout === "JSON object" && !list && !isColumnar ? "lone record" : "records",
    headerRow: list ? 1 : (opening?.row ?? 1),
    columns: () => [
      ...new Map(
        glimpse()
          .flatMap(shapeOf)
          .map((column) => [column.name, column]),
      ).values(),
    ],
    eachRow: (visit) =>
      eachFlat((flat) => visit({ row: flat.row, columns: shapeOf(flat), cells: flat.cells, fault: flat.fault })),
    clean,
  };
}

function orFault(parse: () => unknown): unknown {
  try {
    return parse();
  } catch (error) {
    if (isRowFault(error)) return error;
    throw error;
  }
}
