import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Series } from "./data.ts";
import { meansAt } from "./prometheus.ts";
import { newFolder, post } from "./servers.ts";

const SERIES_PER_REQUEST = 100;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export async function startVictoriaMetrics() {
  const address = `127.0.0.1:${await freePort()}`;
  const flags = [
    `-httpListenAddr=${address}`,
    `-storageDataPath=${newFolder()}`,
    "-retentionPeriod=10y",
    "-search.disableCache",
  ];
  const child = spawn("victoria-metrics", flags, { stdio: "ignore" });
  process.on("exit", () => child.kill());
  while (!(await fetch(`http://${address}/health`).catch(() => null))?.ok) await sleep(50);
  /** It answers before it has written to disk, and shows new data only after this. */
  const flush = async () => void (await fetch(`http://${address}/internal/force_flush`));
  return {
    flush,
    /** Lines of `probe_success{portion="KEY"} VALUE MILLISECONDS`. */
    send: (lines: string) => post(`http://${address}/api/v1/import/prometheus`, lines),
    async load(all: readonly Series[]): Promise<void> {
      for (let from = 0; from < all.length; from += SERIES_PER_REQUEST) {
        const lines = all.slice(from, from + SERIES_PER_REQUEST).map(({ key, times, up }) =>
          JSON.stringify({
            metric: { __name__: "probe_success", portion: key },
            values: [...up],
            timestamps: [...times],
          }),
        );
        await post(`http://${address}/api/v1/import`, lines.join("\n"));
      }
      await flush();
      await fetch(`http://${address}/internal/force_merge`);
      await sleep(3000);
    },
    means: meansAt(address),
    async stop(): Promise<void> {
      child.kill();
      await once(child, "exit");
    },
  };
}
