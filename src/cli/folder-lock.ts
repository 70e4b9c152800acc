import { join } from "node:path";
import type { DatabaseSync } from "node:sqlite";
import { Failure } from "./failure.ts";
import { isLocked, openSqlite } from "./sqlite.ts";

const LOCK_FILE = "server.lock";

/** Garbage collection would close a connection, and so free its lock. */
const held: DatabaseSync[] = [];

/**
 * Takes a data folder for this process until it ends, or refuses if another has it. The lock is the operating system's,
 * on an empty file, so no crash leaves it behind. SQLite is Node's only way to take one.
 */
export function lockFolder(folder: string): void {
  const path = join(folder, LOCK_FILE);
  try {
    const lock = openSqlite(path);
    // Of two that ask at once, one gets an immediate transaction. Both could be refused an exclusive one.
    lock.exec("pragma journal_mode = memory; begin immediate");
    // On a read-only file that passes without a lock. This write, which is never committed, does not.
    lock.exec("pragma user_version = 1");
    held.push(lock);
  } catch (error) {
    const trouble = isLocked(error)
      ? `Another server is using the folder ${folder}. Stop it`
      : `Cannot lock ${path} (${(error as Error).message}). Make it an empty file that you can write`;
    throw new Failure(`${trouble}, or choose another folder with --data.`);
  }
}
