import { getTableName, sql } from "drizzle-orm";
import type { BackupCursor, BackupPage, BackupStep } from "../../core/backup.ts";
import { badInput } from "../../core/refusal.ts";
import type { Database } from "../database.ts";
import { identify } from "../evidence/blocks/block-rows.ts";
import { allShardNames, D1_NAME, d1Home, shardHome } from "../evidence/homes/homes.ts";
import { readLayout } from "../evidence/homes/layout.ts";
import { finishPending, settle } from "../evidence/retractions/pending.ts";
import { blocksOfSamples } from "../evidence/wide/folding.ts";
import { readWideRow } from "../evidence/wide/wide-format.ts";
import { firstByBytes } from "../large-rows.ts";
import { isAmong } from "../sql.ts";
import type { Store } from "../store.ts";
import { wideSamples } from "../tables.ts";
import type { TableShape } from "./contents.ts";
import { D1_TABLES, EVIDENCE_TABLES, listOf } from "./contents.ts";

const PAGE = { rows: 5000, bytes: 2_000_000 };
const CHILD_ROW_BYTES = 500;
const PENDING_STEPS = 10;
/** These move evidence between tables, in either direction. */
const DISTURBING = ["evidence.retracted", "retraction.undone", "portion.deleted"];

/** The next part of a backup, which has all that was acknowledged before its first step. It locks nothing. */
export async function nextOfBackup(store: Store, cursor: BackupCursor | null): Promise<BackupStep> {
  if (!cursor) return begin(store);
  const { home, table, after } = cursor;
  const shape = (home === null ? D1_TABLES : EVIDENCE_TABLES)[table];
  if (!shape) throw badInput("cursor", "it did not come from this release.");
  const { db } = home === null || home === D1_NAME ? d1Home(store) : shardHome(store, home);
  const { pages, last } = await readPage(db, shape, after);
  const [log] = await store.db.rows<{ last: number | null; disturbing: number }>(sql`
    select max(id) as last, total(${isAmong(sql`action`, DISTURBING)}) as disturbing from changes where id > ${cursor.checked}`);
  if (log?.disturbing) return { pages: [], next: null, mustRestart: true };
  const next = last ? { home, table, after: last } : await followingTable(store, cursor);
  return {
    pages: pages.map(foldedIfWide).filter(({ rows }) => rows.length > 0),
    next: next && { ...next, checked: log?.last ?? cursor.checked },
  };
}

async function begin(store: Store): Promise<BackupStep> {
  await settle(store, []);
  await finishPending(store, { prefix: "" }, PENDING_STEPS);
  const [row] = await store.db.rows<{ checked: number; hasPending: number }>(
    sql`select coalesce(max(id), 0) as checked, exists (select 1 from pending_actions) as hasPending from changes`,
  );
  if (!row || row.hasPending) return { pages: [], next: null, mustRestart: true };
  return { pages: [], next: { checked: row.checked, home: D1_NAME, table: 0, after: null } };
}

/** D1's evidence comes before the shards', as that is the way in which it moves. */
async function followingTable(
  store: Store,
  { home, table }: BackupCursor,
): Promise<Omit<BackupCursor, "checked"> | null> {
  if (table + 1 < (home === null ? D1_TABLES : EVIDENCE_TABLES).length) return { home, table: table + 1, after: null };
  if (home === null) return null;
  const shards = allShardNames(await readLayout(store));
  return { home: shards[shards.indexOf(home) + 1] ?? null, table: 0, after: null };
}

/** The rows after a key, up to about the size of a page. `last` is null if there were none. */
async function readPage(
  db: Database,
  shape: TableShape,
  after: unknown[] | null,
): Promise<{ pages: BackupPage[]; last: unknown[] | null }> {
  const { name, columns, key, child } = shape;
  const tuple = (values: readonly unknown[]) =>
    sql`(${sql.join(
      values.map((value) => sql`${value}`),
      sql`, `,
    )})`;
  const isAfter = (names: string[]) => (after ? sql`(${listOf(names)}) > ${tuple(after)}` : sql`true`);
  const sizes = columns.map((column) => `coalesce(octet_length("${column}"), 0)`);
  if (child)
    sizes.push(
      `${CHILD_ROW_BYTES} * (select count(*) from ${child.shape.name} where "${child.column}" = own."${key[0]}")`,
    );
  const next = sql`
    select ${listOf(key)}, ${sql.raw(sizes.join(" + "))} as bytes from ${sql.identifier(name)} as own
    where ${isAfter(key)} order by ${listOf(key)} limit ${PAGE.rows}`;
  const [end] = await db.rows<object>(
    sql`select ${listOf(key)} from (${firstByBytes(next, listOf(key), PAGE.bytes)}) order by earlier desc limit 1`,
  );
  if (!end) return { pages: [], last: null };

  const last = Object.values(end);
  const parts = [{ shape, names: key }, ...(child ? [{ shape: child.shape, names: [child.column] }] : [])];
  const results = await db.batch<object[]>(
    parts.map(({ shape: own, names }) => {
      const values = own.columns.map((column) =>
        own.blobs.includes(column) ? `hex("${column}") as "${column}"` : `"${column}"`,
      );
      return sql`select ${sql.raw(values.join())} from ${sql.identifier(own.name)} where ${isAfter(names)} and (${listOf(names)}) <= ${tuple(last)}`;
    }),
  );
  return {
    pages: parts.map(({ shape: own }, index) => ({
      table: own.name,
      columns: own.columns,
      rows: (results[index] ?? []).map(Object.values),
    })),
    last,
  };
}

/** How wide rows are grouped depends on a server's shards, and blocks do not. */
function foldedIfWide(page: BackupPage): BackupPage {
  if (page.table !== getTableName(wideSamples)) return page;
  const blocks = blocksOfSamples(
    page.rows.flatMap((row) => readWideRow(row[page.columns.indexOf("data")] as string)),
  ).map((block) => identify(block));
  return {
    table: "blocks",
    columns: ["portion", "kind", "day", "id", "digest", "data"],
    rows: blocks.map(({ portion, kind, day, id, digest, hex }) => [portion, kind, day, id, digest, hex]),
  };
}
