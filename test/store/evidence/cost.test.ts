// What D1 bills. docs/performance.md quotes these figures.

import { env } from "cloudflare:workers";
import { expect, it } from "vitest";
import { END, expected, makeSeries, toCsv, YEAR } from "../../../bench/data.ts";
import {
  ask,
  createKey,
  DAY,
  HOUR,
  iso,
  MINUTE,
  newKey,
  reportQuery,
  request,
  sweep,
  tick,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";
import { IS_SHARDED } from "../../support/shards.ts";
import { emptyTables } from "../../support/tables.ts";

const onD1 = it.skipIf(IS_SHARDED);
const databaseBytes = async () => (await env.DB.prepare("select 1").run()).meta.size_after;

onD1(
  "imports a year of one-minute samples, in a few hundred rows, and reports on it from its months' digests",
  async ({ annotate }) => {
    const series = makeSeries(newKey(), 137, YEAR, MINUTE);
    const before = await databaseBytes();
    const imported = await request("/webhooks/samples", { body: new Uint8Array(toCsv([series])) });
    const bytesEach = ((await databaseBytes()) - before) / 525_600;
    const first = await ask(reportQuery(series.key, END - YEAR, END));
    const { json, usage } = await ask(reportQuery(series.key, END - YEAR + HOUR, END));
    await annotate(
      `${imported.usage.rowsWritten} rows written, ${bytesEach} bytes a sample, ${first.usage.rowsRead} and then ${usage.rowsRead} rows read`,
    );

    expect(json.data.portion.report.unavailableSeconds).toBe(
      expected(series, END - YEAR + HOUR, END).unavailableSeconds,
    );
    expect(imported.usage.rowsWritten).toBeLessThanOrEqual(1000);
    expect(first.usage.rowsRead).toBeLessThanOrEqual(1200);
    expect(usage.rowsRead).toBeLessThanOrEqual(60);
    expect(bytesEach).toBeGreaterThan(1);
    expect(bytesEach).toBeLessThanOrEqual(6);
  },
);

onD1("writes at most three rows a sample for a day of single samples, with all compaction", async ({ annotate }) => {
  const { key, times } = makeSeries(newKey(), 1, DAY, MINUTE);
  const { token } = await createKey("INGEST");
  const usages = [];
  // What other tests have left is not this portion's cost.
  await sweep(END);
  for (const [index, time] of times.entries()) {
    usages.push(
      (await request("/webhooks/samples", { token, body: { portion: key, time: iso(time), state: "up" } })).usage,
    );
    if (index % 360 === 0) usages.push({ ...(await tick(time)), rowsRead: 0 });
  }
  usages.push({ ...(await sweep(END)), rowsRead: 0 });
  const perSample = (field) => usages.reduce((total, usage) => total + usage[field], 0) / times.length;
  await annotate(`${perSample("rowsWritten")} rows written and ${perSample("rowsRead")} read a sample`);

  expect(await env.DB.prepare("select count(*) as n from blocks where portion = ?").bind(key).first("n")).toBe(1);
  expect(perSample("rowsWritten")).toBeLessThanOrEqual(3);
  expect(perSample("rowsRead")).toBeLessThanOrEqual(20);
});

onD1("stores a year of five-minute samples in under eight bytes each", async ({ annotate }) => {
  const all = [1, 2, 3].map((seed) => makeSeries(newKey(), seed, YEAR, 5 * MINUTE));
  const before = await databaseBytes();
  await request("/webhooks/samples", { body: new Uint8Array(toCsv(all)) });
  const bytesEach = ((await databaseBytes()) - before) / (3 * 105_120);
  await annotate(`${bytesEach} bytes a sample`);
  expect(bytesEach).toBeGreaterThan(1);
  expect(bytesEach).toBeLessThan(8);
});

onD1.for([
  [1, 0.1],
  [5, 0.25],
])(
  "writes few rows for the day of a poller that comes every %d minutes, with all housekeeping",
  { timeout: 600_000 },
  async ([step, most], { annotate }) => {
    await emptyTables();
    const keys = range(0, 200).map(newKey);
    const start = Date.now() - (Date.now() % DAY) - DAY;
    const usages = [];
    for (let minute = 0; minute < 1440; minute += step) {
      const rows = keys.map((key, i) => `${key},${start + minute * MINUTE + i},1`);
      usages.push((await request("/webhooks/samples", { body: `portion,time,state\n${rows.join("\n")}` })).usage);
      if (minute % 10 === 0) usages.push(await tick(start + minute * MINUTE));
    }
    usages.push(await tick(Date.now() + 2 * HOUR), await sweep(start + DAY));
    const each = (field) => usages.reduce((total, usage) => total + usage[field], 0) / ((1440 / step) * keys.length);
    await annotate(`${each("rowsWritten")} rows written and ${each("rowsRead")} read a sample`);

    expect(await env.DB.prepare("select count(*) as n from blocks").first("n")).toBe(keys.length);
    expect(each("rowsWritten")).toBeLessThanOrEqual(most);
  },
);
