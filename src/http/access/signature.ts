import { Refusal } from "../../core/refusal.ts";
import { SECOND_MS } from "../../core/units.ts";
import type { Body } from "../../ingest/containers/text.ts";
import { sameHash, signatureOf } from "../../store/access/secrets.ts";

const REPLAY_WINDOW_SECONDS = 300;

/** Standard Webhooks, over the bytes as they were sent. Gives the time of signing. */
export function verifySignature(secret: string, headers: Headers, body: Body, now: number): number {
  const [id, timestamp, signatures] = ["id", "timestamp", "signature"].map((name) => headers.get(`webhook-${name}`));
  if (!id || !timestamp || !signatures) {
    throw refusal("This key needs the headers webhook-id, webhook-timestamp and webhook-signature.");
  }
  const signedAt = Number(timestamp) * SECOND_MS;
  if (!/^\d+$/.test(timestamp) || Math.abs(now - signedAt) > REPLAY_WINDOW_SECONDS * SECOND_MS) {
    throw refusal(`webhook-timestamp must be seconds since 1970, within ${REPLAY_WINDOW_SECONDS} s of now.`);
  }
  const expected = signatureOf(secret, id, timestamp, body);
  if (signatures.split(" ").some((signature) => sameHash(signature, expected))) return signedAt;
  throw refusal("No signature in webhook-signature matches the body and this key's signing secret.");
}

function refusal(reason: string): Refusal {
  return new Refusal("UNAUTHENTICATED", reason);
}
