import { sql } from "drizzle-orm";
import type { Database } from "./database.ts";

/** How far a piece of housekeeping has come; undefined before its first step. */
export async function readChore<State>(db: Database, name: string): Promise<State | undefined> {
  const [row] = await db.rows<{ state: string }>(sql`select state from chores where name = ${name}`);
  return row && JSON.parse(row.state);
}

export async function writeChore(db: Database, name: string, state: unknown): Promise<void> {
  await db.rows(sql`
    insert into chores (name, state) values (${name}, ${JSON.stringify(state)})
    on conflict (name) do update set state = excluded.state`);
}
