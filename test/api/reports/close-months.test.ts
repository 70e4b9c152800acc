import { env } from "cloudflare:workers";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import {
  at,
  DAY,
  gql,
  HOUR,
  iso,
  MINUTE,
  mutation,
  newKey,
  PORTION_SET,
  portion,
  refusal,
  send,
  setPortion,
  setService,
  T0,
  tick,
  withOutages,
} from "../../support/client.ts";
import { WEEK } from "../../support/model.ts";
import { atFirstWrite } from "../../support/races.ts";

const time = Date.parse;
const BERLIN = { monthlyIssue: { afterDays: 3, timeZone: "Europe/Berlin" } };
const MARCH_DUE = time("2025-04-04T00:00+02:00");

beforeEach(async () => {
  vi.setSystemTime(time("2025-03-20T12:00Z"));
  await env.DB.batch(
    ["portions", "services"].map((table) => env.DB.prepare(`update ${table} set issue_due_at = null`)),
  );
});
afterEach(() => vi.useRealTimers());

async function issued(key, fields = "comment", kind = "portion") {
  return (await gql(`{ issuedReports(${kind}: "${key}") { nodes { ${fields} } } }`)).nodes;
}
const monthsOf = async (key) => (await issued(key)).map(({ comment }) => comment.slice(0, 7));
const progress = async (key) => (await portion(key, "monthlyIssue { nextMonth nextIssueAt fault }")).monthlyIssue;
const atIssue = (around) => {
  const { intercept } = atFirstWrite(around);
  const issues = (statements) => statements.some(({ sql }) => sql.includes("insert into issued_reports"));
  return {
    d1: { intercept: (n, execute, statements) => (issues(statements) ? intercept(n, execute, statements) : execute()) },
  };
};

it("issues a month in its zone once its days have passed, with its credit", async () => {
  const credits = {
    clauses: [{ measure: "EACH_OUTAGE", tiers: [{ threshold: 60, share: "1/30" }] }],
    charge: "300.00",
  };
  const key = await withOutages([[0, 90]], { ...BERLIN, credits });
  expect(await progress(key)).toEqual({ nextMonth: "2025-03", nextIssueAt: iso(MARCH_DUE), fault: null });
  await tick(MARCH_DUE - 1);
  expect(await issued(key)).toEqual([]);
  for (const late of [0, 0, MINUTE, DAY]) await tick(MARCH_DUE + late);
  expect(
    await issued(
      key,
      "comment issuedAt issuedBy { name } outdated report { from to unavailableSeconds credit { amount } }",
    ),
  ).toEqual([
    {
      comment: "2025-03, Europe/Berlin",
      issuedAt: iso(MARCH_DUE),
      issuedBy: { name: "housekeeping" },
      outdated: false,
      report: {
        from: "2025-02-28T23:00:00.000Z",
        to: "2025-03-31T22:00:00.000Z",
        unavailableSeconds: 5400,
        credit: { amount: "10.00" },
      },
    },
  ]);
});

it("follows a service's schedule for its zone, also one that is set later", async () => {
  const key = newKey();
  await setService(key, { structure: { portion: await withOutages([[0, 1]]) }, monthlyIssue: { afterDays: 0 } });
  await setService(key, {
    schedule: { timeZone: "Asia/Tokyo", windows: [{ days: WEEK, start: "00:00", end: "24:00" }] },
  });
  await tick(time("2025-04-01T00:00+09:00"));
  expect(await issued(key, "report { from unavailableSeconds }", "service")).toEqual([
    { report: { from: "2025-02-28T15:00:00.000Z", unavailableSeconds: 60 } },
  ]);
});

it("starts with the first month that is not yet due, and catches up on all that were missed", async () => {
  const key = await withOutages([], { monthlyIssue: { afterDays: 20 } });
  for (let minute = 0; minute < 6; minute++) await tick(time("2025-06-21T00:00Z") + minute * MINUTE);
  expect(await monthsOf(key)).toEqual(["2025-02", "2025-03", "2025-04", "2025-05"]);
});

it("issues once if ticks overlap, an answer is lost, a write fails or the portion changes meanwhile", async () => {
  const troubles = [
    (execute) => tick(MARCH_DUE).then(() => execute()),
    (execute) => execute().then(() => Promise.reject(new Error("Network connection lost"))),
    () => Promise.reject(new Error("down")),
    (execute, key) => setPortion(key, { name: "renamed" }).then(() => execute()),
  ];
  for (const trouble of troubles) {
    const key = await withOutages([], BERLIN);
    await tick(
      MARCH_DUE,
      atIssue((execute) => trouble(execute, key)),
    );
    await tick(MARCH_DUE + MINUTE);
    expect(await monthsOf(key), String(trouble)).toEqual(["2025-03"]);
  }
});

it("does not issue a month again for a request that read the portion before, or after being off", async () => {
  const key = await withOutages([], BERLIN);
  const d1 = atFirstWrite((execute) => tick(MARCH_DUE).then(() => execute()));
  await gql(PORTION_SET, { key, input: { name: "slow" } }, { d1 });
  await setPortion(key, { monthlyIssue: null });
  expect(await progress(key)).toBeNull();
  await tick(MARCH_DUE + 90 * DAY);
  await setPortion(key, { monthlyIssue: { afterDays: 10 } });
  await tick(MARCH_DUE + 20 * DAY);
  expect(await monthsOf(key)).toEqual(["2025-03"]);
});

it("issues the month in which a portion was archived, and no later one", async () => {
  const key = await withOutages([], BERLIN);
  await gql(mutation(`portionArchive(key: "${key}")`));
  for (const minute of [0, 1, 2]) await tick(MARCH_DUE + 70 * DAY + minute * MINUTE);
  expect(await monthsOf(key)).toEqual(["2025-03"]);
  expect((await progress(key)).nextMonth).toBe("2025-06");
});

it("says why a report cannot be issued, goes on with the others, and tries again", async () => {
  const flapping = Array.from({ length: 12_000 }, (_, i) => [2 * i, 2 * i + 1]);
  const [huge, large, small] = [
    await withOutages(flapping, BERLIN),
    await withOutages(flapping.slice(0, 4000), BERLIN),
    await withOutages([], BERLIN),
  ];
  await tick(MARCH_DUE);
  expect([await monthsOf(huge), await monthsOf(small)]).toEqual([[], ["2025-03"]]);
  expect(await issued(large, "report { outageCount }")).toEqual([{ report: { outageCount: 4000 } }]);
  expect(await progress(huge)).toEqual({
    nextMonth: "2025-03",
    nextIssueAt: iso(MARCH_DUE + HOUR),
    fault: expect.stringContaining("bytes to store"),
  });
  await send("outages", { portion: huge, id: "all", start: at(0), end: iso(T0 + 17 * DAY) });
  await tick(MARCH_DUE + HOUR);
  expect([await monthsOf(huge), (await progress(huge)).fault]).toEqual([["2025-03"], null]);
});

it("does a bounded amount each tick, and reads next to nothing while nothing is due", async () => {
  const prefix = newKey();
  const list = Array.from({ length: 3000 }, (_, i) => ({
    portion: prefix + i,
    issueAfterDays: 3,
    issueTimeZone: "Europe/Berlin",
    minOutageSeconds: 60,
  }));
  await send("portions", list, { d1: { maxQueries: 1000 } });
  expect(await send("portions", list)).toMatchObject({ unchanged: 3000 });
  const sweepIsDone = (now) =>
    env.DB.prepare("insert or replace into chores values ('sweep', ?)")
      .bind(JSON.stringify({ day: Math.floor(now / DAY), after: null }))
      .run();
  await sweepIsDone(MARCH_DUE);
  expect((await tick(MARCH_DUE - MINUTE)).rowsRead).toBeLessThan(30);
  const { queries, rowsRead } = await tick(MARCH_DUE);
  expect(queries).toBeLessThan(25);
  const count = env.DB.prepare("select count(*) as n from issued_reports where key like ?").bind(`${prefix}%`);
  expect(await count.first("n")).toBe(200);
  // It reads as much as it does when no others wait.
  const others = "select key from portions where issue_due_at = ? limit -1 offset 200";
  await env.DB.prepare(`update portions set issue_due_at = null where key in (${others})`).bind(MARCH_DUE).run();
  expect(rowsRead - (await tick(MARCH_DUE + MINUTE)).rowsRead).toBeLessThan(30);
  expect(await count.first("n")).toBe(400);
});

it.each([
  [{ afterDays: -1 }, "afterDays: -1 is out of range"],
  [{ afterDays: 1, timeZone: "Mars" }, "not an IANA"],
])("refuses %j", async (monthlyIssue, reason) => {
  expect(await refusal(PORTION_SET, { key: newKey(), input: { monthlyIssue } })).toContain(reason);
});
