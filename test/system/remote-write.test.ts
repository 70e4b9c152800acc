import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { documented, launcherIn, website } from "./monitoring.ts";
import { eventually, freePort, newFolder, serve } from "./processes.ts";

it("has every point that Prometheus has, though the server was away during an outage", async () => {
  const flags = ["--port", String(await freePort())];
  let nineline = await serve({ flags });
  const { token } = await nineline.gql('mutation { apiKeyCreate(input: { name: "p", role: INGEST }) { token } }');
  const [target, blackbox, prometheus] = [await freePort(), await freePort(), await freePort()].map(
    (port) => `127.0.0.1:${port}`,
  );
  const folder = newFolder();
  const replacements = {
    "https://nineline.example.com": nineline.url,
    YOUR_INGEST_KEY: token,
    "https://uplink.example.com": `http://${target}`,
    "localhost:9115": blackbox,
  };
  for (const name of ["blackbox.yml", "prometheus.yml"])
    writeFileSync(join(folder, name), documented(name, replacements));
  const site = await website(target);
  const launch = launcherIn(folder);
  const exporter = launch("prometheus-blackbox-exporter", "blackbox.yml", blackbox);
  const sender = launch("prometheus", "prometheus.yml", prometheus, "--storage.tsdb.path=series");

  async function scraped() {
    const { data } = await (await fetch(`http://${prometheus}/api/v1/query?query=probe_success[1h]`)).json();
    return data.result[0].values.map(([seconds, value]) => ({
      time: new Date(Math.round(seconds * 1000)).toISOString(),
      state: value === "1" ? "AVAILABLE" : "UNAVAILABLE",
    }));
  }
  const stored = async () =>
    (await nineline.gql('{ portion(key: "uplink") { samples(first: 1000) { nodes { time state } } } }')).samples.nodes;
  const until = (read, state) => eventually(async () => expect((await read()).at(-1).state).toBe(state));

  await until(stored, "AVAILABLE");
  await nineline.stop("SIGKILL");
  site.stop();
  await until(scraped, "UNAVAILABLE");
  await site.listen();
  await until(scraped, "AVAILABLE");
  await eventually(() => expect(sender.output).toContain("Failed to send batch, retrying"));
  nineline = await serve({ flags, data: nineline.data });

  // A scrape that fails makes Prometheus mark the series as stale.
  await exporter.stop("SIGKILL");
  await until(stored, "UNKNOWN");
  expect((await stored()).slice(0, -1)).toEqual(await scraped());
  expect(nineline.output).not.toContain("evidence left out");
});
