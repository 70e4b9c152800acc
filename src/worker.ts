import { app } from "./app.ts";
import { HOUSEKEEPING } from "./core/access/access.ts";
import { LIMITS } from "./core/limits.ts";
import { WorkMeter } from "./core/work-meter.ts";
import type { Bindings } from "./http/env.ts";
import { allowsPrivateNotifiers } from "./http/env.ts";
import { Log } from "./http/log.ts";
import { openDatabase, shardSettings } from "./http/open-store.ts";
import { tick } from "./store/tick.ts";

export { Shard } from "./store/evidence/homes/shard.ts";

export default {
  fetch: app.fetch,
  async scheduled({ scheduledTime }, env) {
    const log = new Log(crypto.randomUUID(), env.LOG_LEVEL);
    const store = {
      db: openDatabase(env.DB, log),
      shards: shardSettings(env),
      now: scheduledTime,
      actor: HOUSEKEEPING,
      meter: new WorkMeter(LIMITS.workWithKey),
      allowsPrivateNotifiers: allowsPrivateNotifiers(env),
      later() {},
    };
    await tick(store, (error) => log.fault(error));
  },
} satisfies ExportedHandler<Bindings>;
