import { quote, Refusal } from "../refusal.ts";

export type Role = "ADMIN" | "READ" | "INGEST";

/** Which key did something. The admin token has no id. */
export interface Actor {
  keyId: string | null;
  name: string;
}

/** What the holder of a valid key may do. An empty prefix confines nothing. */
export interface Access extends Actor {
  role: Role;
  prefix: string;
  /** Set if its webhooks must be signed. */
  signingSecret?: string;
}

/** A request either has access or a reason why not, which is told only when stored data is asked for. */
export type Caller = Access | Refusal;

export const ADMIN_TOKEN_ACCESS: Access = { keyId: null, name: "admin token", role: "ADMIN", prefix: "" };

export function requireRole(caller: Caller, role: Role): Access {
  if (caller instanceof Refusal) throw caller;
  if (caller.role === role || caller.role === "ADMIN") return caller;
  const allowed = role === "ADMIN" ? role : `${role} or ADMIN`;
  throw new Refusal("FORBIDDEN", `This needs a key with the role ${allowed}; this key has ${caller.role}.`);
}

export function reaches(access: Access, key: string): boolean {
  return key.startsWith(access.prefix);
}

export function requireReach(access: Access, key: string): string {
  if (reaches(access, key)) return key;
  throw new Refusal(
    "FORBIDDEN",
    `This key is confined to the prefix ${quote(access.prefix)}, which ${quote(key)} lacks.`,
  );
}

/** The prefix that a listing must use to honour both the request and the key. */
export function narrowPrefix(access: Access, wanted: string): string {
  return access.prefix.startsWith(wanted) ? access.prefix : requireReach(access, wanted);
}

export function actorOf({ keyId, name }: Actor): Actor {
  return { keyId, name };
}

/** For a service or an issued report, which may name portions that its own key does not suggest. */
export function requireScope<T extends { scope: string }>(access: Access, thing: T): T {
  if (reaches(access, thing.scope)) return thing;
  throw new Refusal("FORBIDDEN", `That involves portions beyond this key's prefix, ${quote(access.prefix)}.`);
}
