import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, it } from "vitest";
import { eventually, freePort, newFolder, ROOT, serve, start } from "./processes.ts";

/** The manual's own configuration, with this test's addresses, and seconds for its minutes. */
function documented(name, replacements) {
  const manual = readFileSync(join(ROOT, "docs/senders.md"), "utf8");
  const [, text] = new RegExp(`\`\`\`yaml\n(# ${name}\n[^]*?)\`\`\``).exec(manual);
  return Object.entries(replacements).reduce(
    (all, [from, to]) => all.replaceAll(from, to),
    text.replace(/\b(15s|30s|1m)\b/g, "2s"),
  );
}

it("finds an outage that Prometheus and Alertmanager saw, by webhook and by range query", async () => {
  const nineline = await serve();
  const { token } = await nineline.gql(
    'mutation { apiKeyCreate(input: { name: "alertmanager", role: INGEST }) { token } }',
  );
  const [target, blackbox, alertmanager, prometheus] = [
    await freePort(),
    await freePort(),
    await freePort(),
    await freePort(),
  ].map((port) => `127.0.0.1:${port}`);
  const folder = newFolder();
  const replacements = {
    "https://nineline.example.com": nineline.url,
    YOUR_INGEST_KEY: token,
    "https://uplink.example.com": `http://${target}`,
    "localhost:9115": blackbox,
    "localhost:9093": alertmanager,
  };
  for (const name of ["blackbox.yml", "prometheus.yml", "rules.yml", "alertmanager.yml"])
    writeFileSync(join(folder, name), documented(name, replacements));

  const site = createServer((_, response) => response.end("ok"));
  const listen = () => once(site.listen(Number(target.split(":")[1]), "127.0.0.1"), "listening");
  await listen();
  const launch = (program, config, address, ...flags) =>
    start([program, `--config.file=${config}`, `--web.listen-address=${address}`, ...flags], { cwd: folder });
  launch("prometheus-blackbox-exporter", "blackbox.yml", blackbox);
  launch(
    "prometheus-alertmanager",
    "alertmanager.yml",
    alertmanager,
    "--cluster.listen-address=",
    "--storage.path=alerts",
  );
  launch("prometheus", "prometheus.yml", prometheus, "--storage.tsdb.path=series");
  const api = async (path) => (await fetch(`http://${prometheus}/api/v1/${path}`)).json();
  await eventually(async () =>
    expect((await api("query?query=min_over_time(probe_success[4s] offset 2s)")).data.result[0].value[1]).toBe("1"),
  );

  const log = async () =>
    (await nineline.gql('{ portion(key: "uplink") { outageReports { nodes { end } } } }')).outageReports.nodes;
  const stopped = Date.now();
  site.close().closeAllConnections();
  await eventually(async () => expect((await log()).at(-1)).toEqual({ end: null }));
  const restarted = Date.now();
  await listen();
  await eventually(async () => expect((await log()).at(-1)).toEqual({ end: expect.any(String) }));
  const seen = Date.now();

  const range = await api(
    `query_range?query=probe_success&start=${Math.floor(stopped / 1000) - 2}&end=${seen / 1000}&step=1`,
  );
  expect((await (await nineline.post("/webhooks/prometheus?label=job", range)).json()).createdPortions).toEqual([
    "probes",
  ]);
  site.close().closeAllConnections();

  const window = `from: "${new Date(stopped - 60_000).toISOString()}", to: "${new Date(seen + 60_000).toISOString()}"`;
  for (const key of ["uplink", "probes"]) {
    const { nodes } = (
      await nineline.gql(`{ portion(key: "${key}") { report(${window}) { outages { nodes { start end } } } } }`)
    ).report.outages;
    // A scrape is stamped when it begins, which may be up to its timeout before it learns the answer.
    const found = nodes.filter(({ start, end }) => {
      const [from, to] = [Date.parse(start), Date.parse(end)];
      return stopped - 2000 <= from && from <= restarted && restarted <= to + 2000 && to <= seen + 1000;
    });
    expect(found, key).toHaveLength(1);
  }
});
