import { bundle } from "./bundle.js";

/** The Worker as one script, for a local server. Wrangler makes its own for Cloudflare. */
export function workerScript(entry = new URL("../worker.ts", import.meta.url)): Promise<string> {
  return bundle(entry, {
    conditions: ["workerd", "worker", "browser"],
    define: { "process.env.NODE_ENV": '"production"' },
    external: ["node:*", "cloudflare:*"],
  });
}
