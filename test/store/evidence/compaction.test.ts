import { env } from "cloudflare:workers";
import { is, Table } from "drizzle-orm";
import { getTableConfig } from "drizzle-orm/sqlite-core";
import { expect, it } from "vitest";
import * as tables from "../../../src/store/tables.ts";
import { DAY, iso, MINUTE, NO_HOUSEKEEPING, newKey, report, samples, send, sweep, T0 } from "../../support/client.ts";
import { countRows } from "../../support/shards.ts";

const blockCount = (key) => countRows("blocks", "portion = ?", key);

async function sendOneByOne(key) {
  for (const row of samples(key, [20, "up"], [0, "up"], [10, "down"], [10, "up"]))
    await send("samples", [row], NO_HOUSEKEEPING);
  expect(await blockCount(key)).toBe(4);
}

it("merges a past day after a report meets it, and the report stays the same", async () => {
  const key = newKey();
  await sendOneByOne(key);
  const before = await report(key, T0, T0 + 30 * MINUTE);
  expect(before).toMatchObject({ availableSeconds: 1200, unavailableSeconds: 600 });
  expect(await blockCount(key)).toBe(1);
  expect(await report(key, T0, T0 + 30 * MINUTE)).toEqual(before);
});

it("merges yesterday from cron, and leaves a few blocks of today alone", async () => {
  const key = newKey();
  await sendOneByOne(key);
  await sweep(T0 + 60 * MINUTE);
  expect(await blockCount(key)).toBe(4);
  await sweep(T0 + DAY);
  expect(await blockCount(key)).toBe(1);
});

it("keeps a block that equals the merge", async () => {
  const key = newKey();
  await send("samples", samples(key, [0, "up"], [10, "down"]), NO_HOUSEKEEPING);
  await send("samples", samples(key, [10, "down"]), NO_HOUSEKEEPING);
  await sweep(T0 + DAY);
  expect(await blockCount(key)).toBe(1);
  expect(await report(key, T0, T0 + 20 * MINUTE)).toMatchObject({ availableSeconds: 600, unavailableSeconds: 600 });
});

it("merges after requests, with no cron and no report", async () => {
  const key = newKey();
  // One request in 32 compacts, so 700 without any would be a chance of 2e-10.
  for (let i = 0; i < 700; i++) {
    await send("samples", { portion: key, time: iso(T0 + i * MINUTE), state: "up" });
    if (i > 0 && (await blockCount(key)) === 1) return;
  }
  expect.unreachable("no request compacted");
});

it("has migrations that make the tables which the code describes", async () => {
  for (const { name, columns } of Object.values(tables)
    .filter((each) => is(each, Table))
    .map(getTableConfig)) {
    const { results } = await env.DB.prepare(`pragma table_info(${name})`).all();
    expect(results.map((column) => [column.name, column.type.toLowerCase(), column.notnull === 1]).sort()).toEqual(
      columns.map((column) => [column.name, column.getSQLType(), column.notNull]).sort(),
    );
  }
});
