import { type Column, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { LIMITS } from "../core/limits.ts";
import type { Database } from "./database.ts";
import { BYTES_PER_VALUE, messageTooLarge } from "./message-size.ts";

type Select<Row> = SQLWrapper & { execute(): Promise<Row[]>; _: { selectedFields: object } };

/**
 * At most `limit` rows of a select whose rows may each take up to `widestBytes`. If they might not fit in one answer,
 * they are weighed first, and refused if they do not.
 */
export async function selectLargeRows<Row>(
  db: Database,
  select: (limit: number) => Select<Row>,
  limit: number,
  widestBytes: number,
): Promise<Row[]> {
  const safeRows = Math.floor(LIMITS.databaseMessageBytes / widestBytes);
  if (limit <= safeRows) return db.run(() => select(limit));
  // Where thousands are safe, there are seldom more, and asking for those spares the weighing.
  const rows = safeRows > LIMITS.pageSize ? await db.run(() => select(safeRows)) : null;
  if (rows && rows.length < safeRows) return rows;

  const query = select(limit);
  const sizes = Object.values(query._.selectedFields).map((field: Column | SQL.Aliased) => {
    const column = sql.identifier("fieldAlias" in field ? field.fieldAlias : field.name);
    const [bytes, characters] = [sql`length(cast(${column} as blob))`, sql`length(${column})`];
    return sql`count(*) * ${BYTES_PER_VALUE} + total(${bytes} + iif(${bytes} = ${characters}, 0, ${characters}))`;
  });
  const [weight] = await db.rows<{ bytes: number }>(
    sql`select ${sql.join(sizes, sql` + `)} as bytes from (${query.getSQL()})`,
  );
  if ((weight?.bytes ?? 0) > LIMITS.databaseMessageBytes) throw messageTooLarge();
  return db.run(() => query);
}

/**
 * Selects the first of some rows, in this order, until their column `bytes` adds up to `most`. The first row is among
 * them whatever its size, so paging always goes on. `earlier` is the bytes before each.
 */
export function firstByBytes(rows: SQL, order: SQL, most: number): SQL {
  return sql`
    select * from (
      select *, sum(bytes) over (order by ${order} rows unbounded preceding) - bytes as earlier from (${rows}))
    where earlier < ${most}`;
}
