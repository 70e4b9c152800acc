import { Refusal } from "../refusal.ts";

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

/** The caller's access, if it has the role. ADMIN has every role. */
export function requireRole(caller: Caller, role: Role): Access {
  if (caller instanceof Refusal) throw caller;
  if (caller.role === role || caller.role === "ADMIN") return caller;
  const allowed = role === "ADMIN" ? role : `${role} or ADMIN`;
  throw new Refusal("FORBIDDEN", `This needs a key with the role ${allowed}; this key has ${caller.role}.`);
}

export function actorOf({ keyId, name }: Actor): Actor {
  return { keyId, name };
}

/** What the server does by itself. */
export const HOUSEKEEPING: Actor = { keyId: null, name: "housekeeping" };
