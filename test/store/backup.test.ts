import { env } from "cloudflare:workers";
import { beforeEach, expect, it } from "vitest";
import { backUp, post, restore } from "../support/backups.ts";
import {
  ask,
  at,
  between,
  createKey,
  DAY,
  exclude,
  exported,
  FIGURES,
  gql,
  HOUR,
  mutation,
  newKey,
  portion,
  request,
  retract,
  samples,
  send,
  setPortion,
  setService,
  sweep,
  T0,
  tick,
  undo,
} from "../support/client.ts";
import { range } from "../support/model.ts";
import { allShards } from "../support/shards.ts";
import { emptyTables, tableNames } from "../support/tables.ts";

const on = (shards) => ({ bindings: { SHARDS: shards }, d1: { maxQueries: 1000 } });

async function filled(options) {
  const keys = range(0, 9).map((i) => `${newKey()}Zürich ${i}`);
  const [a, b] = keys;
  for (const minute of [0, 30])
    await send(
      "samples",
      keys.flatMap((key) => samples(key, [minute, "up"])),
      options,
    );
  await send("samples?import=kept", samples(a, [-200_000, "up"], [60, "down"]), options);
  await send("samples?import=wrong", samples(a, [90, "down"]), options);
  await send("seconds", { portion: b, start: at(0), bitErrors: Array(20).fill(99) }, options);
  await send(
    "outages?import=wrong",
    { portion: b, id: "T", start: at(5), end: at(9), lostFraction: 0.1 + 0.2, comment: "a\u2028b" },
    options,
  );
  await setPortion(a, { objective: { availabilityPercent: 99.9 }, effectiveFrom: at(20) });
  await setService(a, { structure: { series: [{ portion: a }, { portion: b }] } });
  await exclude({ portions: [a], services: [a], from: at(0), to: at(3) });
  const retraction = await retract({ import: "wrong" }, options);
  await gql(mutation(`reportIssue(input: { service: "${a}", ${between(T0, T0 + DAY)} })`), {}, options);
  const { token } = await createKey("READ");
  const report = `report(${between(T0 - 200 * DAY, T0 + DAY)}) { ${FIGURES} notes { message } }`;
  const everything = `{ portions { nodes { key createdAt terms { from } ${report} } } services { nodes { ${report} } }
    imports { nodes { id samples } } retractions { nodes { id } } changes { nodes { at action before after } pageInfo { endCursor } }
    issuedReports { nodes { id outdated report { ${FIGURES} } basis { settings } } } exclusions { nodes { id portions services } } }`;
  async function answers(given) {
    const { json } = await ask(everything, {}, { ...given, token });
    expect(json.errors).toBeUndefined();
    return [json, await exported("samples", { retraction }, given), await exported("outages", { retraction }, given)];
  }
  return { keys, retraction, answers };
}

beforeEach(emptyTables);

it.each([
  ["", ""],
  ["", "3"],
  ["4", ""],
  ["4", "3"],
])("carries everything from SHARDS=%j to SHARDS=%j, also when it is cut off and run again", async (from, to) => {
  const { retraction, answers } = await filled(on(from));
  const [before, pages] = [await answers(on(from)), await backUp(on(from))];
  await undo(retraction, on(from));
  const undone = (await answers(on(from)))[0].data.portions;
  await emptyTables();

  await restore(pages.slice(0, -3), on(to), { finish: false });
  expect((await ask(`{ portions { nodes { status { state } } } }`, {}, on(to))).json.errors[0].message).toMatch(
    /restore is not finished/,
  );
  expect((await sweep(Date.now(), on(to))).rowsWritten).toBe(0);
  await restore(pages, on(to));
  expect(await answers(on(to))).toEqual(before);
  expect(await post("/restore/begin", { id: "a" }, on(to))).toEqual({ isNeeded: false });
  await undo(retraction, on(to));
  expect((await answers(on(to)))[0].data.portions).toEqual(undone);
});

it("issues a month once, though the backup ran while the month closed", async () => {
  await setPortion("p", { monthlyIssue: { afterDays: 0 } });
  const { nextMonth, nextIssueAt } = (await portion("p", "monthlyIssue { nextMonth nextIssueAt }")).monthlyIssue;
  const due = Date.parse(nextIssueAt);
  const pages = await backUp();
  await tick(due);
  // A backup reads the issued reports after the portions.
  pages.push(...(await backUp()).filter(({ table }) => table === "issued_reports"));
  await emptyTables();
  await restore(pages);
  await tick(due + HOUR);
  expect((await gql("{ issuedReports { nodes { comment } } }")).nodes).toEqual([{ comment: `${nextMonth}, UTC` }]);
  expect((await portion("p", "monthlyIssue { nextMonth }")).monthlyIssue.nextMonth).toBe(nextIssueAt.slice(0, 7));
});

it("takes no evidence until it has finished, as a later page could overwrite that", async () => {
  const ticket = (minutes) => ({ portion: "p", id: "T", start: at(0), end: at(minutes) });
  await send("outages", ticket(5));
  const pages = await backUp();
  await emptyTables();
  await restore([], undefined, { finish: false });
  const { status, json } = await request("/webhooks/outages", { body: ticket(90) });
  expect([status, json.detail]).toEqual([503, expect.stringContaining("restore is not finished")]);
  await restore(pages);
  await send("outages", ticket(90));
  expect(await exported("outages", { portion: "p" })).toMatchObject([{ end: at(90) }]);
});

it("refuses a new D1 whose Worker still has the shards of the old one", async () => {
  await send("samples", { portion: "old", state: "down" }, on("3"));
  const shards = await allShards();
  await env.DB.batch((await tableNames()).map((table) => env.DB.prepare(`delete from ${table}`)));
  const { status, json } = await request("/restore/begin", { body: { id: "a" }, ...on("3") });
  for (const shard of shards) await shard.execute([{ sql: "delete from blocks", params: [] }]);
  expect([status, json.detail]).toEqual([409, expect.stringContaining("new Worker name")]);
});

it("has every table but the caches and the state of one server", async () => {
  const { RESTORED_TABLES } = await import("../../src/store/backup/contents.ts");
  const leftOut = (await tableNames()).filter((name) => !RESTORED_TABLES.some((table) => table.name === name));
  expect(leftOut.sort()).toEqual([
    "applied_actions",
    "month_digests",
    "pending_actions",
    "shard_years",
    "wide_samples",
  ]);
});

it.each(range(0, 9))("loses nothing that is folded, merged and moved to shards before its step %d", async (when) => {
  const { keys } = await filled(on(""));
  const [key] = keys;
  const before = await exported("samples", { portion: key });
  const pages = await backUp(on("2"), async (step) => {
    if (step !== when) return;
    await send("samples", samples(newKey(), [0, "up"]), on("2"));
    for (const _ of [1, 2]) await tick(Date.now() + 2 * HOUR, on("2"));
    await sweep(T0 + DAY, on("2"));
  });
  await emptyTables();
  await restore(pages, on(""));
  expect(await exported("samples", { portion: key })).toEqual(before);
});

it("must start again if evidence is retracted meanwhile", async () => {
  await filled();
  expect(await backUp(undefined, (step) => step === 3 && retract({ import: "kept" }))).toBeNull();
});

it("carries many rows in several pages, and a row near the size that D1 allows", async () => {
  await send(
    "outages",
    range(0, 6000).map((i) => ({ portion: "many", start: at(i), end: at(i + 0.5) })),
  );
  const body = JSON.stringify({ version: 1, filler: '"é'.repeat(450_000) });
  await env.DB.prepare(
    "insert into issued_reports values ('1', 'portion', 'many', 'many', null, null, 0, '{}', 1, ?, null)",
  )
    .bind(body)
    .run();
  const pages = await backUp();
  expect(pages.filter(({ table }) => table === "outage_reports")).toHaveLength(2);
  await emptyTables();
  await restore(pages);
  expect(await env.DB.prepare("select count(*) as n from outage_reports").first("n")).toBe(6000);
  expect((await env.DB.prepare("select body from issued_reports").first("body")) === body).toBe(true);
});

it("refuses a server that is not empty, another backup's pages, unknown tables, and any key", async () => {
  const detailOf = async (path, body, options) => (await request(path, { body, ...options })).json.detail;
  await post("/restore/begin", { id: "a" });
  expect(await detailOf("/restore/begin", { id: "b" })).toMatch(/not empty/);
  const page = { table: "portions", columns: ["key"], rows: [] };
  expect(await detailOf("/restore/page", { id: "b", page })).toMatch(/has not been begun/);
  expect(await detailOf("/restore/page", { id: "a", page: { ...page, columns: ['"); drop'] } })).toMatch(
    /This release has no/,
  );
  await emptyTables();
  const { token } = await createKey("ADMIN");
  expect(await detailOf("/restore/begin", { id: "a" })).toMatch(/not empty/);
  for (const path of ["/backup", "/restore/begin", "/restore/page", "/restore/finish"]) {
    expect(await detailOf(path, { id: "a", cursor: null, page }, { token })).toMatch(/admin token itself/);
  }
});
