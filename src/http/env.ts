import type { Caller } from "../core/access/access.ts";
import type { Shard } from "../store/evidence/homes/shard.ts";
import type { Store } from "../store/store.ts";
import type { Log } from "./log.ts";

export interface Bindings {
  DB: D1Database;
  SHARD?: DurableObjectNamespace<Shard>;
  /** Over how many shards a new year's evidence is spread. Without it, D1 holds everything. */
  SHARDS?: string | number;
  ASSETS: Fetcher;
  /** For requests without a valid key. Without it, they are not limited. */
  RATE_LIMITER?: RateLimit;
  /** Without it, the calculators work and everything stored is refused. */
  ADMIN_TOKEN?: string;
  /** "warn" leaves out the line for each request that went well. */
  LOG_LEVEL?: string;
  /** A local server sets it to "true" for --allow-private-notifiers. */
  ALLOW_PRIVATE_NOTIFIERS?: string;
}

export function allowsPrivateNotifiers(env: Bindings): boolean {
  return env.ALLOW_PRIVATE_NOTIFIERS === "true";
}

export interface AppEnv {
  Bindings: Bindings;
  Variables: { log: Log; store: Store; caller: Caller };
}
