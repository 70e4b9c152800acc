// D1 has no transaction that spans a read and a write. So a row has a revision, which each write sets anew, and a
// change is worked out from what was read and written only if the revisions still stand.

import { type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { Refusal } from "../core/refusal.ts";
import { type Database, failIf, StaleRead } from "./database.ts";
import { randomHex } from "./ids.ts";
import { jsonRowChunks } from "./sql.ts";

const ATTEMPTS = 12;
const FIRST_DELAY_MS = 10;
const LONGEST_DELAY_MS = 1000;

const KEY_COLUMNS = { portions: "key", services: "key", exclusions: "id" };

/** A row as it was read; undefined if there was none. One that was never revised is told by when it was created. */
export type AsRead = { revision: string | null; createdAt: number } | undefined;

export interface Revision<Result> {
  result: Result;
  /** The rows that the writes rest on, by their keys. */
  read: [key: string, row: AsRead][];
  /** They set the revision that `plan` was given on each of those rows, and are safe to repeat. */
  writes: SQLWrapper[];
}

export function newRevision(): string {
  return randomHex(8);
}

/** The result of `plan`, once its writes are stored in one transaction. If another write came between, it plans anew. */
export async function revise<Result>(
  db: Database,
  table: keyof typeof KEY_COLUMNS,
  plan: (revision: string) => Promise<Revision<Result>>,
): Promise<Result> {
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    const revision = newRevision();
    const { result, read, writes } = await plan(revision);
    try {
      if (writes.length > 0) await db.batch([...failIfRevised(table, read, revision), ...writes]);
      return result;
    } catch (error) {
      if (!(error instanceof StaleRead)) throw error;
      const delayMs = Math.min(FIRST_DELAY_MS * 2 ** attempt, LONGEST_DELAY_MS) * Math.random();
      await new Promise((resolve) => setTimeout(resolve, delayMs));
    }
  }
  throw keptChanging();
}

export function keptChanging(): Refusal {
  return new Refusal("SERVICE_UNAVAILABLE", "Other requests keep changing the same things. Send this one again.");
}

/** A row may have the new revision already, as a batch is sent again if its answer was lost. */
export function failIfRevised(
  table: keyof typeof KEY_COLUMNS,
  read: Revision<unknown>["read"],
  revision: string,
): SQL[] {
  const expected = read.map(([key, row]) => [key, row ? (row.revision ?? String(row.createdAt)) : ""]);
  const stored = sql`
    select coalesce(revision, cast(created_at as text)) from ${sql.identifier(table)} as stored
    where stored.${sql.identifier(KEY_COLUMNS[table])} = expected.value ->> 0`;
  return jsonRowChunks(expected).map((chunk) =>
    failIf(sql`exists (
      select 1 from ${chunk} as expected where coalesce((${stored}), '') not in (expected.value ->> 1, ${revision}))`),
  );
}
