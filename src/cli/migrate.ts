import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Miniflare } from "miniflare";
import { Failure } from "./failure.ts";

type LocalDatabase = Awaited<ReturnType<Miniflare["getD1Database"]>>;

/** Brings a database up to date: each missing migration in one transaction, recorded in the table that wrangler uses. */
export async function migrate(db: LocalDatabase, folder: string): Promise<void> {
  await db.exec(
    "create table if not exists d1_migrations (id integer primary key autoincrement, name text unique, " +
      "applied_at timestamp default current_timestamp not null)",
  );
  const applied = (await db.prepare("select name from d1_migrations").raw<[string]>()).map(([name]) => name);
  const names = (await readdir(folder)).filter((name) => name.endsWith(".sql")).sort();
  const unknown = applied.find((name) => !names.includes(name));
  if (unknown) throw new Failure(`The data comes from a newer Nineline (migration ${unknown}). Upgrade to open it.`);

  for (const name of names.filter((each) => !applied.includes(each))) {
    const statements = (await readFile(join(folder, name), "utf8")).split("--> statement-breakpoint");
    await db.batch([
      ...statements.map((statement) => db.prepare(statement)),
      db.prepare("insert into d1_migrations (name) values (?)").bind(name),
    ]);
  }
}
