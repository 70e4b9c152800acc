import { and, gt } from "drizzle-orm";
import type { Portion } from "../core/monitoring/portion.ts";
import { isAmong, startsWith, storable } from "./database.ts";
import type { PageRequest } from "./paging.ts";
import type { Store } from "./store.ts";
import { portions } from "./tables.ts";

export function findPortions({ db }: Store, keys: readonly string[]): Promise<Portion[]> {
  return db.run((orm) => orm.select().from(portions).where(isAmong(portions.key, keys)));
}

export function listPortions({ db }: Store, filter: { prefix: string }, page: PageRequest): Promise<Portion[]> {
  const matches = and(startsWith(portions.key, filter.prefix), gt(portions.key, page.after));
  return db.run((orm) => orm.select().from(portions).where(matches).orderBy(portions.key).limit(page.limit));
}

export async function setPortion({ db, now }: Store, key: string, given: Partial<Portion>): Promise<Portion> {
  const changes = storable(given);
  const [portion] = await db.run((orm) =>
    orm
      .insert(portions)
      .values({ ...changes, key, createdAt: now })
      .onConflictDoUpdate({ target: portions.key, set: { ...changes, key } })
      .returning(),
  );
  return portion as Portion;
}
