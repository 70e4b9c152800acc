import { env } from "cloudflare:workers";
import { getTableName } from "drizzle-orm";
import { SHARD_TABLES } from "../../src/store/tables.ts";
import { allShards } from "./shards.ts";

const OURS = "type = 'table' and name not glob '_cf*' and name not glob 'sqlite*' and name <> 'd1_migrations'";

/** Tables that refer to others come first. */
export async function tableNames() {
  return (await env.DB.prepare(`select name from sqlite_schema where ${OURS} order by name desc`).raw()).flat();
}

export async function emptyShards(d1 = env.DB) {
  const emptying = SHARD_TABLES.map((table) => ({ sql: `delete from ${getTableName(table)}`, params: [] }));
  for (const shard of await allShards(d1)) await shard.execute(emptying);
}

export async function emptyTables() {
  await emptyShards();
  await env.DB.batch((await tableNames()).map((table) => env.DB.prepare(`delete from ${table}`)));
}
