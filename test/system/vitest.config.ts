import { join } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: join(import.meta.dirname, "../.."),
  test: { include: ["test/system/*.test.ts"], testTimeout: 240_000, hookTimeout: 120_000, fileParallelism: false },
});
