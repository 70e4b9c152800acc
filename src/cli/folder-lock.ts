import { join } from "node:path";
import type { DatabaseSync } from "node:sqlite";
import { Failure } from "./failure.ts";

const LOCK_FILE = "server.lock";
const SQLITE_BUSY = 5;
/** A server that was just killed may need a moment to be gone. */
const PATIENCE_MS = 1000;

/** Garbage collection would close a connection, and so free its lock. */
const held: DatabaseSync[] = [];

/**
 * Takes a data folder for this process until it ends, or refuses if another has it. The lock is the operating system's,
 * on an empty file, so no crash leaves it behind. SQLite is Node's only way to take one.
 */
export function lockFolder(folder: string): void {
  const path = join(folder, LOCK_FILE);
  const { DatabaseSync } = loadSqlite();
  try {
    const lock = new DatabaseSync(path, { timeout: PATIENCE_MS });
    // Of two that ask at once, one gets an immediate transaction. Both could be refused an exclusive one.
    lock.exec("pragma journal_mode = memory; begin immediate");
    // On a read-only file that passes without a lock. This write, which is never committed, does not.
    lock.exec("pragma user_version = 1");
    held.push(lock);
  } catch (error) {
    const { errcode, message } = error as Error & { errcode?: number };
    const trouble =
      errcode === SQLITE_BUSY
        ? `Another server is using the folder ${folder}. Stop it`
        : `Cannot lock ${path} (${message}). Make it an empty file that you can write`;
    throw new Failure(`${trouble}, or choose another folder with --data.`);
  }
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
