import type { ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";
import { basename, join } from "node:path";
import { playgroundPage } from "../build/playground-page.ts";
import { workerScript } from "../build/worker-script.ts";
import { migrate } from "./migrate.ts";
import type { Outgoing } from "./notifier-requests.ts";
import { relayRequest } from "./notifier-requests.ts";
import { COMPATIBILITY_DATE, ROOT } from "./settings.ts";
import { tether } from "./tether.js";

const HOST = "127.0.0.1";

// Left alone, workerd outlives a killed Node and keeps the port and the database. Miniflare does not give its process.
subscribe("child_process", (message) => {
  const { process: child } = message as { process: ChildProcess };
  child.once("spawn", () => {
    if (basename(child.spawnfile).includes("workerd")) tether(child);
  });
});

export interface LocalSettings {
  data: string;
  adminToken: string;
  /** Requests a minute without a valid key; 0 for any number. */
  rateLimit: number;
  /** Over how many shards a new year's evidence is spread; by default none. */
  shards?: number;
  /** Whether notifiers may have URLs that are not public https. */
  allowPrivateNotifiers?: boolean;
  /** Another Worker to run in the same way, for the benchmark to compare with. */
  script?: string;
}

export interface LocalServer {
  /** Miniflare's own address, which also serves its routes. It is not for clients. */
  url: string;
  /** A loopback port that leads to the Worker alone, and takes requests as a proxy does, by their whole URL. */
  workerPort: number;
  /** Does what the cron trigger does on Cloudflare, as of `time`. */
  tick(time?: number): Promise<void>;
  stop(): Promise<void>;
}

/** A running Worker on loopback, with its D1 in `data`. It starts only once the migrations are in. */
export async function startLocalServer({
  data,
  adminToken,
  rateLimit,
  shards,
  allowPrivateNotifiers = false,
  script,
}: LocalSettings): Promise<LocalServer> {
  // Loaded late, since the other commands would carry its memory for nothing.
  const { Miniflare, Response } = await import("miniflare");
  const worker = script ?? (await workerScript());
  const servePlayground = async () =>
    new Response(await playgroundPage(), {
      headers: { "Content-Type": "text/html; charset=utf-8" },
    });
  const relay = async (request: Outgoing) =>
    new Response(null, { status: await relayRequest(request, allowPrivateNotifiers) });
  const options = (contents: string, hasShards = false): ConstructorParameters<typeof Miniflare>[0] => ({
    host: HOST,
    port: 0,
    cf: false,
    logRequests: false,
    enableDevRegistry: false,
    resourcePersistencePath: data,
    workers: [
      {
        dev: {
          unsafeDirectSockets: [{ host: HOST, port: 0, proxy: true }],
          outboundService: { type: "fetcher", handler: relay },
        },
        config: {
          name: "nineline",
          compatibilityDate: COMPATIBILITY_DATE,
          manifest: { mainModule: "worker.js", modules: { "worker.js": { type: "esm", contents } } },
          ...(hasShards && { exports: { Shard: { type: "durable-object", storage: "sqlite" } } }),
          env: {
            ...(hasShards && { SHARD: { type: "durable-object", worker: "nineline", exportName: "Shard" } }),
            ...(shards && { SHARDS: { type: "text", value: String(shards) } }),
            ALLOW_PRIVATE_NOTIFIERS: { type: "text", value: String(allowPrivateNotifiers) },
            DB: { type: "d1", id: "nineline" },
            ASSETS: { type: "fetcher", handler: servePlayground },
            ADMIN_TOKEN: { type: "text", value: adminToken },
            ...(rateLimit > 0 && {
              RATE_LIMITER: { type: "rate-limit", namespace: "137", simple: { limit: rateLimit, period: 60 } },
            }),
            ...(process.env.LOG_LEVEL && { LOG_LEVEL: { type: "text", value: process.env.LOG_LEVEL } }),
          },
        },
      },
    ],
  });

  const miniflare = new Miniflare(options("export default {}"));
  try {
    await migrate(await miniflare.getD1Database("DB"), join(ROOT, "migrations"));
    await miniflare.setOptions(options(worker, !script));
    const url = (await miniflare.ready).origin;
    const deployed = await miniflare.getWorker();
    const tick = async (time = Date.now()) => void (await deployed.scheduled({ scheduledTime: new Date(time) }));
    const workerPort = Number((await miniflare.unsafeGetDirectURL()).port);
    return { url, workerPort, tick, stop: () => miniflare.dispose() };
  } catch (error) {
    await miniflare.dispose();
    throw error;
  }
}
