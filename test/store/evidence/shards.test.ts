import { runDurableObjectAlarm } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { hashOfKey } from "../../../src/store/evidence/wide/buckets.ts";
import {
  ask,
  at,
  between,
  codes,
  DAY,
  exported,
  FIGURES,
  gql,
  HOUR,
  iso,
  MINUTE,
  mutation,
  newKey,
  reportQuery,
  request,
  retract,
  samples,
  send,
  setPortion,
  T0,
  tick,
  undo,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";
import { failingAt, justBefore } from "../../support/races.ts";
import { allShards, countRows } from "../../support/shards.ts";
import { emptyTables } from "../../support/tables.ts";

const NEW_YEAR = Date.parse("2025-01-01T00:00:00Z");
const withShards = (count, more) => ({ bindings: { SHARDS: String(count) }, d1: { maxQueries: 1000 }, ...more });
const [PLAIN, FOUR] = [withShards(""), withShards(4)];
const LATER = () => Date.now() + 2 * HOUR;
const inD1 = () =>
  env.DB.prepare("select (select count(*) from blocks) + (select count(*) from wide_samples) as n").first("n");
const downMinutes = async (key, options = FOUR) =>
  (await gql(reportQuery(key, T0, T0 + DAY), {}, options)).report.unavailableSeconds / 60;
const storage = (options) => gql("{ storage { databases { name bytes } notes { code } } }", {}, options);
/** A key for each of four shards. */
const spreadKeys = () =>
  range(0, 4).map((shard) =>
    range(0, 200)
      .map(newKey)
      .find((key) => hashOfKey(key) % 4 === shard),
  );
const failing = (shard, error = new Error("down")) =>
  withShards(4, { shards: { intercept: (name, call) => (name === shard ? Promise.reject(error) : call()) } });

beforeEach(emptyTables);

it("keeps each year's evidence in the shard of its key, and carries a state over the years", async () => {
  const key = newKey();
  await send("samples?hold=until-next", { portion: key, time: "2021-06-01T00:00:00Z", state: "down" }, FOUR);
  await send("samples", samples(key, [10, "up"]), withShards(7));
  await send("samples", { portion: key, time: "2021-05-01T00:00:00Z", state: "up" }, withShards(7));
  expect(await env.DB.prepare("select year, shards from shard_years").raw()).toEqual([
    [2021, 4],
    [2025, 7],
  ]);
  const { json, usage } = await ask(reportQuery(key, T0, T0 + DAY), {}, PLAIN);
  expect([await inD1(), json.data.portion.report.unavailableSeconds]).toEqual([0, 600]);
  expect(usage.shardCalls).toEqual([`2025/${hashOfKey(key) % 7}`, `2021/${hashOfKey(key) % 4}`]);
});

it("applies the ten-second rule across the end of a year", async () => {
  const key = newKey();
  await send("seconds", { portion: key, start: "2022-01-01T00:00:00Z", bitErrors: [0] }, FOUR);
  // Ten bad seconds, and then over two days with never ten good ones in a row.
  const bitErrors = range(0, 200_000).map((i) => (i < 10 || i % 9 === 0 ? 99 : 0));
  await send("seconds", { portion: key, start: iso(NEW_YEAR - 190_000_000), bitErrors }, FOUR);
  expect((await gql(reportQuery(key, NEW_YEAR, NEW_YEAR + HOUR), {}, FOUR)).report.unavailableSeconds).toBe(3600);
});

it("folds a poller's rows on each shard's own alarm, which then stops", async () => {
  const keys = range(0, 40).map(newKey);
  for (const minute of [0, 61])
    await send(
      "samples",
      keys.flatMap((key) => samples(key, [minute, "down"])),
      withShards(4, {
        shards: { intercept: (_, call, text) => (text === "fold" ? { result: null, work: 0 } : call()) },
      }),
    );
  expect(await countRows("wide_samples")).toBe(8);
  for (const shard of await allShards())
    expect([await runDurableObjectAlarm(shard), await runDurableObjectAlarm(shard)]).toEqual([true, false]);
  expect([await countRows("wide_samples"), await countRows("blocks"), await downMinutes(keys[0])]).toEqual([0, 40, 30]);
});

describe("a shard that fails", () => {
  it("gives 503 for its portions, and leaves the others alone", async () => {
    const keys = spreadKeys();
    const body = keys.flatMap((key) => samples(key, [0, "down"]));
    const broken = failing("2025/0");
    expect((await request("/webhooks/samples", { body, ...broken })).status).toBe(503);
    await send("samples", body, FOUR);
    for (const query of [
      reportQuery(keys[0], T0, T0 + DAY),
      `{ fleet(${between(T0, T0 + DAY)}) { met } }`,
      `{ portion(key: "${keys[0]}") { samples { nodes { time } } } }`,
    ]) {
      expect((await ask(query, {}, broken)).status).toBe(503);
    }
    await send("samples", samples(keys[1], [20, "down"]), broken);
    expect(await downMinutes(keys[1], broken)).toBe(30);
    expect(codes(await storage(broken))).toEqual(["SHARDS_SILENT"]);
  });

  it("holds up neither the monthly reports nor the events of portions elsewhere", async () => {
    const fetching = vi.spyOn(globalThis, "fetch").mockResolvedValue(new Response());
    onTestFinished(() => fetching.mockRestore());
    const keys = spreadKeys();
    const now = Date.now();
    const year = new Date(now).getUTCFullYear();
    const broken = withShards(4, {
      shards: { intercept: (name, call) => (name.endsWith("/0") ? Promise.reject(new Error("down")) : call()) },
    });
    for (const key of keys) await setPortion(key, { monthlyIssue: { afterDays: 0, timeZone: "UTC" } });
    await gql(
      mutation('notifierCreate(input: { url: "https://hooks.example.com/", events: [OUTAGE_STARTED] })'),
      {},
      FOUR,
    );
    await send(
      "samples",
      keys.map((key) => ({ portion: key, time: iso(now), state: "down" })),
      FOUR,
    );
    await tick(now + MINUTE, broken);
    expect(await env.DB.prepare("select count(*) as n from deliveries").first("n")).toBe(3);
    await tick(Date.UTC(year, new Date(now).getUTCMonth() + 1, 1, 1), broken);
    const issued = await gql("{ issuedReports { nodes { portionKey } } }");
    expect(issued.nodes.map(({ portionKey }) => portionKey).sort()).toEqual(keys.slice(1).sort());
  });

  it("delays a retraction and a deletion, which then finish by themselves and take nothing newer", async () => {
    const [key, other] = spreadKeys();
    const broken = failing("2025/0");
    await send(
      "samples?import=wrong",
      [key, other].flatMap((each) => samples(each, [0, "down"])),
      FOUR,
    );
    await retract({ import: "wrong" }, broken);
    expect([(await ask(reportQuery(key, T0, T0 + DAY), {}, broken)).status, await downMinutes(other, broken)]).toEqual([
      503, 0,
    ]);
    await tick(Date.now(), FOUR);
    expect(await countRows("blocks")).toBe(0);

    await send("samples", samples(key, [30, "down"]), FOUR);
    await gql(mutation(`portionDelete(key: "${key}")`), {}, broken);
    await send("samples", samples(key, [60, "down", { holdSeconds: 60 }]), FOUR);
    await tick(Date.now(), FOUR);
    expect(await downMinutes(key)).toBe(1);
  });

  it("lets nothing of a retracted import in that was on its way", async () => {
    const key = newKey();
    await send("samples?import=a", samples(key, [0, "down"]), FOUR);
    let retracting = () => retract({ import: "a" }, FOUR);
    async function intercept(_, call, text) {
      if (text.includes("insert into blocks")) [retracting] = [() => {}, await retracting()];
      return call();
    }
    await send("samples?import=a", samples(key, [30, "down"]), withShards(4, { shards: { intercept } }));
    await retract({ import: "a" }, FOUR);
    expect(await downMinutes(key)).toBe(0);
  });
});

describe("turning shards on", () => {
  async function filled() {
    const keys = range(0, 9).map(newKey);
    for (const [index, key] of keys.entries()) {
      await send(
        "samples?import=old",
        range(0, 40).map((i) => ({
          portion: key,
          time: iso(NEW_YEAR + (i - 20) * 7 * HOUR),
          state: (i + index) % 5 ? "up" : "down",
          holdSeconds: 30_000,
        })),
        PLAIN,
      );
    }
    await send(
      "samples",
      keys.flatMap((key) => samples(key, [0, "down"])),
      PLAIN,
    );
    await send("seconds", { portion: keys[0], start: at(600), bitErrors: Array(30).fill(99) }, PLAIN);
    const answers = async (options) => [
      await gql(
        `{ portions { nodes { report(${between(NEW_YEAR - 9 * DAY, T0 + DAY)}) { ${FIGURES} } } } }`,
        {},
        options,
      ),
      await exported("samples", { portion: keys[0] }, options),
    ];
    return { keys, answers, before: await answers(PLAIN) };
  }

  it("changes no report at any moment, with D1 or a shard failing at each step in turn", async () => {
    const { answers, before } = await filled();
    expect(codes(await storage(FOUR))).toEqual(["EVIDENCE_MOVING"]);
    await tick(Date.now(), FOUR);
    expect(await inD1()).toBeGreaterThan(90);
    for (const shard of ["2024/1", "2025/2"]) {
      const intercept = (name, call) =>
        name === shard ? call().then(() => Promise.reject(new Error("killed"))) : Promise.reject(new Error("down"));
      await tick(LATER(), withShards(4, { shards: { intercept } }));
      expect(await answers(FOUR)).toEqual(before);
    }
    for (let nth = 0, struck = true; struck; nth++) {
      const d1 = failingAt(nth);
      await tick(LATER(), withShards(4, { d1 }));
      struck = d1.struck;
      expect(await answers(nth % 2 ? FOUR : PLAIN)).toEqual(before);
    }
    expect([await inD1(), codes(await storage(FOUR)), codes(await storage(PLAIN))]).toEqual([0, [], ["SHARDS_UNSET"]]);
  });

  it.each([
    ["a retraction", () => retract({ import: "old" }, FOUR)],
    ["a deletion", ([key]) => gql(mutation(`portionDelete(key: "${key}")`), {}, FOUR).then(() => setPortion(key, {}))],
  ])("brings nothing back that %s takes while it is being moved", async (_, take) => {
    const { keys } = await filled();
    await tick(Date.now(), FOUR);
    let taking = null;
    async function intercept(_, call) {
      taking ??= take(keys);
      await taking;
      return call();
    }
    await tick(LATER(), withShards(4, { shards: { intercept } }));
    await tick(LATER(), FOUR);
    const left = await exported("samples", { portion: keys[0], to: iso(T0 - MINUTE) }, FOUR);
    expect([taking !== null, left, await inD1()]).toEqual([true, [], 0]);
  });
});

it("refuses a request that is too large for a shard before it writes any of it", async () => {
  const body = range(0, 700).map((i) => ({
    portion: `p${i}`,
    time: `${1975 + (i % 50)}-01-01T00:00:00Z`,
    state: "up",
  }));
  const { status, json } = await request("/webhooks/samples", { body, ...withShards(256) });
  expect([status, json.detail, (await gql("{ portions { nodes { key } } }")).nodes]).toEqual([
    413,
    expect.stringContaining("shards to write to"),
    [],
  ]);
  await env.DB.prepare("delete from shard_years").run();
});

it("warns of a database that fills, and says so when one is full", async () => {
  const nearlyFull = {
    intercept: (_, execute) =>
      execute().then((results) => results.map((each) => ({ ...each, meta: { ...each.meta, size_after: 7.1e9 } }))),
  };
  expect(await storage({ ...PLAIN, d1: nearlyFull })).toEqual({
    databases: [{ name: "D1", bytes: 7.1e9 }],
    notes: [{ code: "STORAGE_FILLING" }],
  });
  const [key] = spreadKeys();
  const full = [
    failing("2025/0", new Error("database or disk is full: SQLITE_FULL")),
    { ...PLAIN, d1: { intercept: () => Promise.reject(new Error("D1_ERROR: Exceeded maximum DB size")) } },
  ];
  for (const options of full) {
    const { status, json } = await request("/webhooks/samples", { body: samples(key, [0, "up"]), ...options });
    expect([status, json.code]).toEqual([507, "STORAGE_FULL"]);
  }
});

it.each(["0", "many", "1.5"])("refuses SHARDS=%s", async (setting) => {
  const { status, json } = await request("/health", withShards(setting));
  expect([status, json.detail]).toEqual([503, expect.stringContaining("SHARDS must be")]);
});

it("sees what an undoing brings back to D1, also if another request finishes it meanwhile", async () => {
  const key = newKey();
  await send("samples", samples(key, [0, "down"], [5, "up"]), PLAIN);
  const id = await retract({ portion: key, from: at(0), to: at(60) }, PLAIN);
  await send("samples", samples(newKey(), [0, "up"]), FOUR);
  await undo(
    id,
    withShards(4, { d1: justBefore("insert into applied_actions", () => Promise.reject(new Error("killed"))) }),
  );
  const d1 = justBefore("min(seq)", () => downMinutes(key));
  expect([await downMinutes(key, withShards(4, { d1 })), d1.ran]).toEqual([5, true]);
});

it("gives the sizes that one request can, where there are more shards than it may call", async () => {
  await env.DB.prepare("insert into shard_years select value, 256, 0 from json_each('[2001, 2002, 2003, 2004]')").run();
  const { json } = await ask(
    "{ storage { databases { bytes } notes { code } } }",
    {},
    withShards(256, { shards: { intercept: async () => 4096 } }),
  );
  await env.DB.prepare("delete from shard_years").run();
  expect(json.errors).toBeUndefined();
  const { databases } = json.data.storage;
  expect([databases.length, databases[0].bytes > 0, codes(json.data.storage)]).toEqual([1025, true, ["SHARDS_SILENT"]]);
});

describe("on 64 shards a year for four years, portions that have no samples", () => {
  const now = Date.now();
  const year = new Date(now).getUTCFullYear();
  const [keys, window] = [range(0, 3000).map((index) => `many/${index}`), [now - DAY, now - HOUR]];
  // Empty shards are all alike, so one stands for them. Each call still counts.
  const MANY = withShards(64, { shards: { standIn: `${year}/0` } });
  beforeEach(async () => {
    const years = JSON.stringify(range(year - 3, year + 1));
    await env.DB.prepare("insert into shard_years select value, 64, 0 from json_each(?)").bind(years).run();
    const outages = keys.map((portion) => ({ portion, start: iso(now - 2 * DAY), end: iso(now - 2 * DAY + MINUTE) }));
    await send("outages", outages, MANY);
    return () => env.DB.prepare("delete from shard_years").run();
  });

  it("are in a fleet, a page of reports and the CSV file", async () => {
    expect(await gql(`{ fleet(${between(...window)}) { portionCount } }`, {}, MANY)).toEqual({ portionCount: 3000 });
    const page = await gql(
      `{ portions(first: 1000) { nodes { report(${between(...window)}) { availabilityPercent } } } }`,
      {},
      MANY,
    );
    expect(page.nodes.filter(({ report }) => report.availabilityPercent === 100)).toHaveLength(1000);
    const { text } = await request(`/export/reports.csv?from=${iso(window[0])}&to=${iso(window[1])}`, MANY);
    expect(text.match(/many\/\d+/g)).toEqual(keys.toSorted());
  }, 120_000);

  it("have their outages told within two ticks", async () => {
    const fetching = vi.spyOn(globalThis, "fetch").mockResolvedValue(new Response());
    onTestFinished(() => fetching.mockRestore());
    await gql(
      mutation('notifierCreate(input: { url: "https://hooks.example.com/", events: [OUTAGE_STARTED] })'),
      {},
      MANY,
    );
    const failed = keys.filter((_, index) => index % 30 === 0);
    await send(
      "outages",
      failed.map((portion) => ({ portion, start: iso(Date.now()) })),
      MANY,
    );
    for (const minutes of [1, 2]) await tick(Date.now() + minutes * MINUTE, MANY);
    expect(await env.DB.prepare("select count(*) as n from deliveries").first("n")).toBe(100);
  }, 120_000);
});
