import { createHash } from "node:crypto";
import { and, desc, eq, gt, lt, type SQL, sql } from "drizzle-orm";
import { encodeId } from "../../core/public-ids.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { failIf } from "../database.ts";
import { logSelected } from "../events/changes.ts";
import type { PageRequest } from "../paging.ts";
import { jsonRowChunks, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { imports as table } from "../tables.ts";
import { endOfBearing } from "./bearing.ts";

export type Import = typeof table.$inferSelect;

/** From the first to the last of some evidence. */
export interface EvidenceSpan extends Interval {
  /** When the last of it stops saying anything, but for the portion's own hold. */
  heldUntil: number;
}

/** One request's share of an import. */
export interface ImportPart extends Pick<Import, "name" | "prefix" | "samples" | "seconds" | "outageReports"> {
  hash: string;
  /** From the first to the last of each portion's evidence. */
  spans: Map<string, EvidenceSpan>;
}

/** Tells apart an import's rows in the log: by the portion `p`, and the last report issued on it or on a service of it. */
const ROW_TAG = sql.raw(`p.created_at || p.key || coalesce((select max(last) from (
  select max(id) as last from issued_reports where kind = 'portion' and key = p.key
  union all select (select max(id) from issued_reports where kind = 'service' and key = service)
  from service_portions where portion = p.key)), '')`);

/** The id of the import that the part joins, and the statements that record it. They fail if that is retracted meanwhile. */
export async function joinImport(store: Store, part: ImportPart): Promise<{ id: string; writes: SQL[] }> {
  const { name, prefix, hash } = part;
  const [last] = await store.db.rows<Pick<Import, "generation" | "retraction">>(
    sql`select generation, retraction from imports where name = ${name} and prefix = ${prefix} order by generation desc limit 1`,
  );
  const generation = last ? last.generation + Number(last.retraction !== null) : 1;
  const id = createHash("sha256")
    .update(JSON.stringify([prefix, name, generation]))
    .digest("hex")
    .slice(0, 16);
  const chunks = jsonRowChunks(
    part.spans.entries().map(([key, { start, end, heldUntil }]) => [key, start, end, heldUntil]),
  );
  const shown = JSON.stringify({ importId: encodeId("Import", id), import: name });
  const isNew = sql`not exists (select 1 from import_parts where import = ${id} and hash = ${hash})`;
  const bearsUntil = endOfBearing(sql`(value ->> 1)`, sql`(value ->> 3)`);
  const writes = [
    failIf(sql`exists (select 1 from imports where id = ${id} and retraction is not null)`),
    ...chunks.flatMap((chunk) => [
      sql`
        insert into imports (id, name, prefix, generation, first_key, last_key, starts_at, ends_at,
          samples, seconds, outage_reports, created_at, created_by, updated_at)
        select ${id}, ${name}, ${prefix}, ${generation}, min(value ->> 0), max(value ->> 0), min(value ->> 1), max(value ->> 2),
          0, 0, 0, ${store.now}, ${JSON.stringify(store.actor)}, ${store.now} from ${chunk}
        where true on conflict (id) do update set
          first_key = min(first_key, excluded.first_key), last_key = max(last_key, excluded.last_key),
          starts_at = min(starts_at, excluded.starts_at), ends_at = max(ends_at, excluded.ends_at)
        where ${isNew}`,
      // An import has one row for each portion, whose bearing its later parts widen, until a report is issued on it.
      logSelected(
        store,
        sql`
        select ${ROW_TAG}, 'evidence.imported', 'portion', p.key, p.key, value ->> 1, ${bearsUntil}, null, ${shown}
        from ${chunk} cross join portions as p on p.key = value ->> 0 where ${isNew}`,
        `${id} `,
      ),
      sql`
        update changes set starts_at = min(starts_at, value ->> 1), ends_at = max(ends_at, ${bearsUntil})
        from ${chunk} cross join portions as p on p.key = value ->> 0
        where uid = ${`${id} `} || ${ROW_TAG} and (value ->> 1 < starts_at or ${bearsUntil} > ends_at)`,
      sql`
        insert into import_portions (import, portion, starts_at, ends_at)
        select ${id}, value ->> 0, value ->> 1, value ->> 2 from ${chunk}
        where true on conflict (import, portion) do update set
          starts_at = min(starts_at, excluded.starts_at), ends_at = max(ends_at, excluded.ends_at)
        where excluded.starts_at < starts_at or excluded.ends_at > ends_at`,
    ]),
    sql`
      update imports set samples = samples + ${part.samples}, seconds = seconds + ${part.seconds},
        outage_reports = outage_reports + ${part.outageReports}, updated_at = ${store.now}
      where id = ${id} and ${isNew}`,
    sql`insert into import_parts (import, hash) values (${id}, ${hash}) on conflict do nothing`,
  ];
  return { id, writes };
}

const isWithin = (prefix: string) => and(startsWith(table.firstKey, prefix), startsWith(table.lastKey, prefix));

export async function findImport({ db }: Store, id: string): Promise<Import | undefined> {
  return (await db.run((orm) => orm.select().from(table).where(eq(table.id, id))))[0];
}

export const positionOfImport = ({ createdAt, id }: Import) => `${String(createdAt).padStart(15, "0")}${id}`;

/** Oldest first, of those that lie wholly within the prefix. */
export function listImports(
  { db }: Store,
  {
    prefix,
    portion = null,
    name = null,
    newestFirst = false,
  }: { prefix: string; portion?: string | null; name?: string | null; newestFirst?: boolean },
  page: PageRequest,
): Promise<Import[]> {
  const position = sql`printf('%015d', ${table.createdAt}) || ${table.id}`;
  const matches = and(
    page.after ? (newestFirst ? lt : gt)(position, page.after) : undefined,
    isWithin(prefix),
    name === null ? undefined : eq(table.name, name),
    portion === null ? undefined : sql`${table.id} in (select import from import_portions where portion = ${portion})`,
  );
  return db.run((orm) =>
    orm
      .select()
      .from(table)
      .where(matches)
      .orderBy(newestFirst ? desc(position) : position)
      .limit(page.limit),
  );
}

/** The names that `nineline import` gave to this file's imports, of those within the prefix that count. */
export async function findImportsOfFile({ db }: Store, prefix: string, file: string): Promise<string[]> {
  const rows = await db.rows<{ name: string }>(sql`
    select distinct name from imports
    where ${startsWith(table.name, `${file}@`)} and retraction is null and ${isWithin(prefix)} limit 20`);
  return rows.map(({ name }) => name);
}

/** In order of key. Deleted portions are not among them. */
export function listImportedPortions({ db }: Store, id: string, page: PageRequest) {
  return db.rows<Interval & { portion: string }>(sql`
    select portion, starts_at as start, ends_at as "end" from import_portions
    where import = ${id} and portion > ${page.after} order by portion limit ${page.limit}`);
}

export async function countImportedPortions({ db }: Store, id: string): Promise<number> {
  return (
    (await db.rows<{ count: number }>(sql`select count(*) as count from import_portions where import = ${id}`))[0]
      ?.count ?? 0
  );
}

/** The names of the imports within the prefix that count, and have evidence in the same time as these portions'. */
export async function findOverlappingImports(
  { db }: Store,
  prefix: string,
  spans: ReadonlyMap<string, Interval>,
): Promise<string[]> {
  const statements = jsonRowChunks(spans.entries().map(([key, { start, end }]) => [key, start, end])).map(
    (chunk) => sql`
      select name from imports where retraction is null and ${isWithin(prefix)} and id in (
        select import from ${chunk} as sent cross join import_portions as p indexed by imports_by_portion
        on p.portion = sent.value ->> 0 and p.starts_at < sent.value ->> 2 and p.ends_at > sent.value ->> 1)
      order by created_at desc limit 20`,
  );
  return [...new Set((await db.batch<{ name: string }[]>(statements)).flat().map(({ name }) => name))];
}
