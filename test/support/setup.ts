import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import fc from "fast-check";
import { expect } from "vitest";
import { emptyTables } from "./tables.ts";

await applyD1Migrations(env.DB, env.MIGRATIONS);

// Files share a Worker, and each starts with empty tables.
await emptyTables();

fc.configureGlobal({ seed: 137, numRuns: 200 });

expect.extend({
  /** Agrees to this many significant digits. */
  toHaveDigits(received, expected, digits = 9) {
    const pass = typeof received === "number" && Math.abs(received - expected) <= Math.abs(expected) * 10 ** -digits;
    return { pass, message: () => `expected ${received} to agree with ${expected} to ${digits} digits` };
  },
});
