import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Series } from "./data.ts";
import { newFolder, post } from "./servers.ts";

export function writeOpenMetrics(all: readonly Series[]): string {
  const path = join(newFolder(), "samples.om");
  for (const { key, times, up } of all) {
    appendFileSync(
      path,
      Array.from(times, (time, i) => `probe_success{portion="${key}"} ${up[i]} ${time / 1000}\n`).join(""),
    );
  }
  appendFileSync(path, "# EOF\n");
  return path;
}

/** It reads the file again for each block, so it is quickest with the longest, and takes minutes with its default. */
export async function createBlocks(file: string, folder: string, blockDays = 4000): Promise<void> {
  await promisify(execFile)("promtool", [
    "tsdb",
    "create-blocks-from",
    "openmetrics",
    "--quiet",
    `--max-block-duration=${24 * blockDays}h`,
    file,
    folder,
  ]);
}

export async function startPrometheus(folder: string) {
  const config = join(newFolder(), "prometheus.yml");
  writeFileSync(config, "global: {}\n");
  const flags = [`--config.file=${config}`, `--storage.tsdb.path=${folder}`, "--storage.tsdb.retention.time=100y"];
  const child = spawn("prometheus", [...flags, "--web.listen-address=127.0.0.1:0"], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  process.on("exit", () => child.kill());
  let log = "";
  while (!/ready to receive web requests/.test(log)) log += (await once(child.stderr, "data"))[0];
  child.stderr.resume();
  const address = /"Listening on".*address=(\S+)/.exec(log)?.[1];
  return {
    means: meansAt(address as string),
    async stop(): Promise<void> {
      child.kill();
      await once(child, "exit");
    },
  };
}

/** Each series' mean over a window, by its portion, from a server with Prometheus's query API. */
export function meansAt(address: string) {
  return async (from: number, to: number): Promise<Map<string, number>> => {
    const query = new URLSearchParams({
      query: `avg_over_time(probe_success[${to - from}ms])`,
      time: String(to / 1000),
    });
    const { data } = await post<{ data: { result: { metric: { portion: string }; value: [number, string] }[] } }>(
      `http://${address}/api/v1/query`,
      query.toString(),
      { "Content-Type": "application/x-www-form-urlencoded" },
    );
    return new Map(data.result.map(({ metric, value }) => [metric.portion, Number(value[1])]));
  };
}
