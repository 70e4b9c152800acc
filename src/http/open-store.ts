import type { Caller } from "../core/access/access.ts";
import { actorOf, HOUSEKEEPING } from "../core/access/access.ts";
import { LIMITS } from "../core/limits.ts";
import { Refusal } from "../core/refusal.ts";
import { WorkMeter } from "../core/work-meter.ts";
import { Database, d1Driver } from "../store/database.ts";
import type { ShardStub } from "../store/evidence/homes/tasks.ts";
import type { ShardSettings, Store } from "../store/store.ts";
import type { Bindings } from "./env.ts";
import { allowsPrivateNotifiers } from "./env.ts";
import type { Log } from "./log.ts";

export function openDatabase(d1: D1Database, log: Log): Database {
  return new Database(d1Driver(d1), (fault) => log.warn("database", { fault }));
}

/** A wrong setting or a missing binding is refused, since going on without shards would hide their evidence. */
export function shardSettings({ SHARD, SHARDS = "" }: Bindings): ShardSettings {
  const count = SHARDS === "" ? null : Number(SHARDS);
  if (count !== null && !(Number.isInteger(count) && count >= 1 && count <= LIMITS.shards)) {
    throw new Refusal("SERVICE_UNAVAILABLE", `The setting SHARDS must be a whole number from 1 to ${LIMITS.shards}.`);
  }
  return {
    count,
    stubOf(name) {
      if (SHARD) return SHARD.getByName(name) as unknown as ShardStub;
      throw new Refusal("SERVICE_UNAVAILABLE", "Evidence is kept in shards, but the Worker lacks the binding SHARD.");
    },
  };
}

/** Only a request's first housekeeping task runs, which keeps it within D1's limit on queries. */
export function openStore(
  db: Database,
  env: Bindings,
  caller: Caller,
  log: Log,
  waitUntil: (task: Promise<void>) => void,
): Store {
  let busy = false;
  return {
    db,
    shards: shardSettings(env),
    allowsPrivateNotifiers: allowsPrivateNotifiers(env),
    now: Date.now(),
    actor: caller instanceof Refusal ? HOUSEKEEPING : actorOf(caller),
    meter: new WorkMeter(caller instanceof Refusal ? LIMITS.workWithoutKey : LIMITS.workWithKey),
    later(task) {
      if (!busy) waitUntil(task().catch((error) => log.fault(error)));
      busy = true;
    },
  };
}
