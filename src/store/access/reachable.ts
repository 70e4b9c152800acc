import type { Access } from "../../core/access/access.ts";
import { requireReach, requireScope } from "../../core/access/reach.ts";
import type { Maybe } from "../../core/checks.ts";
import { normaliseKey } from "../../core/key.ts";
import { badInput, type FieldPath, quote, Refusal } from "../../core/refusal.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import type { SubjectAddress, SubjectKind } from "../../core/terms/subject.ts";
import type { Store } from "../store.ts";
import { findPortions } from "../terms/portions.ts";
import { findServices } from "../terms/services.ts";

export interface SubjectOf {
  portion: Portion;
  service: Service;
}

export type SubjectChoice = Partial<Record<SubjectKind, Maybe<string>>>;

/** Those of the portions or services that exist. It refuses if `access` does not reach every one. */
export async function findReachable<Kind extends SubjectKind>(
  store: Store,
  access: Access,
  kind: Kind,
  keys: readonly string[],
): Promise<Map<string, SubjectOf[Kind]>> {
  for (const key of keys) requireReach(access, key);
  if (keys.length === 0) return new Map();
  const found: Map<string, Portion | Service> = await (kind === "portion" ? findPortions : findServices)(store, keys);
  for (const subject of found.values()) requireScope(access, subject);
  return found as Map<string, SubjectOf[Kind]>;
}

export async function requireReachable<Kind extends SubjectKind>(
  store: Store,
  access: Access,
  { kind, key }: { kind: Kind; key: string },
  field: FieldPath = [],
): Promise<SubjectOf[Kind]> {
  const subject = (await findReachable(store, access, kind, [key])).get(key);
  if (subject) return subject;
  throw noSuchSubject({ kind, key }, field);
}

export function noSuchSubject({ kind, key }: SubjectAddress, field: FieldPath): Refusal {
  return new Refusal("NOT_FOUND", `there is no ${kind} ${quote(key)}.`, field);
}

/** The one of `portion` and `service` that is given, if either is. */
export function readSubjectChoice({ portion, service }: SubjectChoice): SubjectAddress | null {
  if (portion != null && service != null) throw badInput("service", "give either a portion or a service, not both.");
  if (portion != null) return { kind: "portion", key: normaliseKey("portion", portion) };
  return service == null ? null : { kind: "service", key: normaliseKey("service", service) };
}
