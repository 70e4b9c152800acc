import { describe, expect, it } from "vitest";
import {
  ask,
  at,
  DAY,
  exported,
  gql,
  HOUR,
  mutation,
  newKey,
  report,
  reportQuery,
  retract,
  samples,
  send,
  setPortion,
  T0,
  tick,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";
import { failingAt, justBefore } from "../../support/races.ts";
import { countRows, IS_SHARDED, inEveryHome } from "../../support/shards.ts";

const LATER = () => Date.now() + 2 * HOUR;
const timesOf = async (key) => (await exported("samples", { portion: key })).map(({ time }) => time);
const downMinutes = async (key, options) =>
  (await gql(reportQuery(key, T0, T0 + DAY), {}, options)).report.unavailableSeconds / 60;

/** Ten portions, each down at these minutes. */
async function polled(...minutes) {
  const keys = range(0, 10).map(newKey);
  for (const minute of minutes)
    await send(
      "samples",
      keys.flatMap((key) => samples(key, [minute, "down"])),
    );
  return keys;
}

// A shard runs the same code, and nothing can come between its statements.
describe.skipIf(IS_SHARDED)("folding", () => {
  it("loses nothing with D1 failing at each statement in turn", async () => {
    const [key] = await polled(0, 1, 2);
    expect(await countRows("wide_samples")).toBe(3);
    for (let nth = 0, struck = true; struck; nth++) {
      const d1 = failingAt(nth);
      await tick(LATER(), { d1 });
      struck = d1.struck;
      expect(await timesOf(key)).toEqual([0, 1, 2].map(at));
    }
    expect(await countRows("wide_samples")).toBe(0);
  });

  it.each([
    [
      "more samples",
      (keys) =>
        send(
          "samples",
          keys.flatMap((key) => samples(key, [5, "up"])),
        ),
      [0, 1, 5],
    ],
    ["another fold", () => tick(LATER()), [0, 1]],
    ["a retraction", ([key]) => retract({ portion: key, from: at(1), to: at(2) }), [0]],
    ["a deletion", ([key]) => gql(mutation(`portionDelete(key: "${key}")`)).then(() => setPortion(key, {})), []],
  ])("brings back and loses nothing when %s comes between its read and its write", async (_, other, minutes) => {
    const keys = await polled(0, 1);
    const d1 = justBefore("delete from wide_samples", () => other(keys));
    await tick(LATER(), { d1 });
    expect([d1.ran, await timesOf(keys[0])]).toEqual([true, minutes.map(at)]);
    expect((await timesOf(keys[1])).slice(0, 2)).toEqual([0, 1].map(at));
  });

  it("hides nothing from a read that it overtakes", async () => {
    const [key] = await polled(0);
    await send("samples", samples(key, [60, "down"]));
    const d1 = justBefore("b.digest, length(b.data)", () => tick(LATER()));
    expect([await downMinutes(key, { d1 }), d1.ran]).toEqual([30, true]);
  });
});

describe("a month's digest", () => {
  async function undigested() {
    const key = newKey();
    await send("samples", samples(key, [0, "down"], [10, "up"]));
    return key;
  }

  it("answers for its month in place of the days", async () => {
    const key = await undigested();
    await report(key, T0, T0 + DAY);
    await inEveryHome("update blocks set digest = 'unreadable' where portion = ?", key);
    expect(await downMinutes(key)).toBe(10);
    await gql(mutation(`portionDelete(key: "${key}")`));
  });

  it.each([
    ["a late sample", (key) => send("samples", samples(key, [5, "up"])), 5],
    [
      "a late wide request",
      (key) =>
        send(
          "samples",
          [key, ...range(0, 9).map(newKey)].flatMap((each) => samples(each, [4, "up"])),
        ).then(() => tick(LATER())),
      4,
    ],
    ["a retraction", (key) => retract({ portion: key, from: at(10), to: at(11) }), 15],
    ["a new hold", (key) => setPortion(key, { holdSeconds: 60 }), 1],
    ["a deletion", (key) => gql(mutation(`portionDelete(key: "${key}")`)).then(() => setPortion(key, {})), 0],
  ])("is not stale after %s, whether that comes while it is made or later", async (_, change, minutes) => {
    const [racing, later] = [await undigested(), await undigested()];
    const d1 = justBefore(IS_SHARDED ? "outage_reports" : "insert into month_digests", () => change(racing));
    await downMinutes(racing, { d1 });
    await downMinutes(later);
    await change(later);
    for (const _ of [1, 2])
      expect([d1.ran, await downMinutes(racing), await downMinutes(later)]).toEqual([true, minutes, minutes]);
  });

  it("harms nothing with D1 failing at each statement in turn", async () => {
    for (let nth = 0, struck = true; struck; nth++) {
      const [key, d1] = [await undigested(), failingAt(nth)];
      const { status, json } = await ask(reportQuery(key, T0, T0 + DAY), {}, { d1 });
      struck = d1.struck;
      expect(status === 503 || json.data.portion.report.unavailableSeconds === 600).toBe(true);
      expect(await downMinutes(key)).toBe(10);
    }
  });
});
