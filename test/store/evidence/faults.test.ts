import { env } from "cloudflare:workers";
import { describe, expect, it } from "vitest";
import {
  ask,
  at,
  between,
  createKey,
  DAY,
  HOUR,
  MINUTE,
  mutation,
  NO_HOUSEKEEPING,
  newKey,
  portion,
  report,
  reportQuery,
  request,
  samples,
  send,
  sweep,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";
import { failingAt } from "../../support/races.ts";
import { countRows, inEveryHome } from "../../support/shards.ts";

const TABLES = "portions blocks outage_reports services service_portions exclusions exclusion_targets issued_reports";
const rowCounts = () =>
  env.DB.prepare(`select ${TABLES.split(" ").map((table) => `(select count(*) from ${table})`)}`).raw();
const storedTimes = async (key) =>
  (await portion(key, "samples(first: 1000) { nodes { time } }")).samples.nodes.map((node) => node.time);

describe("with D1 failing at each statement in turn", () => {
  const asking = (query) => ["/graphql", { query }];
  const wide = (row) => range(0, 4000).map((i) => row(`${newKey()}${"x".repeat(150)}`, i));
  it.each([
    ["samples", () => ["/webhooks/samples", wide((key) => samples(key, [0, "up"])[0])]],
    ["outages", () => ["/webhooks/outages", wide((key) => ({ portion: key, start: at(0) }))]],
    ["seconds", (key) => ["/webhooks/seconds", { portion: `${key}new`, start: at(1439.99), bitErrors: [0, 1, 2] }]],
    [
      "an exclusion",
      (key) =>
        asking(mutation(`exclusionCreate(input: { portions: ["${key}"], from: "${at(0)}", reason: PROBE_FAULT })`)),
    ],
    [
      "an issued report",
      (key) => asking(mutation(`reportIssue(input: { portion: "${key}", ${between(T0, T0 + HOUR)} })`)),
    ],
    ["a deletion", (key) => asking(mutation(`portionDelete(key: "${key}")`))],
  ])("stores all of %s and says so, or nothing and answers 503", async (_, make) => {
    const [path, body] = make(await withOutages([[0, 5]]));
    const before = await rowCounts();
    for (let nth = 0; ; nth++) {
      const fault = failingAt(nth);
      const { status, headers, text } = await request(path, { body, d1: fault });
      if (status === 200) {
        expect(nth).toBeGreaterThan(1);
        expect(await rowCounts()).not.toEqual(before);
        return;
      }
      expect([status, headers.get("Retry-After"), fault.struck]).toEqual([503, "5", true]);
      expect(text).not.toMatch(/json\(|insert|D1_/i);
      expect(await rowCounts()).toEqual(before);
    }
  });

  it("loses nothing in a compaction", async () => {
    const key = newKey();
    for (const row of samples(key, [0, "up"], [1, "down"], [2, "up"])) await send("samples", row, NO_HOUSEKEEPING);
    for (let nth = 0, struck = true; struck; nth++) {
      // A month that has a digest is not read again, and so not compacted.
      await inEveryHome("delete from month_digests");
      const fault = failingAt(nth);
      await ask(reportQuery(key, T0, T0 + HOUR), {}, { d1: fault });
      struck = fault.struck;
      expect(await storedTimes(key)).toEqual([at(0), at(1), at(2)]);
    }
    expect(await countRows("blocks", "portion = ?", key)).toBe(1);
  });
});

describe("an error from D1", () => {
  it.each([
    "Network connection lost.",
    "D1 DB reset because its code was updated.",
    "Internal error in D1 DB storage caused object to be reset.",
    "Cannot resolve D1 DB due to transient issue on remote node.",
    "Can't read from request stream because client disconnected.",
  ])("is retried if it is %j, even after the commit", async (message) => {
    const key = newKey();
    const intercept = async (n, execute) => {
      const results = await execute();
      if (n === 1) throw new Error(`D1_ERROR: ${message}`);
      return results;
    };
    expect((await send("samples", samples(key, [0, "up"]), { d1: { intercept } })).accepted).toBe(1);
    expect(await storedTimes(key)).toEqual([at(0)]);
  });

  it.each([
    ["D1 DB is overloaded.", 1],
    ["Network connection lost.", 3],
  ])("ends in 503 if it stays %j, after %d tries", async (message, tries) => {
    const d1 = { intercept: () => Promise.reject(new Error(message)) };
    const { status, usage } = await request("/webhooks/samples", { body: samples(newKey(), [0, "up"]), d1 });
    expect([status, usage.roundTrips]).toEqual([503, tries]);
  });
});

it("keeps every sample of 32 writers on one portion, while compactions race and reports read", async () => {
  const key = newKey();
  const { token } = await createKey("INGEST");
  await send("samples", samples(key, [0, "up"]));
  // Yielding before each round trip lets other requests get between a compaction's read and its write.
  const d1 = { intercept: (n, execute) => scheduler.wait(n % 3).then(() => execute()) };
  const minutes = range(1, 641);
  let writing = true;
  const compactors = range(0, 3).map(async () => {
    while (writing) await sweep(T0 + DAY, { d1 });
  });
  await Promise.all(
    range(0, 32).map(async (writer) => {
      for (const minute of minutes.filter((each) => each % 32 === writer)) {
        await send("samples", samples(key, [minute, "down", { holdSeconds: 60 }]), { token, d1 });
        if (minute % 7 === 0)
          expect((await report(key, T0 + minute * MINUTE, T0 + (minute + 1) * MINUTE)).unavailableSeconds).toBe(60);
      }
    }),
  );
  writing = false;
  await Promise.all(compactors);
  expect(await storedTimes(key)).toEqual([0, ...minutes].map(at));
});

it("makes a block of an unknown version an error, and leaves it as it is", async () => {
  const key = newKey();
  await send("samples", samples(key, [0, "up"]));
  await env.DB.prepare("insert into blocks values (?, 0, ?, 'later', '[3,0,0,[]]', x'030111')")
    .bind(key, T0 / DAY)
    .run();
  await sweep(T0 + DAY);
  for (const query of [reportQuery(key, T0, T0 + HOUR), `{ portion(key: "${key}") { samples { nodes { time } } } }`]) {
    expect((await ask(query)).json.errors[0]).toMatchObject({
      message: expect.stringMatching(/format version 3/),
      extensions: { code: "UNREADABLE_DATA" },
    });
  }
  expect((await request(`/export/evidence/samples?portion=${key}`)).status).toBe(500);
  await env.DB.prepare("delete from blocks where portion = ?").bind(key).run();
});
