import { readFile } from "node:fs/promises";
import { createServer } from "node:net";
import { join } from "node:path";
import { Miniflare, Response } from "miniflare";
import { errorCode, Failure } from "./failure.ts";
import { migrate } from "./migrate.ts";

/** From wrangler.toml, by the build. */
declare const COMPATIBILITY_DATE: string;

const HOST = "127.0.0.1";
/** This runs from the bundle in dist/. */
const dist = import.meta.dirname;

export interface LocalServer {
  url: string;
  stop(): Promise<void>;
}

/** Runs the built Worker on loopback, with its D1 in `data`. It listens only once the migrations are in. */
export async function startLocalServer(port: number, data: string, adminToken: string): Promise<LocalServer> {
  await checkPortIsFree(port);
  const contents = await readFile(join(dist, "worker.js"), "utf8");
  const servePlayground = async () =>
    new Response(await readFile(join(dist, "assets/playground.html")), {
      headers: { "Content-Type": "text/html; charset=utf-8" },
    });
  const options = (listenOn: number, script: string): ConstructorParameters<typeof Miniflare>[0] => ({
    host: HOST,
    port: listenOn,
    cf: false,
    logRequests: false,
    enableDevRegistry: false,
    resourcePersistencePath: data,
    workers: [
      {
        config: {
          name: "nineline",
          compatibilityDate: COMPATIBILITY_DATE,
          manifest: { mainModule: "worker.js", modules: { "worker.js": { type: "esm", contents: script } } },
          env: {
            DB: { type: "d1", id: "nineline" },
            ASSETS: { type: "fetcher", handler: servePlayground },
            ADMIN_TOKEN: { type: "text", value: adminToken },
            LOG_LEVEL: { type: "text", value: process.env.LOG_LEVEL ?? "warn" },
          },
        },
      },
    ],
  });

  const miniflare = new Miniflare(options(0, "export default {}"));
  try {
    await migrate(await miniflare.getD1Database("DB"), join(dist, "../migrations"));
    await miniflare.setOptions(options(port, contents));
    return { url: (await miniflare.ready).origin, stop: () => miniflare.dispose() };
  } catch (error) {
    await miniflare.dispose();
    throw error;
  }
}

function checkPortIsFree(port: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const probe = createServer().listen(port, HOST, () => probe.close(() => resolve()));
    probe.on("error", (error) => {
      const why = errorCode(error) === "EADDRINUSE" ? "is in use" : `cannot be opened (${errorCode(error)})`;
      reject(new Failure(`Port ${port} ${why}. Choose another with --port.`));
    });
  });
}
