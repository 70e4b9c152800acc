import { ADMIN_TOKEN_ACCESS, type Caller } from "../../core/access/access.ts";
import { Refusal } from "../../core/refusal.ts";
import { accessOf, findApiKey, verifyToken } from "../../store/access/api-keys.ts";
import { hashToken, sameHash } from "../../store/access/secrets.ts";
import type { Database } from "../../store/database.ts";
import { readTicket } from "./session.ts";

const NO_ADMIN_TOKEN = new Refusal(
  "UNAUTHENTICATED",
  "This server has no ADMIN_TOKEN secret, so it serves calculators only.",
);
const NO_KEY = new Refusal("UNAUTHENTICATED", "This needs a key. Send it in the header Authorization: Bearer KEY.");
const OLD_SESSION = new Refusal("UNAUTHENTICATED", "That sign-in has expired, or is for another server. Use a key.");
const WRONG_KEY = new Refusal("UNAUTHENTICATED", "The key is not valid, or has been revoked.");

let admin: { token: string; hash: string } | undefined;

/** A Bearer token, or the password of Basic, which is all that some senders can set. */
export function tokenOf(authorization: string | undefined): string | undefined {
  const [, scheme, credentials = ""] = /^(bearer|basic) +(.+)$/i.exec(authorization?.trim() ?? "") ?? [];
  if (scheme?.toLowerCase() !== "basic") return credentials || authorization;
  try {
    return new TextDecoder().decode(Uint8Array.fromBase64(credentials)).replace(/^[^:]*:/, "");
  } catch {
    return credentials;
  }
}

export async function authenticate(
  db: Database,
  adminToken: string | undefined,
  token: string | undefined,
): Promise<Caller> {
  if (!adminToken) return NO_ADMIN_TOKEN;
  if (!token) return NO_KEY;
  if (admin?.token !== adminToken) admin = { token: adminToken, hash: hashToken(adminToken) };
  const hash = hashToken(token);
  if (sameHash(hash, admin.hash)) return ADMIN_TOKEN_ACCESS;
  return (await verifyToken(db, token, hash)) ?? WRONG_KEY;
}

export async function resumeSession(db: Database, adminToken: string | undefined, ticket: string): Promise<Caller> {
  if (!adminToken) return NO_ADMIN_TOKEN;
  const holder = readTicket(ticket, adminToken, Date.now());
  if (!holder) return OLD_SESSION;
  if (holder.keyId === null) return ADMIN_TOKEN_ACCESS;
  const apiKey = await findApiKey(db, holder.keyId);
  return apiKey?.revokedAt === null ? accessOf(apiKey) : WRONG_KEY;
}
