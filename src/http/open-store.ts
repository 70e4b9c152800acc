import type { Caller } from "../core/access/access.ts";
import { actorOf, HOUSEKEEPING } from "../core/access/access.ts";
import { LIMITS } from "../core/limits.ts";
import { Refusal } from "../core/refusal.ts";
import { WorkMeter } from "../core/work-meter.ts";
import { Database, d1Driver } from "../store/database.ts";
import type { Store } from "../store/store.ts";
import type { Log } from "./log.ts";

export function openDatabase(d1: D1Database, log: Log): Database {
  return new Database(d1Driver(d1), (fault) => log.warn("database", { fault }));
}

/** Only a request's first housekeeping task runs, which keeps it within D1's limit on queries. */
export function openStore(db: Database, caller: Caller, log: Log, waitUntil: (task: Promise<void>) => void): Store {
  let busy = false;
  return {
    db,
    now: Date.now(),
    actor: caller instanceof Refusal ? HOUSEKEEPING : actorOf(caller),
    meter: new WorkMeter(caller instanceof Refusal ? LIMITS.workWithoutKey : LIMITS.workWithKey),
    later(task) {
      if (!busy) waitUntil(task().catch((error) => log.fault(error)));
      busy = true;
    },
  };
}
