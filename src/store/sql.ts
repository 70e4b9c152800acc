import { type Column, type SQL, sql } from "drizzle-orm";
import { narrowJson } from "./message-size.ts";

/** D1 binds at most 100 parameters, so lists travel as one JSON value. */
export function jsonRows(rows: readonly unknown[]): SQL {
  return sql`json_each(${narrowJson(JSON.stringify(rows))})`;
}

/** A row that names its portion by its place in the list that was asked for, as a key may take 400 bytes of an answer. */
export type Placed<Row> = Omit<Row, "portion"> & { portion: number };

/** The same rows with their keys put in. */
export function withKeys<Row>(rows: Placed<Row>[], keys: readonly string[]): Row[] {
  for (const row of rows as { portion: unknown }[]) row.portion = keys[row.portion as number];
  return rows as Row[];
}

export function isAmong(column: Column | SQL, values: readonly string[]): SQL {
  return sql`${column} in (select value from ${jsonRows(values)})`;
}

/** A range, as LIKE would ignore case and use no index. No UTF-8 text holds the byte FF. */
export function startsWith(column: Column | SQL, prefix: string | SQL, from = ""): SQL {
  // One lower bound, as SQLite would start its scan at just one of two.
  return sql`(${column} >= max(${prefix}, ${from}) and ${column} < ${prefix} || cast(x'ff' as text))`;
}

/** Under D1's limit of 2,000,000 bytes a value, even at three bytes a character. */
const MAX_CHUNK_CHARACTERS = 600_000;

/** `jsonRows` for lists that may be too large for one value. */
export function jsonRowChunks(rows: Iterable<unknown>): SQL[] {
  const chunks: string[] = [];
  let chunk: string[] = [];
  let size = 0;
  for (const row of rows) {
    const text = JSON.stringify(row);
    if (size + text.length > MAX_CHUNK_CHARACTERS && chunk.length > 0) {
      chunks.push(narrowJson(`[${chunk.join()}]`));
      chunk = [];
      size = 0;
    }
    chunk.push(text);
    size += text.length + 1;
  }
  if (chunk.length > 0) chunks.push(narrowJson(`[${chunk.join()}]`));
  return chunks.map((text) => sql`json_each(${text})`);
}

/** The keys in lists that each fit in one value. */
export function keyChunks(keys: readonly string[]): string[][] {
  const chunks: string[][] = [];
  let size = Infinity;
  for (const key of keys) {
    if (size > MAX_CHUNK_CHARACTERS) {
      chunks.push([]);
      size = 0;
    }
    chunks.at(-1)?.push(key);
    size += JSON.stringify(key).length + 1;
  }
  return chunks;
}

/** GraphQL's input objects have no prototype, on which Drizzle throws. A copy has one. */
export function storable<T>(values: T): T {
  return structuredClone(values);
}
