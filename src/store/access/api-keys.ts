import { and, eq, gt, isNull, sql } from "drizzle-orm";
import type { Access, Role } from "../../core/access/access.ts";
import type { NewChange } from "../../core/events/change.ts";
import { encodeId } from "../../core/public-ids.ts";
import type { Database } from "../database.ts";
import { logChanges } from "../events/changes.ts";
import { newId, randomHex } from "../ids.ts";
import type { PageRequest } from "../paging.ts";
import { startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { apiKeys } from "../tables.ts";
import { hashToken, sameHash, seal, unseal } from "./secrets.ts";

export type ApiKey = typeof apiKeys.$inferSelect;

export interface KeySettings {
  name: string;
  role: Role;
  prefix: string;
  signingSecret: string | null;
}

/** The id in a token finds its row, so that the secret part is never looked up, only compared. */
const TOKEN = /^nl_([0-9a-f]{24})_[0-9a-f]{48}$/;

/** Looking up a busy probe's key took as long as storing its sample. So another isolate learns of a revocation late. */
const REMEMBERED = { ms: 1000, keys: 1000 };
const recentlyVerified = new Map<string, { hash: string; access: Access; until: number }>();
let revocations = 0;

export async function createApiKey(store: Store, { signingSecret, ...settings }: KeySettings) {
  const { db, now } = store;
  const id = newId(now);
  const token = `nl_${id}_${randomHex(24)}`;
  const apiKey: ApiKey = {
    ...settings,
    id,
    tokenHash: hashToken(token),
    sealedSigningSecret: signingSecret && seal(signingSecret, token),
    createdAt: now,
    revokedAt: null,
  };
  await db.batch([
    db.orm.insert(apiKeys).values(apiKey).onConflictDoNothing(),
    ...logChanges(store, [keyChange(apiKey, "created")]),
  ]);
  return { apiKey, token, signingSecret };
}

export async function findApiKey(db: Database, id: string): Promise<ApiKey | undefined> {
  return (await db.run((orm) => orm.select().from(apiKeys).where(eq(apiKeys.id, id))))[0];
}

/** What a token may do; null if it is unknown or revoked. */
export async function verifyToken(db: Database, token: string, hash: string): Promise<Access | null> {
  const id = TOKEN.exec(token)?.[1];
  if (!id) return null;
  const recent = recentlyVerified.get(id);
  if (recent && Date.now() < recent.until && sameHash(recent.hash, hash)) return recent.access;
  const revocationsBefore = revocations;
  // Every request with a key asks this, so it spares Drizzle's builder and the columns that it does not need.
  const [apiKey] = await db.rows<
    Pick<ApiKey, "name" | "role" | "prefix" | "tokenHash"> & { sealed: string | null }
  >(sql`
    select name, role, prefix, token_hash as tokenHash, sealed_signing_secret as sealed from api_keys
    where id = ${id} and revoked_at is null`);
  if (!apiKey || !sameHash(apiKey.tokenHash, hash)) return null;
  const access = accessOf({ ...apiKey, id });
  if (apiKey.sealed) access.signingSecret = unseal(apiKey.sealed, token);
  if (recentlyVerified.size === REMEMBERED.keys) recentlyVerified.clear();
  if (access.role === "INGEST" && revocations === revocationsBefore) {
    recentlyVerified.set(id, { hash, access, until: Date.now() + REMEMBERED.ms });
  }
  return access;
}

export function accessOf({ id, name, role, prefix }: Pick<ApiKey, "id" | "name" | "role" | "prefix">): Access {
  return { keyId: id, name, role, prefix };
}

export function listApiKeys({ db }: Store, prefix: string, page: PageRequest): Promise<ApiKey[]> {
  const matches = and(startsWith(apiKeys.prefix, prefix), gt(apiKeys.id, page.after));
  return db.run((orm) => orm.select().from(apiKeys).where(matches).orderBy(apiKeys.id).limit(page.limit));
}

/** Revoking again keeps the first time. */
export async function revokeApiKey(store: Store, apiKey: ApiKey): Promise<ApiKey | undefined> {
  const { db, now } = store;
  const isValid = and(eq(apiKeys.id, apiKey.id), isNull(apiKeys.revokedAt));
  await db.batch([
    ...logChanges(store, [keyChange(apiKey, "revoked")], sql`exists (select 1 from api_keys where ${isValid})`),
    db.orm.update(apiKeys).set({ revokedAt: now }).where(isValid),
  ]);
  revocations++;
  recentlyVerified.delete(apiKey.id);
  return findApiKey(db, apiKey.id);
}

function keyChange({ id, name, role, prefix, sealedSigningSecret }: ApiKey, what: "created" | "revoked"): NewChange {
  const shown = {
    apiKeyId: encodeId("ApiKey", id),
    name,
    role,
    portionPrefix: prefix,
    signed: sealedSigningSecret !== null,
  };
  const [before, after] = what === "created" ? [null, shown] : [shown, null];
  return { action: `apiKey.${what}`, subject: null, scope: prefix, bearing: null, before, after };
}
