import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import fc from "fast-check";
import { expect } from "vitest";

await applyD1Migrations(env.DB, env.MIGRATIONS);

// Files share a Worker, and each starts with empty tables.
const tables =
  "service_portions services portions blocks outage_reports exclusion_targets exclusions issued_reports api_keys wide_samples month_digests chores";
await env.DB.batch(tables.split(" ").map((table) => env.DB.prepare(`delete from ${table}`)));

fc.configureGlobal({ seed: 137, numRuns: 200 });

expect.extend({
  /** Agrees to this many significant digits. */
  toHaveDigits(received, expected, digits = 9) {
    const pass = typeof received === "number" && Math.abs(received - expected) <= Math.abs(expected) * 10 ** -digits;
    return { pass, message: () => `expected ${received} to agree with ${expected} to ${digits} digits` };
  },
});
