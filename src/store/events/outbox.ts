import { and, desc, eq, lt, type SQL, sql } from "drizzle-orm";
import type { Access } from "../../core/access/access.ts";
import type { DeliveryStatus } from "../../core/events/delivery.ts";
import { deliveryStatus } from "../../core/events/delivery.ts";
import type { NewEvent } from "../../core/events/event.ts";
import { LIMITS } from "../../core/limits.ts";
import type { Database } from "../database.ts";
import { jsonRowChunks, jsonRows, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { deliveries as table } from "../tables.ts";
import type { Notifier } from "./notifiers.ts";

export type Delivery = typeof table.$inferSelect;

const LAST_SEQ = sql.raw("max(last_seq, coalesce((select max(seq) from deliveries where notifier = notifiers.id), 0))");

/** Statements that add the events to the outbox of each notifier that wants them. A full outbox drops its oldest. */
export function enqueue(events: readonly NewEvent[], now: number): SQL[] {
  if (events.length === 0) return [];
  const rows = events.values().map(({ id, type, key, scope, message }) => [id, type, key, scope, message]);
  const overflow = sql`max(0, ${LAST_SEQ} - done_seq - ${LIMITS.outboxEvents})`;
  return [
    ...jsonRowChunks(rows).map(
      (chunk) => sql`
        insert into deliveries (notifier, seq, webhook_id, scope, message, created_at)
        select notifiers.id, ${LAST_SEQ} + row_number() over (partition by notifiers.id order by event.key),
          event.value ->> 0, event.value ->> 3, event.value -> 4, ${now}
        from notifiers cross join ${chunk} as event
        where disabled_at is null and instr(events, event.value -> 1)
          and substr(event.value ->> 2, 1, length(prefix)) = prefix and substr(event.value ->> 3, 1, length(reach)) = reach`,
    ),
    sql`
      update notifiers set last_seq = ${LAST_SEQ}, done_seq = done_seq + ${overflow}, dropped = dropped + ${overflow}
      where last_seq < ${LAST_SEQ}`,
    forgetOldDeliveries(),
  ];
}

export function forgetOldDeliveries(): SQL {
  return sql`
    delete from deliveries where (notifier, seq) in (
      select old.notifier, old.seq from notifiers cross join deliveries as old
      on old.notifier = notifiers.id and old.seq <= done_seq - ${LIMITS.keptDeliveries})`;
}

/** The first deliveries in each of these notifiers' outboxes, in order. */
export async function readOutboxes(db: Database, wanted: readonly [notifier: string, count: number][]) {
  // A backup that was made while they were sent may lack the first few.
  const first = sql`(select min(seq) from deliveries where notifier = notifiers.id and seq > done_seq)`;
  const areFirst = sql`(${table.notifier}, ${table.seq}) in (
    select next.notifier, next.seq from ${jsonRows(wanted)} as wanted
    cross join notifiers on notifiers.id = wanted.value ->> 0
    cross join deliveries as next
      on next.notifier = notifiers.id and next.seq > done_seq and next.seq < ${first} + (wanted.value ->> 1))`;
  const rows = await db.run((orm) => orm.select().from(table).where(areFirst).orderBy(table.notifier, table.seq));
  return Map.groupBy(rows, (row) => row.notifier);
}

/** Newest first, of those about what `access` reaches. */
export async function listDeliveries(
  { db, meter }: Store,
  access: Access,
  notifier: Notifier,
  page: { before: number | null; limit: number },
): Promise<(Delivery & { status: DeliveryStatus })[]> {
  const matches = and(
    eq(table.notifier, notifier.id),
    lt(table.seq, page.before ?? notifier.lastSeq + 1),
    startsWith(table.scope, access.prefix),
  );
  meter.charge("query");
  const rows = await db.run((orm) =>
    orm.select().from(table).where(matches).orderBy(desc(table.seq)).limit(page.limit),
  );
  meter.charge("row", 2 * rows.length);
  return rows.map((row) => ({ ...row, status: deliveryStatus(row, row.seq > notifier.doneSeq) }));
}
