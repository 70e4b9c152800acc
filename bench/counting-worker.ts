// The real Worker, with one more route: POST /tick-queries gives the D1 queries of the last tick.

import type { Bindings } from "../src/http/env.ts";
import worker from "../src/worker.ts";

let queries = 0;

export default {
  fetch(request, env, context) {
    return request.url.endsWith("/tick-queries") ? Response.json(queries) : worker.fetch(request, env, context);
  },
  scheduled(controller, env) {
    queries = 0;
    const prepare = (text: string) => {
      queries++;
      return env.DB.prepare(text);
    };
    const counting = { prepare, batch: (statements: D1PreparedStatement[]) => env.DB.batch(statements) };
    return worker.scheduled(controller, { ...env, DB: counting as D1Database });
  },
} satisfies ExportedHandler<Bindings>;
