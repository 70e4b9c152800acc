import type { Standing } from "./column.ts";

export type JsonObject = Record<string, unknown>;

/** A record's fields as a row. Nested ones have dotted paths for names. */
export interface FlatRecord {
  names: string[];
  standings: Standing[];
  cells: unknown[];
}

const DEEPEST = 5;
const MOST_NESTED = 200;
/** A longer list is data, not a record's parts. */
const LONGEST_LIST = 8;
/** Our own fields that hold more than one value. */
const WHOLE = ["test", "bitErrors"];

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The record's own fields, then those nested in them, then `outer`. A list's items are numbered from 1. */
export function flatten(record: JsonObject | unknown[], outer: readonly [string, unknown][] = []): FlatRecord {
  const names = Array.isArray(record) ? record.map((_, index) => String(index + 1)) : Object.keys(record);
  const flat: FlatRecord = { names, standings: names.map(() => "own"), cells: Object.values(record).map(unwrap) };
  const most = names.length + MOST_NESTED;
  const add = (name: string, cell: unknown, standing: Standing) => {
    flat.names.push(name);
    flat.standings.push(standing);
    flat.cells.push(cell);
  };
  const descend = (path: string, value: unknown, depth: number) => {
    if (typeof value !== "object" || value === null || depth === DEEPEST) return;
    if (Array.isArray(value) && value.length > LONGEST_LIST) return;
    for (const [key, inner] of Object.entries(value)) {
      if (flat.names.length >= most) return;
      add(`${path}.${key}`, unwrap(inner), "nested");
      descend(`${path}.${key}`, unwrap(inner), depth + 1);
    }
  };
  for (const [index, name] of [...names].entries()) if (!WHOLE.includes(name)) descend(name, flat.cells[index], 1);
  for (const [name, value] of outer) add(name, value, "outer");
  return flat;
}

/** MongoDB wraps a date, a long number or an id in an object with one field, such as $date. */
function unwrap(value: unknown): unknown {
  if (!isObject(value)) return value;
  const [key, another] = Object.keys(value);
  return key?.startsWith("$") && !another ? unwrap(value[key]) : value;
}
