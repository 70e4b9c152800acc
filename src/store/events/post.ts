import type { DeliveryOutcome } from "../../core/events/delivery.ts";
import { DELIVERY_TIMEOUT_MS, outcomeOf } from "../../core/events/delivery.ts";
import type { EventMessage } from "../../core/events/event.ts";
import { isPublicUrl } from "../../core/events/public-address.ts";
import { slackMessage } from "../../core/events/slack-message.ts";
import { SECOND_MS } from "../../core/units.ts";
import { VERSION } from "../../core/version.ts";
import { signatureOf } from "../access/secrets.ts";
import type { Store } from "../store.ts";
import type { Notifier } from "./notifiers.ts";

/** One attempt to deliver, signed as Standard Webhooks say. Only Slack takes several messages at once. */
export async function post(
  { allowsPrivateNotifiers }: Store,
  { url, format, signingSecret }: Notifier,
  webhookId: string,
  messages: readonly EventMessage[],
): Promise<DeliveryOutcome> {
  // The notifier may date from a start of the server that allowed it.
  if (!allowsPrivateNotifiers && !isPublicUrl(new URL(url))) return "UNREACHABLE";
  const body = Buffer.from(JSON.stringify(format === "SLACK" ? slackMessage(messages) : messages[0]));
  const timestamp = String(Math.floor(Date.now() / SECOND_MS));
  const headers = {
    "content-type": "application/json",
    "user-agent": `Nineline/${VERSION}`,
    "webhook-id": webhookId,
    "webhook-timestamp": timestamp,
    "webhook-signature": signatureOf(signingSecret, webhookId, timestamp, [body]),
  };
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), DELIVERY_TIMEOUT_MS);
  try {
    const answer = await fetch(url, { method: "POST", headers, body, redirect: "manual", signal: abort.signal });
    await answer.body?.cancel().catch(() => {});
    return outcomeOf(answer.status);
  } catch {
    return abort.signal.aborted ? "TIMED_OUT" : "UNREACHABLE";
  } finally {
    clearTimeout(timer);
  }
}
