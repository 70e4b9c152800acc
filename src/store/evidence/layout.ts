import { sql } from "drizzle-orm";
import type { Database } from "../database.ts";
import type { Store } from "../store.ts";

/** What a request must know before it reads evidence. */
export interface Layout {
  hasPending: boolean;
}

const byRequest = new WeakMap<Database, Promise<Layout>>();

/** It is read once for each request. */
export function readLayout({ db }: Store): Promise<Layout> {
  const layout =
    byRequest.get(db) ??
    db.rows(sql`select 1 from pending_actions limit 1`).then((rows) => ({ hasPending: rows.length > 0 }));
  byRequest.set(db, layout);
  return layout;
}

/** For after the request has changed it. */
export function forgetLayout({ db }: Store): void {
  byRequest.delete(db);
}
