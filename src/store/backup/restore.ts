import { getTableName, type SQL, sql } from "drizzle-orm";
import type { BackupPage } from "../../core/backup.ts";
import { badInput, quote, Refusal } from "../../core/refusal.ts";
import { dayOf, yearOfDay } from "../../core/time/instants.ts";
import { sum } from "../../core/units.ts";
import { readChore } from "../chores.ts";
import { failIf } from "../database.ts";
import { allOf, allShardNames, byDaysShard, shardHome } from "../evidence/homes/homes.ts";
import { layoutWith, readLayout } from "../evidence/homes/layout.ts";
import { jsonRowChunks } from "../sql.ts";
import type { Store } from "../store.ts";
import { SHARD_TABLES } from "../tables.ts";
import type { TableShape } from "./contents.ts";
import { EVIDENCE_TABLES, listOf, RESTORED_TABLES } from "./contents.ts";

/** A larger row is bound value by value, as escaping it into a list could take it past the size of a value. */
const LARGE_CHARACTERS = 200_000;

/** Readies an empty server for the backup with this id, or lets that go on. False if it has been restored here already. */
export async function beginRestore(store: Store, id: string): Promise<boolean> {
  const { db } = store;
  if ((await readChore(db, "restored")) === id) return false;
  if (await hasStrayShards(store))
    throw new Refusal("CONFLICT", "The shards hold the evidence of another database. Restore under a new Worker name.");
  const isInUse = RESTORED_TABLES.filter(({ name }) => name !== "chores").map(
    ({ name }) => `exists (select 1 from ${name})`,
  );
  const isReady = await db.attempt([
    failIf(
      sql`not ${isRestoring(id)} and (${sql.raw(isInUse.join(" or "))} or exists (select 1 from chores where name = 'restoring'))`,
    ),
    sql`insert into chores (name, state) values ('restoring', ${JSON.stringify(id)}) on conflict do nothing`,
  ]);
  if (isReady) return true;
  throw new Refusal("CONFLICT", "The server is not empty. Restore into a new data folder or a new database.");
}

/** Shards belong to the Worker, so they outlive its D1. A server that was in use has some of this year or the last. */
async function hasStrayShards(store: Store): Promise<boolean> {
  const { count } = store.shards;
  if (count === null || (await readLayout(store)).years.length > 0) return false;
  const years = [0, 1].map((ago) => ({ year: yearOfDay(dayOf(store.now)) - ago, shards: count, createdAt: store.now }));
  const isUsed = sql.raw(SHARD_TABLES.map((table) => `exists (select 1 from ${getTableName(table)})`).join(" or "));
  const found = allShardNames({ years }).map((name) => shardHome(store, name).db.rows(sql`select 1 where ${isUsed}`));
  return (await allOf(found)).flat().length > 0;
}

function isRestoring(id: string): SQL {
  return sql`exists (select 1 from chores where name = 'restoring' and state = ${JSON.stringify(id)})`;
}

/** Stores one page where this server keeps such rows. It is safe to repeat. */
export async function restorePage(store: Store, id: string, page: BackupPage): Promise<void> {
  const { db } = store;
  const shape = RESTORED_TABLES.find(({ name }) => name === page.table);
  const unknown = page.columns.find((column) => !shape?.columns.includes(column));
  if (!shape || unknown)
    throw badInput(
      [],
      `This release has no ${quote(shape ? `${page.table}.${unknown}` : page.table)}. Upgrade Nineline.`,
    );
  if ((await readChore(db, "restoring")) !== id)
    throw new Refusal("CONFLICT", "This backup's restore has not been begun here.");
  const valueIn = (row: unknown[], column: string) => row[page.columns.indexOf(column)];

  if (store.shards.count !== null && EVIDENCE_TABLES.includes(shape)) {
    const items = page.rows.map((row) => ({
      row,
      portion: String(valueIn(row, "portion")),
      day: Number(valueIn(row, "day")),
    }));
    const layout = await layoutWith(store, new Set(items.map(({ day }) => yearOfDay(day))));
    await allOf(
      byDaysShard(store, layout, items).map(({ home, own }) =>
        home.db.batch(
          upsertRows(
            shape,
            page.columns,
            own.map(({ row }) => row),
          ),
        ),
      ),
    );
    return;
  }
  // The marks of a restore are this server's own.
  const rows = page.rows.filter((row) => shape.name !== "chores" || !String(valueIn(row, "name")).startsWith("restor"));
  // A service comes before its portions, whose own rows then fill these in.
  const needed = shape.name === "service_portions" ? jsonRowChunks(rows.map((row) => valueIn(row, "portion"))) : [];
  await db.batch([
    ...needed.map(
      (keys) =>
        sql`insert into portions (key, created_at) select value, 0 from ${keys} where true on conflict do nothing`,
    ),
    ...upsertRows(shape, page.columns, rows),
  ]);
}

export async function finishRestore({ db }: Store, id: string): Promise<void> {
  await db.rows(
    sql`update or replace chores set name = 'restored' where name = 'restoring' and state = ${JSON.stringify(id)}`,
  );
}

function upsertRows({ name, blobs }: TableShape, columns: readonly string[], rows: readonly unknown[][]): SQL[] {
  const updates = sql.raw(columns.map((column) => `"${column}" = excluded."${column}"`).join());
  const insert = (valueAt: (index: number) => SQL, source: SQL) => {
    const values = columns.map((column, index) =>
      blobs.includes(column) ? sql`unhex(${valueAt(index)})` : valueAt(index),
    );
    return sql`insert into ${sql.identifier(name)} (${listOf(columns)}) select ${sql.join(values, sql`, `)} ${source}
      where true on conflict do update set ${updates}`;
  };
  const isLarge = (row: unknown[]) => sum(row.map((value) => String(value).length)) > LARGE_CHARACTERS;
  return [
    ...jsonRowChunks(rows.filter((row) => !isLarge(row))).map((chunk) =>
      insert((index) => sql.raw(`value ->> ${index}`), sql`from ${chunk}`),
    ),
    ...rows.filter(isLarge).map((row) => insert((index) => sql`${row[index]}`, sql``)),
  ];
}
