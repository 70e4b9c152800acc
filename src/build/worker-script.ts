import { bundle } from "./bundle.js";

/** The Worker as one script, for a local server. Wrangler makes its own for Cloudflare. */
export function workerScript(): Promise<string> {
  return bundle(new URL("../worker.ts", import.meta.url), {
    conditions: ["workerd", "worker", "browser"],
    define: { "process.env.NODE_ENV": '"production"' },
    external: ["node:*"],
  });
}
