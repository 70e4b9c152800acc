import { readdirSync } from "node:fs";
import { join } from "node:path";
import { cloudflareTest, readD1Migrations } from "@cloudflare/vitest-plugin";
import { defineConfig } from "vitest/config";

const root = join(import.meta.dirname, "..");

// Nothing may reach for the network.
process.env.WRANGLER_SEND_METRICS = "false";
process.env.CLOUDFLARE_CF_FETCH_ENABLED = "false";

export default defineConfig({
  root,
  plugins: [
    cloudflareTest({
      wrangler: { configPath: join(root, "wrangler.toml") },
      miniflare: {
        d1Databases: readdirSync(join(root, "test/fixtures")).map((format) => `FIXTURE_${format}`),
        assets: { directory: join(root, "schema") },
        bindings: {
          ADMIN_TOKEN: "test-admin-token",
          LOG_LEVEL: "warn",
          SHARDS: process.env.SHARDS ?? "",
          MODEL_OPERATIONS: process.env.MODEL_OPERATIONS ?? "600",
          MODEL_SEED: process.env.MODEL_SEED ?? "137",
          MIGRATIONS: await readD1Migrations(join(root, "migrations")),
        },
      },
    }),
  ],
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/system/**"],
    setupFiles: ["test/support/setup.ts"],
    // Starting a Worker and loading the source for each file would double the time.
    isolate: false,
    testTimeout: 120_000,
    silent: "passed-only",
  },
});
