import { env } from "cloudflare:workers";

const OURS = "type = 'table' and name not glob '_cf*' and name not glob 'sqlite*' and name <> 'd1_migrations'";

/** Tables that refer to others come first. */
export async function tableNames() {
  return (await env.DB.prepare(`select name from sqlite_schema where ${OURS} order by name desc`).raw()).flat();
}

export async function emptyTables() {
  await env.DB.batch((await tableNames()).map((table) => env.DB.prepare(`delete from ${table}`)));
}
