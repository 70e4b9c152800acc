import { IS_SHARDED } from "../support/shards.ts";
// The strict D1 of the tests fails any request whose batch or answer passes 32 MiB.

import { env } from "cloudflare:workers";
import { expect, it } from "vitest";
import {
  ask,
  at,
  between,
  DAY,
  exclude,
  gql,
  newKey,
  portion,
  request,
  send,
  setService,
  T0,
} from "../support/client.ts";
import { range } from "../support/model.ts";
import { strictD1 } from "../support/strict-d1.ts";

const PAID_PLAN = { d1: { maxQueries: 1000 } };
const wideKey = (prefix, i) => `${prefix}${i}`.padEnd(200, "東");
const codeOf = async (query) => (await ask(query, {}, PAID_PLAN)).json.errors?.[0].extensions.code;

/** NDJSON of seconds that are all unlike, with counts from `least` on. */
function unlikeSeconds(key, millions, least) {
  const bitErrors = range(0, 100_000).map((i) => least + (i % 7));
  const row = (i) => JSON.stringify({ portion: key, start: T0 + i * 1e8, bitErrors, bitRate: 2e9 });
  return range(0, 10 * millions)
    .map(row)
    .join("\n");
}

it("is enforced by the strict D1, both ways", async () => {
  const d1 = strictD1(env.DB);
  const sending = range(0, 28).map(() => d1.prepare("select length(?)").bind("東".padEnd(600_000, "a")));
  await expect(d1.batch(sending)).rejects.toThrow(/a batch or an answer of 336/);
  const asking = d1.prepare(`select hex(zeroblob(500000)) from json_each('[${range(0, 34)}]')`);
  await expect(asking.all()).rejects.toThrow(/a batch or an answer of 340/);
});

it("does not double a batch for one wide character in a key", async () => {
  const key = `東${newKey()}`;
  expect((await send("seconds", unlikeSeconds(key, 3, 20_000), PAID_PLAN)).accepted).toBe(3_000_000);
  const { errorPerformance } = await portion(key, `errorPerformance(${between(T0, T0 + DAY)}) { erroredSeconds }`);
  expect(errorPerformance.erroredSeconds).toBe(86_400);
});

// With shards it is parted among them, and fits.
it.skipIf(IS_SHARDED)("refuses a body whose batch cannot fit, and stores none of it", async () => {
  const prefix = newKey();
  const bitErrors = range(0, 300).map((i) => 2_100_000 + (i % 7));
  const rows = range(0, 8000).map((i) =>
    JSON.stringify({ portion: wideKey(prefix, i), start: T0 - 150_000, bitErrors, bitRate: 2e9 }),
  );
  const { status, json } = await request("/webhooks/seconds", { body: rows.join("\n"), ...PAID_PLAN });
  expect([status, json.detail]).toEqual([413, expect.stringContaining("32000000 bytes")]);
  expect((await gql(`{ portions(keyPrefix: "${prefix}") { nodes { id } } }`)).nodes).toEqual([]);
});

it("reads many faults of portions with long keys", async () => {
  const prefix = newKey();
  for (const key of range(0, 2).map((i) => wideKey(prefix, i))) {
    for (const part of range(0, 2)) {
      const rows = range(0, 22_000).map((i) => `${T0 + (2 * i + part) * 2000},${T0 + (2 * i + part) * 2000 + 1000}`);
      await send(`outages?portion=${key}`, ["start,end", ...rows].join("\n"), PAID_PLAN);
    }
  }
  const query = `{ portions(keyPrefix: "${prefix}") { nodes { report(${between(T0, T0 + 2 * DAY)}) { outageCount } } } }`;
  expect((await gql(query)).nodes).toEqual(Array(2).fill({ report: { outageCount: 44_000 } }));
});

it("refuses a page whose exclusions cannot fit, and answers a smaller one", async () => {
  const prefix = newKey();
  const keys = range(0, 1000).map((i) => prefix + i);
  await send(
    "samples",
    keys.map((key) => ({ portion: key, time: at(0), state: "up" })),
  );
  for (const i of range(0, 9))
    await exclude({ portions: keys, from: at(i), to: at(i + 1), comment: "東".repeat(2000) });
  const page = (first) =>
    `{ portions(keyPrefix: "${prefix}", first: ${first}) { nodes { report(${between(T0, T0 + DAY)}) { excludedSeconds } } } }`;
  expect(await codeOf(page(1000))).toBe("LIMIT_EXCEEDED");
  expect((await gql(page(300))).nodes).toEqual(Array(300).fill({ report: { excludedSeconds: 540 } }));
});

it("refuses a page whose services cannot fit, and answers a smaller one", async () => {
  const prefix = newKey();
  const key = `${prefix}東`.padEnd(200, "a");
  await send("samples", { portion: key, state: "up" });
  const structure = { series: Array(4).fill({ parallel: Array(1000).fill({ portion: key }) }) };
  for (const i of range(0, 22)) await setService(prefix + i, { structure });
  const page = (first) => `{ services(keyPrefix: "${prefix}", first: ${first}) { nodes { key } } }`;
  expect([await codeOf(page(22)), await codeOf(page(17))]).toEqual(["LIMIT_EXCEEDED", undefined]);
});
