import { HOUR_MS, MINUTE_MS, SECOND_MS } from "../units.ts";

/** How an attempt went. Nothing else of a receiver's answer is kept. */
export type DeliveryOutcome = "ACCEPTED" | "REFUSED" | "REDIRECTED" | "GONE" | "UNREACHABLE" | "TIMED_OUT";

export type DeliveryStatus = "WAITING" | "DELIVERED" | "FAILED" | "DROPPED";

export interface Attempts {
  attempts: number;
  lastOutcome: DeliveryOutcome | null;
}

export const DELIVERY_TIMEOUT_MS = 15 * SECOND_MS;
/** Cloudflare makes up an answer from 520 to 530 for a host that it cannot reach, and so does a local server. */
export const UNREACHABLE_STATUS = 523;

/** The schedule of Standard Webhooks. */
const RETRY_DELAYS_MS = [5 * SECOND_MS, 5 * MINUTE_MS, ...[0.5, 2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR_MS)];

export function outcomeOf(status: number): DeliveryOutcome {
  if (status >= 200 && status < 300) return "ACCEPTED";
  if (status >= 300 && status < 400) return "REDIRECTED";
  if (status >= 520 && status <= 530) return "UNREACHABLE";
  return status === 410 ? "GONE" : "REFUSED";
}

/** The wait before the next attempt; undefined if there is to be none. */
export function retryDelayMs({ attempts, lastOutcome }: Attempts): number | undefined {
  return lastOutcome === "ACCEPTED" || lastOutcome === "GONE" ? undefined : RETRY_DELAYS_MS[attempts - 1];
}

/** A delivery that has left the outbox with attempts to spare was dropped. */
export function deliveryStatus(delivery: Attempts, isInOutbox: boolean): DeliveryStatus {
  if (delivery.lastOutcome === "ACCEPTED") return "DELIVERED";
  if (isInOutbox) return "WAITING";
  return delivery.attempts > 0 && retryDelayMs(delivery) === undefined ? "FAILED" : "DROPPED";
}
