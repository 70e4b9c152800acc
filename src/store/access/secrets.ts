import { createCipheriv, createDecipheriv, createHash, createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { badInput } from "../../core/refusal.ts";

const SECRET_PREFIX = "whsec_";
const [IV_BYTES, TAG_BYTES] = [12, 16];

/** Tokens are long and random, so a fast hash without salt is enough. */
export function hashToken(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

/** In constant time. */
export function sameHash(a: string, b: string): boolean {
  const [left, right] = [Buffer.from(a), Buffer.from(b)];
  return left.length === right.length && timingSafeEqual(left, right);
}

export function newSigningSecret(): string {
  return SECRET_PREFIX + randomBytes(32).toString("base64");
}

function signingKeyOf(secret: string): Buffer {
  return Buffer.from(secret.slice(SECRET_PREFIX.length), "base64");
}

/** The value of a webhook-signature header, as Standard Webhooks define it. */
export function signatureOf(secret: string, id: string, timestamp: string, body: Iterable<Uint8Array>): string {
  const hmac = createHmac("sha256", signingKeyOf(secret)).update(`${id}.${timestamp}.`);
  for (const chunk of body) hmac.update(chunk);
  return `v1,${hmac.digest("base64")}`;
}

/** Standard Webhooks asks for 24 to 64 bytes. The message does not quote a secret. */
export function checkSigningSecret(secret: string, field = "signingSecret"): string {
  const bytes = /^whsec_[A-Za-z0-9+/]+={0,2}$/.test(secret) ? signingKeyOf(secret).length : 0;
  if (bytes >= 24 && bytes <= 64) return secret;
  throw badInput(field, `it must be ${SECRET_PREFIX} and then 24 to 64 bytes in base64.`);
}

/** A signing secret cannot be hashed, so it is encrypted under the token that comes with each request. */
export function seal(secret: string, token: string): string {
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv("aes-256-gcm", sealingKey(token), iv);
  const sealed = Buffer.concat([cipher.update(Buffer.from(secret)), cipher.final()]);
  return Buffer.concat([iv, cipher.getAuthTag(), sealed]).toString("base64");
}

export function unseal(sealed: string, token: string): string {
  const bytes = Buffer.from(sealed, "base64");
  const decipher = createDecipheriv("aes-256-gcm", sealingKey(token), bytes.subarray(0, IV_BYTES));
  decipher.setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
  return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString();
}

function sealingKey(token: string): Buffer {
  return createHmac("sha256", token).update("signing secret").digest();
}
