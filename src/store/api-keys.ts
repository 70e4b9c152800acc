import { and, eq, gt, sql } from "drizzle-orm";
import type { Access, Role } from "../core/access.ts";
import { type Database, startsWith } from "./database.ts";
import { newId, randomHex } from "./ids.ts";
import type { PageRequest } from "./paging.ts";
import { hashToken, sameHash, seal, unseal } from "./secrets.ts";
import type { Store } from "./store.ts";
import { apiKeys } from "./tables.ts";

export type ApiKey = typeof apiKeys.$inferSelect;

export interface KeySettings {
  name: string;
  role: Role;
  prefix: string;
  signingSecret: string | null;
}

/** The id in a token finds its row, so that the secret part is never looked up, only compared. */
const TOKEN = /^nl_([0-9a-f]{24})_[0-9a-f]{48}$/;

export async function createApiKey({ db, now }: Store, { signingSecret, ...settings }: KeySettings) {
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
  await db.run((orm) => orm.insert(apiKeys).values(apiKey).onConflictDoNothing());
  return { apiKey, token, signingSecret };
}

export async function findApiKey(db: Database, id: string): Promise<ApiKey | undefined> {
  return (await db.run((orm) => orm.select().from(apiKeys).where(eq(apiKeys.id, id))))[0];
}

/** What a token may do; null if it is unknown or revoked. */
export async function verifyToken(db: Database, token: string): Promise<Access | null> {
  const id = TOKEN.exec(token)?.[1];
  const apiKey = id && (await findApiKey(db, id));
  if (!apiKey || !sameHash(apiKey.tokenHash, hashToken(token)) || apiKey.revokedAt !== null) return null;
  const sealed = apiKey.sealedSigningSecret;
  return sealed ? { ...accessOf(apiKey), signingSecret: unseal(sealed, token) } : accessOf(apiKey);
}

export function accessOf({ id, name, role, prefix }: ApiKey): Access {
  return { keyId: id, name, role, prefix };
}

export function listApiKeys({ db }: Store, prefix: string, page: PageRequest): Promise<ApiKey[]> {
  const matches = and(startsWith(apiKeys.prefix, prefix), gt(apiKeys.id, page.after));
  return db.run((orm) => orm.select().from(apiKeys).where(matches).orderBy(apiKeys.id).limit(page.limit));
}

/** Revoking again keeps the first time. */
export async function revokeApiKey({ db, now }: Store, id: string): Promise<ApiKey | undefined> {
  const revokedAt = sql`coalesce(${apiKeys.revokedAt}, ${now})`;
  return (await db.run((orm) => orm.update(apiKeys).set({ revokedAt }).where(eq(apiKeys.id, id)).returning()))[0];
}
