import { app } from "./app.ts";
import type { Bindings } from "./http/env.ts";
import { Log } from "./http/log.ts";
import { openDatabase } from "./http/open-store.ts";
import { compactRecentDays } from "./store/evidence/blocks/compaction.ts";

export default {
  fetch: app.fetch,
  async scheduled({ scheduledTime }, env) {
    await compactRecentDays(openDatabase(env.DB, new Log(crypto.randomUUID(), env.LOG_LEVEL)), scheduledTime);
  },
} satisfies ExportedHandler<Bindings>;
