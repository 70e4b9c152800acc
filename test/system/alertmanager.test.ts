import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { documented, launcherIn, website } from "./monitoring.ts";
import { eventually, freePort, newFolder, serve } from "./processes.ts";

it("finds the outages of a link that flaps under Prometheus and Alertmanager, and no others", async () => {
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
  for (const name of ["blackbox.yml", "rules.yml", "alertmanager.yml"])
    writeFileSync(join(folder, name), documented(name, replacements));
  const [scraping] = documented("prometheus.yml", replacements).split("remote_write:");
  writeFileSync(join(folder, "prometheus.yml"), scraping + documented("more of prometheus.yml", replacements));

  const { listen, stop } = await website(target);
  const launch = launcherIn(folder);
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

  const isFiring = async () => (await (await fetch(`http://${alertmanager}/api/v2/alerts`)).json()).length > 0;
  /** Gives a matcher for the times at which the change may have been seen. */
  async function change(action, firing) {
    const began = Date.now();
    await action();
    await eventually(async () => expect(await isFiring()).toBe(firing));
    // A scrape is stamped when it begins, which may be up to its timeout before it learns the answer.
    const [from, to] = [began - 2000, Date.now() + 1000];
    return expect.toSatisfy((time) => from <= Date.parse(time) && Date.parse(time) <= to, `from ${from} to ${to}`);
  }
  const log = async () =>
    (await nineline.gql('{ portion(key: "uplink") { outageReports { nodes { start end endInferred } } } }'))
      .outageReports.nodes;

  // All four changes fall within one group_interval, so Alertmanager never sends the first end.
  const began = Date.now();
  const down = await change(stop, true);
  await eventually(async () => expect(await log()).toMatchObject([{ end: null }]));
  const up = await change(listen, false);
  const downAgain = await change(stop, true);
  const upAgain = await change(listen, false);
  await eventually(async () => expect((await log()).at(-1).end).not.toBeNull());
  expect(await log()).toEqual([
    { start: down, end: downAgain, endInferred: true },
    { start: downAgain, end: upAgain, endInferred: false },
  ]);

  const range = await api(
    `query_range?query=probe_success&start=${Math.floor(began / 1000) - 2}&end=${Date.now() / 1000}&step=1`,
  );
  const receipt = await (await nineline.post("/webhooks/prometheus?label=job", range)).json();
  expect(receipt.createdPortions).toEqual(["probes"]);

  const window = `from: "${new Date(began - 60_000).toISOString()}", to: "${new Date(began + 600_000).toISOString()}"`;
  const outagesOf = async (key) =>
    (await nineline.gql(`{ portion(key: "${key}") { report(${window}) { outages { nodes { start end } } } } }`)).report
      .outages.nodes;
  expect(await outagesOf("uplink")).toEqual([{ start: down, end: upAgain }]);
  expect(await outagesOf("probes")).toEqual([
    { start: down, end: up },
    { start: downAgain, end: upAgain },
  ]);
});
