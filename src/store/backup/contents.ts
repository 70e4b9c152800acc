import { is, sql } from "drizzle-orm";
import { getTableConfig, SQLiteTable } from "drizzle-orm/sqlite-core";
import * as tables from "../tables.ts";

export interface TableShape {
  name: string;
  columns: string[];
  blobs: string[];
  /** A page ends only where these change, so rows that share them are read in one transaction. */
  key: string[];
  /** A table whose rows belong to this one's, by a column that holds its key. They are read with it. */
  child?: { shape: TableShape; column: string };
}

function shapeOf(table: SQLiteTable, key?: string[], child?: [SQLiteTable, string]): TableShape {
  const { name, columns, primaryKeys } = getTableConfig(table);
  const namesOf = (some: readonly { name: string }[]) => some.map((column) => column.name);
  return {
    name,
    columns: namesOf(columns),
    blobs: namesOf(columns.filter((column) => column.getSQLType() === "blob")),
    key: key ?? namesOf(primaryKeys[0]?.columns ?? columns.filter(({ primary }) => primary)),
    child: child && { shape: shapeOf(child[0]), column: child[1] },
  };
}

/** Folding moves samples from the first to the second, and compaction stays within a day. So neither hides any. */
export const EVIDENCE_TABLES = [
  shapeOf(tables.wideSamples),
  shapeOf(tables.blocks, ["portion", "kind", "day"]),
  shapeOf(tables.retractedBlocks),
];

/** Caches, and what describes one server's shards and unfinished work. */
const LEFT_OUT: SQLiteTable[] = [tables.monthDigests, tables.appliedActions, tables.pendingActions, tables.shardYears];

/** What is referred to is read after what refers to it, so that it is never missing. */
const IN_ORDER = [
  shapeOf(tables.outageReports),
  shapeOf(tables.outageVersions),
  shapeOf(tables.importPortions),
  shapeOf(tables.importParts),
  shapeOf(tables.imports),
  shapeOf(tables.exclusions, undefined, [tables.exclusionTargets, "exclusion"]),
  shapeOf(tables.services, undefined, [tables.servicePortions, "service"]),
  shapeOf(tables.portions),
  // In this order, an event that comes meanwhile is sent twice at worst, and never lost.
  shapeOf(tables.watchStates),
  shapeOf(tables.notifiers),
  shapeOf(tables.deliveries),
];
/** Keys come last, so that only the admin token works until a restore is nearly done. */
const LAST = [shapeOf(tables.changes), shapeOf(tables.apiKeys)];

const withChildren = (shapes: readonly TableShape[]) =>
  shapes.flatMap((shape) => (shape.child ? [shape, shape.child.shape] : [shape]));
const placed = new Set(withChildren([...EVIDENCE_TABLES, ...IN_ORDER, ...LAST]).map(({ name }) => name));
const others = Object.values<unknown>(tables)
  .filter((each): each is SQLiteTable => is(each, SQLiteTable) && !LEFT_OUT.includes(each))
  .map((table) => shapeOf(table))
  .filter(({ name }) => !placed.has(name));

/** The tables that only D1 has. A new one is among them without being named here. */
export const D1_TABLES = [...IN_ORDER, ...others, ...LAST];

/** Wide rows are written to a backup as blocks. */
export const RESTORED_TABLES = withChildren([...EVIDENCE_TABLES.slice(1), ...D1_TABLES]);

export const listOf = (names: readonly string[]) => sql.raw(names.map((name) => `"${name}"`).join());
