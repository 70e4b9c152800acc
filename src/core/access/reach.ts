// What a key that is confined to a prefix may reach. Every stored thing has a scope: what all the keys that it involves
// start with. A portion's is its key. A service's, and its issued reports', also covers its portions.

import { quote, Refusal } from "../refusal.ts";
import type { Access } from "./access.ts";

export interface Scoped {
  scope: string;
}

export function scopeOf(subject: { key: string } | Scoped): string {
  return "scope" in subject ? subject.scope : subject.key;
}

export function reaches(access: Access, scope: string): boolean {
  return scope.startsWith(access.prefix);
}

/** The key or prefix that the caller gave, if it is within reach. For a service, that is not yet enough. */
export function requireReach(access: Access, key: string): string {
  if (reaches(access, key)) return key;
  throw new Refusal(
    "FORBIDDEN",
    `This key is confined to the prefix ${quote(access.prefix)}, which ${quote(key)} lacks.`,
  );
}

/** The stored thing, if it is within reach. The refusal does not name what it involves. */
export function requireScope<Thing extends { key: string } | Scoped>(access: Access, thing: Thing): Thing {
  if (reaches(access, scopeOf(thing))) return thing;
  throw beyondReach(access);
}

/** An exclusion may be read if any of its targets is within reach, and changed only if all are. */
export function requireTargets(access: Access, targets: readonly Scoped[], purpose: "read" | "change"): void {
  const reached = targets.filter((target) => reaches(access, target.scope)).length;
  if (access.prefix && (reached === 0 || (purpose === "change" && reached < targets.length))) throw beyondReach(access);
}

/** The prefix that a listing must use to honour both the request and the key. */
export function narrowPrefix(access: Access, wanted: string): string {
  return access.prefix.startsWith(wanted) ? access.prefix : requireReach(access, wanted);
}

function beyondReach(access: Access): Refusal {
  return new Refusal("FORBIDDEN", `That reaches beyond this key's prefix, ${quote(access.prefix)}.`);
}
