import { isDated } from "../values/kinds.ts";
import { isObject } from "./json-fields.ts";
import type { Item } from "./json-lists.ts";

// Tables that JSON holds in other ways than as a list of objects.

const isPlain = (value: unknown) => value === null || typeof value !== "object";

/**
 * The records in an object that has a list for each column, one of them of times, as in {"time": […], "state": […]}.
 * pandas writes each list as an object with the rows' numbers for names.
 */
export function recordsInColumns(object: unknown, most = Infinity): Item[] | undefined {
  if (!isObject(object)) return undefined;
  const fields = Object.entries(object);
  const isList = (value: unknown) =>
    Array.isArray(value) || (isObject(value) && Object.keys(value).every((key) => /^\d+$/.test(key)));
  const lists = fields
    .filter(([, value]) => isList(value))
    .map(([name, value]) => ({ name, cells: Object.values(value as object) }))
    .filter(({ cells }) => cells.length > 0 && cells.every(isPlain));
  const { length = 0 } = lists.find(({ cells }) => isDated(cells[0]))?.cells ?? {};
  const columns = lists.filter(({ cells }) => cells.length === length);
  if (columns.length < 2 || lists.some((list) => !columns.includes(list) && list.cells.some(isDated))) return undefined;
  const outer = fields.filter(([, value]) => isPlain(value));
  return Array.from({ length: Math.min(length, most) }, (_, row) => ({
    record: Object.fromEntries(columns.map(({ name, cells }) => [name, cells[row]])),
    outer,
  }));
}

/** Whether the first of several lists gives their columns' names, as a spreadsheet's API has it. */
export function isHeaderList(record: unknown): record is string[] {
  return (
    Array.isArray(record) && record.length > 1 && record.every((cell) => typeof cell === "string" && !isDated(cell))
  );
}
