import { and, gt, isNotNull, lt, type SQL, sql } from "drizzle-orm";
import type { Access } from "../../core/access/access.ts";
import type { Change, NewChange } from "../../core/events/change.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { randomHex } from "../ids.ts";
import { selectLargeRows } from "../large-rows.ts";
import { jsonRowChunks, jsonRows, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { changes as table } from "../tables.ts";

/** A side that is larger is left out, so that the two fit in one row. */
const MAX_SIDE_CHARACTERS = 200_000;
const WIDEST_ROW_BYTES = 1_300_000;
const TOO_LARGE = JSON.stringify({ omitted: `It takes over ${MAX_SIDE_CHARACTERS} characters.` });

const { id, at, by, action, kind, key, before, after } = table;
const COLUMNS = { id, at, by, action, kind, key, before, after };

export interface ChangeFilter {
  access: Access;
  subjects?: readonly SubjectAddress[];
  /** Only those that can alter the figures of this time. */
  bearingOn?: Interval;
}

/**
 * The statement that logs a row for each of a select's, which gives in this order: a text that tells it from the others,
 * the action, the subject's kind and key, the scope, the start and end of the bearing, before and after. It goes in the
 * batch of the change itself, and is safe to repeat.
 */
export function logSelected({ now, actor }: Store, select: SQL, token = randomHex(8)): SQL {
  return sql`
    with made (tag, action, kind, key, scope, starts_at, ends_at, "before", "after") as (${select})
    insert into changes (uid, at, "by", action, kind, key, scope, starts_at, ends_at, "before", "after")
    select ${token} || tag, ${now}, ${JSON.stringify(actor)}, action, kind, key, scope, starts_at, ends_at, "before", "after"
    from made where true on conflict do nothing`;
}

/** The statements that log these changes, if the condition holds when they run. */
export function logChanges(
  store: Store,
  made: readonly NewChange[],
  condition = sql`true`,
  token = randomHex(8),
): SQL[] {
  const textOf = (side: object | null) => {
    const text = side && JSON.stringify(side);
    return text && text.length > MAX_SIDE_CHARACTERS ? TOO_LARGE : text;
  };
  const rows = made
    .values()
    .map(({ action, subject, scope, bearing, before, after }) => [
      action,
      subject?.kind,
      subject?.key,
      scope,
      bearing?.start,
      bearing?.end,
      textOf(before),
      textOf(after),
    ]);
  return jsonRowChunks(rows).map((chunk, index) =>
    logSelected(
      store,
      sql`
      select made.key, value ->> 0, value ->> 1, value ->> 2,
        coalesce(value ->> 3, (select scope from services where value ->> 1 = 'service' and services.key = value ->> 2), value ->> 2),
        value ->> 4, value ->> 5, value ->> 6, value ->> 7
      from ${chunk} as made where ${condition}`,
      `${token} ${index} `,
    ),
  );
}

/** Oldest first. D1 runs one transaction at a time, so no row ever appears before one that has been read. */
export function listChanges(
  { db, meter }: Store,
  filter: ChangeFilter,
  page: { after: number; limit: number },
): Promise<Change[]> {
  const { access, subjects, bearingOn } = filter;
  const named = subjects && jsonRows(subjects.map(({ kind, key }) => [kind, key]));
  const matches = and(
    gt(table.id, page.after),
    named && sql`(${table.kind}, ${table.key}) in (select value ->> 0, value ->> 1 from ${named})`,
    access.prefix ? startsWith(table.scope, access.prefix) : undefined,
    access.role === "ADMIN" ? undefined : isNotNull(table.kind),
    bearingOn && and(lt(table.start, bearingOn.end), gt(table.end, bearingOn.start)),
  );
  meter.charge("query", 2);
  const select = (limit: number) => db.orm.select(COLUMNS).from(table).where(matches).orderBy(table.id).limit(limit);
  return selectLargeRows(db, select, page.limit, WIDEST_ROW_BYTES);
}

/** The number of the last row; 0 if there is none. */
export async function lastChangeId({ db }: Store): Promise<number> {
  return (await db.rows<{ id: number | null }>(sql`select max(id) as id from changes`))[0]?.id ?? 0;
}
