import type { DatabaseSync } from "node:sqlite";

const SQLITE_BUSY = 5;
/** A process that was just killed may need a moment to let go of its lock. */
const PATIENCE_MS = 1000;

/** The database in this file, which is made if it is missing. */
export function openSqlite(path: string): DatabaseSync {
  return new (loadSqlite().DatabaseSync)(path, { timeout: PATIENCE_MS });
}

/** Whether the error says that another process has the file. */
export function isLocked(error: unknown): boolean {
  return (error as { errcode?: number }).errcode === SQLITE_BUSY;
}

/** Node 22 would warn at every start that the module is experimental. */
function loadSqlite() {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return process.getBuiltinModule("node:sqlite");
  } finally {
    process.emitWarning = emitWarning;
  }
}
