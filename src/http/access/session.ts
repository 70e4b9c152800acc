import { createHmac } from "node:crypto";
import { DAY_MS } from "../../core/units.ts";
import { sameHash } from "../../store/access/secrets.ts";

// A ticket names a key and an expiry, signed with the admin token. It stands in for the key in a browser, so that no
// cookie or link holds a token, and it ends with the key.

export const SESSION_MS = 7 * DAY_MS;
const ADMIN = "admin";

function signatureOf(claim: string, adminToken: string): string {
  return createHmac("sha256", adminToken).update(`session ${claim}`).digest("base64url");
}

/** `keyId` is null for the admin token. */
export function issueTicket(keyId: string | null, adminToken: string, now: number): string {
  const claim = `${keyId ?? ADMIN}.${(now + SESSION_MS).toString(36)}`;
  return `${claim}.${signatureOf(claim, adminToken)}`;
}

export function readTicket(ticket: string, adminToken: string, now: number): { keyId: string | null } | null {
  const [holder = "", expiry = "", signature = ""] = ticket.split(".");
  const valid =
    sameHash(signature, signatureOf(`${holder}.${expiry}`, adminToken)) && Number.parseInt(expiry, 36) > now;
  return valid ? { keyId: holder === ADMIN ? null : holder } : null;
}
