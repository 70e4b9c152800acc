import { sql } from "drizzle-orm";
import pLimit, { type LimitFunction } from "p-limit";
import type { DeliveryOutcome } from "../../core/events/delivery.ts";
import { DELIVERY_TIMEOUT_MS, retryDelayMs } from "../../core/events/delivery.ts";
import type { NotifierFormat } from "../../core/events/notifier.ts";
import { SECOND_MS } from "../../core/units.ts";
import { randomHex } from "../ids.ts";
import { jsonRows } from "../sql.ts";
import type { Store } from "../store.ts";
import { notifiers } from "../tables.ts";
import type { Notifier } from "./notifiers.ts";
import { disableNotifier } from "./notifiers.ts";
import type { Delivery } from "./outbox.ts";
import { forgetOldDeliveries, readOutboxes } from "./outbox.ts";
import { post } from "./post.ts";

/** A Worker may make 1,000 subrequests. The notifiers of one tick share these equally. */
const PER_TICK = { notifiers: 50, posts: 500 };
/** No post starts after this, so that the last is over before the lease, and the lease before the next minute's tick. */
const TURN_MS = 30 * SECOND_MS;
const LEASE_MS = TURN_MS + DELIVERY_TIMEOUT_MS + 10 * SECOND_MS;
/** A Worker has six connections at a time. Receivers that have failed get their own, and so delay no other. */
const CONNECTIONS = { firstAttempts: 4, retries: 2 };
/** A host that goes dark with many notifiers leaves a connection for the others. */
const CONNECTIONS_PER_HOST = CONNECTIONS.firstAttempts - 1;

const PACE: Record<NotifierFormat, { eventsPerPost: number; pauseMs: number }> = {
  STANDARD: { eventsPerPost: 1, pauseMs: 0 },
  SLACK: { eventsPerPost: 20, pauseMs: SECOND_MS },
};

/** Posts the deliveries in one request, unless the turn is over by the time that a connection is free. */
type Send = (notifier: Notifier, deliveries: [Delivery, ...Delivery[]]) => Promise<DeliveryOutcome | null>;

/**
 * Sends what is due, in order for each notifier and side by side for all. A lease keeps other ticks from the same
 * notifier. Progress is stored at the end of a turn, so one that is cut off is repeated with the same ids.
 */
export async function deliverDue(store: Store): Promise<void> {
  const { db } = store;
  const [lease, turnEnd] = [randomHex(8), Date.now() + TURN_MS];
  const leased = await takeLeases(store, lease);
  if (leased.length === 0) return;
  const posts = Math.floor(PER_TICK.posts / leased.length);
  const outboxes = await readOutboxes(
    db,
    leased.map(({ id, format }) => {
      const { eventsPerPost, pauseMs } = PACE[format];
      return [id, eventsPerPost * Math.min(posts, TURN_MS / pauseMs)];
    }),
  );
  const [firstAttempts, retries] = [pLimit(CONNECTIONS.firstAttempts), pLimit(CONNECTIONS.retries)];
  const hosts = new Map(leased.map(({ url }) => [new URL(url).host, pLimit(CONNECTIONS_PER_HOST)]));
  const send: Send = (notifier, deliveries) => {
    const attempt = () => {
      const messages = deliveries.map(({ message }) => message);
      return Date.now() < turnEnd ? post(store, notifier, deliveries[0].webhookId, messages) : null;
    };
    const ofHost = hosts.get(new URL(notifier.url).host) as LimitFunction;
    return deliveries[0].attempts === 0 ? ofHost(() => firstAttempts(attempt)) : retries(attempt);
  };
  const turns = await Promise.allSettled(
    leased.map((each) => takeTurn(store, each, outboxes.get(each.id) ?? [], send)),
  );
  for (const turn of turns) if (turn.status === "rejected") throw turn.reason;
}

/** A tick may start late, and its turns take time. */
function clockOf({ now }: Store): number {
  return Math.max(now, Date.now());
}

/** The notifiers that have waited longest, now leased. Those that have the lease already are from a lost answer. */
function takeLeases(store: Store, lease: string): Promise<Notifier[]> {
  const now = clockOf(store);
  const areDue = sql`id in (
    select id from notifiers where done_seq < last_seq and (due_at <= ${now} or lease = ${lease})
    order by lease is ${lease} desc, due_at limit ${PER_TICK.notifiers})`;
  return store.db.run((orm) =>
    orm
      .update(notifiers)
      .set({ lease, dueAt: now + LEASE_MS })
      .where(areDue)
      .returning(),
  );
}

/** Sends from the front of the outbox up to the first failure, and then gives the lease back. */
async function takeTurn(store: Store, notifier: Notifier, outbox: Delivery[], send: Send): Promise<void> {
  const { eventsPerPost, pauseMs } = PACE[notifier.format];
  const tried: Delivery[] = [];
  let [doneSeq, waitMs] = [notifier.doneSeq, pauseMs];
  while (outbox.length > 0) {
    if (tried.length > 0 && pauseMs > 0) await new Promise((resolve) => setTimeout(resolve, pauseMs));
    const deliveries = outbox.splice(0, eventsPerPost) as [Delivery, ...Delivery[]];
    const lastOutcome = await send(notifier, deliveries);
    if (!lastOutcome) break;
    const attempt = { attempts: deliveries[0].attempts + 1, lastOutcome, lastAttemptAt: clockOf(store) };
    tried.push(...deliveries.map((delivery) => ({ ...delivery, ...attempt })));
    const retryMs = retryDelayMs(attempt);
    if (retryMs === undefined) doneSeq = deliveries[0].seq + deliveries.length - 1;
    else waitMs = retryMs;
    if (lastOutcome !== "ACCEPTED") break;
  }

  const attempts = jsonRows(tried.map((each) => [each.seq, each.attempts, each.lastAttemptAt, each.lastOutcome]));
  await store.db.batch([
    sql`
      with tried as materialized (select value ->> 0 as seq, value from ${attempts})
      update deliveries set (attempts, last_attempt_at, last_outcome) =
        (select value ->> 1, value ->> 2, value ->> 3 from tried where tried.seq = deliveries.seq)
      where notifier = ${notifier.id} and seq in (select seq from tried)`,
    sql`
      update notifiers set done_seq = max(done_seq, ${doneSeq}), due_at = ${clockOf(store) + waitMs}, lease = null
      where id = ${notifier.id} and lease = ${notifier.lease}`,
    ...(tried.at(-1)?.lastOutcome === "GONE" ? disableNotifier(store, notifier) : [forgetOldDeliveries()]),
  ]);
}
