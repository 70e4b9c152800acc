import { and, eq, gt, isNull, type SQL, sql } from "drizzle-orm";
import type { Access } from "../../core/access/access.ts";
import { requireScope } from "../../core/access/reach.ts";
import type { NewChange } from "../../core/events/change.ts";
import type { DeliveryOutcome } from "../../core/events/delivery.ts";
import type { NotifierInput } from "../../core/events/notifier.ts";
import { readNotifier, receiverOf } from "../../core/events/notifier.ts";
import { LIMITS } from "../../core/limits.ts";
import { encodeId } from "../../core/public-ids.ts";
import { Refusal, within } from "../../core/refusal.ts";
import { formatTime } from "../../core/time/instants.ts";
import { newSigningSecret } from "../access/secrets.ts";
import { type Database, failIf } from "../database.ts";
import { newId } from "../ids.ts";
import type { PageRequest } from "../paging.ts";
import { startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { notifiers as table } from "../tables.ts";
import { logChanges } from "./changes.ts";
import { forgetOldDeliveries } from "./outbox.ts";
import { post } from "./post.ts";
import { catchUp } from "./watch.ts";

export type Notifier = typeof table.$inferSelect;

/** Makes a notifier that reaches no further than `access`. Refusals name the fields of the mutation's input. */
export async function createNotifier(store: Store, access: Access, input: NotifierInput): Promise<Notifier> {
  const { db, now } = store;
  const settings = within(["input"], () => readNotifier(input, access, store.allowsPrivateNotifiers));
  store.meter.charge("notifier");
  await catchUp(store, await listEnabledNotifiers(db), settings);
  const notifier: Notifier = {
    ...settings,
    ...{ doneSeq: 0, lastSeq: 0, dropped: 0, dueAt: 0, lease: null },
    id: newId(now),
    signingSecret: newSigningSecret(),
    createdAt: now,
    disabledAt: null,
  };
  const isStored = await db.attempt([
    failIf(sql`(select count(*) from notifiers where id <> ${notifier.id}) >= ${LIMITS.notifiers}`),
    ...logChanges(store, [notifierChange(notifier, "created")]),
    db.orm.insert(table).values(notifier).onConflictDoNothing(),
  ]);
  if (isStored) return notifier;
  throw new Refusal("CONFLICT", `There are ${LIMITS.notifiers} notifiers, which is the most. Delete one first.`);
}

/** The notifier, if it exists. It refuses if `access` does not reach it. */
export async function findNotifier({ db }: Store, access: Access, id: string): Promise<Notifier | undefined> {
  const [notifier] = await db.run((orm) => orm.select().from(table).where(eq(table.id, id)));
  if (notifier) requireScope(access, { scope: notifier.prefix });
  return notifier;
}

async function requireNotifier(store: Store, access: Access, id: string): Promise<Notifier> {
  const notifier = await findNotifier(store, access, id);
  if (notifier) return notifier;
  throw new Refusal("NOT_FOUND", "there is no such notifier.", ["id"]);
}

/** Oldest first. */
export function listNotifiers({ db }: Store, access: Access, page: PageRequest): Promise<Notifier[]> {
  const matches = and(startsWith(table.prefix, access.prefix), gt(table.id, page.after));
  return db.run((orm) => orm.select().from(table).where(matches).orderBy(table.id).limit(page.limit));
}

export function listEnabledNotifiers(db: Database): Promise<Notifier[]> {
  return db.run((orm) => orm.select().from(table).where(isNull(table.disabledAt)));
}

/** With its deliveries, sent or not. */
export async function deleteNotifier(store: Store, access: Access, id: string): Promise<void> {
  const notifier = await requireNotifier(store, access, id);
  await store.db.batch([
    ...logChanges(store, [notifierChange(notifier, "deleted")], sql`exists (select 1 from notifiers where id = ${id})`),
    sql`delete from notifiers where id = ${id}`,
    sql`delete from deliveries where notifier = ${id}`,
  ]);
}

/** Sends a test message at once, past the outbox. If it is accepted, the outbox no longer waits for its next retry. */
export async function testNotifier(store: Store, access: Access, id: string): Promise<DeliveryOutcome> {
  const { db, now } = store;
  const notifier = await requireNotifier(store, access, id);
  store.meter.charge("notifier");
  const data = { notifierId: encodeId("Notifier", id) };
  const outcome = await post(store, notifier, `msg_${newId(now)}`, [
    { type: "notifier.test", timestamp: formatTime(now), data },
  ]);
  if (outcome === "ACCEPTED") await db.rows(sql`update notifiers set due_at = 0 where id = ${id} and lease is null`);
  if (outcome === "GONE") await db.batch(disableNotifier(store, notifier));
  return outcome;
}

/** Statements that turn it off for good, and drop what waits. */
export function disableNotifier(store: Store, notifier: Notifier): SQL[] {
  const isEnabled = sql`id = ${notifier.id} and disabled_at is null`;
  return [
    ...logChanges(
      store,
      [notifierChange(notifier, "disabled")],
      sql`exists (select 1 from notifiers where ${isEnabled})`,
    ),
    sql`
      update notifiers set disabled_at = ${store.now}, dropped = dropped + last_seq - done_seq, done_seq = last_seq
      where ${isEnabled}`,
    forgetOldDeliveries(),
  ];
}

function notifierChange(notifier: Notifier, what: "created" | "disabled" | "deleted"): NewChange {
  const { id, format, events, prefix } = notifier;
  const shown = {
    notifierId: encodeId("Notifier", id),
    origin: receiverOf(notifier),
    format,
    events,
    keyPrefix: prefix,
  };
  const [before, after] = what === "created" ? [null, shown] : [shown, null];
  return { action: `notifier.${what}`, subject: null, scope: prefix, bearing: null, before, after };
}
