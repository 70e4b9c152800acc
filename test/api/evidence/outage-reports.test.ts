import { describe, expect, it } from "vitest";
import {
  at,
  between,
  codes,
  createKey,
  DAY,
  exclude,
  gql,
  HOUR,
  mutation,
  newKey,
  portion,
  refusal,
  report,
  request,
  samples,
  send,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";

const log = async (key, fields = "start end lostFraction cause") =>
  (await portion(key, `outageReports { nodes { ${fields} } }`)).outageReports.nodes;

it("starts a new portion as available when silent, from its earliest evidence", async () => {
  const key = newKey();
  await gql(
    mutation(`outageReportsIngest(outageReports: [{ portion: "${key}", start: "${at(10)}", end: "${at(20)}" }])`),
  );
  expect(await report(key, T0, T0 + HOUR, "unknownSeconds unavailableSeconds assumedAvailableSeconds")).toEqual({
    unknownSeconds: 600,
    unavailableSeconds: 600,
    assumedAvailableSeconds: 2400,
  });
});

it("keeps the same one of two open reports in either order, and lets a second closed one correct the first", async () => {
  const [first, second] = [
    { id: "x", start: at(5), lostFraction: 0.5 },
    { id: "x", start: at(5) },
  ];
  for (const rows of [
    [first, second],
    [second, first],
  ]) {
    const key = newKey();
    for (const row of rows) await send(`outages?portion=${key}`, row);
    expect(await log(key)).toEqual([{ start: at(5), end: null, lostFraction: 1, cause: "FAULT" }]);
    await send(`outages?portion=${key}`, { id: "x", start: at(5), end: at(9) });
    await send(`outages?portion=${key}`, { id: "x", start: at(6), end: at(8), cause: "planned work" });
    expect(await log(key)).toEqual([{ start: at(6), end: at(8), lostFraction: 1, cause: "PLANNED" }]);
  }
});

it("keeps one that ends as it starts, and refuses one that ends earlier", async () => {
  const key = await withOutages([[10, 10]]);
  expect([(await log(key)).length, (await report(key, T0, T0 + HOUR)).outageCount]).toEqual([1, 0]);
  const { status, json } = await request("/webhooks/outages", { body: { portion: key, start: at(10), end: at(9) } });
  expect([status, json.rejected[0].message]).toEqual([422, expect.stringMatching(/^end: .* is before the start/)]);
});

it("finds an outage that began long before the window", async () => {
  const key = await withOutages([[0, 100 * 1440 + 30]]);
  expect((await report(key, T0 + 100 * DAY, T0 + 101 * DAY)).unavailableSeconds).toBe(1800);
});

it("pages through outages that share a start", async () => {
  const key = await withOutages([
    [1, 2, { id: "b" }],
    [1, 3, { id: "a" }],
    [0, 1, { id: "c" }],
  ]);
  const page = async (after) =>
    (await portion(key, `outageReports(first: 2 ${after}) { nodes { senderId } pageInfo { endCursor } }`))
      .outageReports;
  const first = await page("");
  const second = await page(`after: "${first.pageInfo.endCursor}"`);
  expect([...first.nodes, ...second.nodes].map((node) => node.senderId)).toEqual(["c", "a", "b"]);
});

it("lists the open outages of a fleet, as far as the key reaches", async () => {
  const prefix = newKey();
  await withOutages(
    [
      [0, 5000],
      [9, null],
    ],
    {},
    `${prefix}a`,
  );
  await withOutages([[1, null]], {}, `${prefix}b`);
  await withOutages([[1, null]]);
  const confined = { token: (await createKey("READ", prefix)).token };
  const page = (args) => gql(`{ openOutageReports(${args}) { nodes { start } pageInfo { endCursor } } }`, {}, confined);
  const first = await page("first: 1");
  expect([first.nodes, (await page(`after: "${first.pageInfo.endCursor}"`)).nodes]).toEqual([
    [{ start: at(9) }],
    [{ start: at(1) }],
  ]);
});

it("is corrected and deleted by admins alone", async () => {
  const key = await withOutages([[10, 20]]);
  const [{ id }] = await log(key, "id");
  const correct = (input) => mutation(`outageReportCorrect(id: "${id}", input: { ${input} })`);
  await gql(correct(`end: "${at(12)}", cause: EXTERNAL`));
  await send("outages", { portion: key, start: at(10), end: at(20) });
  expect(await log(key)).toEqual([{ start: at(10), end: at(12), lostFraction: 1, cause: "EXTERNAL" }]);
  expect(codes(await report(key, T0, T0 + HOUR, "notes { code }"))).toContain("PLANNED_OUTAGE_COUNTED");
  expect(await refusal(correct(`start: "${at(13)}"`))).toMatch(/input.end: .* before the start/);
  expect(await refusal(mutation(`outageReportClose(id: "${id}", end: "${at(30)}")`))).toMatch(/^CONFLICT/);
  for (const { token } of [await createKey("INGEST"), await createKey("ADMIN", "elsewhere")]) {
    expect(await refusal(mutation(`outageReportDelete(id: "${id}")`), {}, { token })).toMatch(/^FORBIDDEN/);
  }
  await gql(mutation(`outageReportDelete(id: "${id}")`));
  expect(await log(key)).toEqual([]);
});

describe("E.550 from the log", () => {
  const FIELDS = "totalHoursPerYear partialHoursPerYear totalVerdict partialVerdict notes { code }";
  const figures = async (key, days = 365) =>
    (await portion(key, `exchangeInaccessibility(${between(T0, T0 + days * DAY)}) { ${FIELDS} }`))
      .exchangeInaccessibility;

  it("leaves out other causes, excluded time and faults under ten seconds", async () => {
    const others = ["PLANNED", "maintenance damage", "External"].map((cause, i) => [
      100 * (i + 1),
      100 * (i + 1) + 60,
      { cause },
    ]);
    const key = await withOutages([[0, 24], ...others, [500, 500.15], [600, 660]]);
    await exclude({ portions: [key], from: at(600), to: at(660) });
    expect(await figures(key)).toMatchObject({ totalHoursPerYear: 0.4, partialHoursPerYear: 0, totalVerdict: "MET" });
    expect(await figures(key, 73)).toMatchObject({ totalHoursPerYear: 2, totalVerdict: "MISSED" });
  });

  it("adds up partial faults that overlap, to a complete one at most", async () => {
    const key = await withOutages([
      [0, 120, { lostFraction: 0.7 }],
      [60, 180, { lostFraction: 0.6 }],
    ]);
    expect(await figures(key)).toMatchObject({
      totalHoursPerYear: 1,
      partialHoursPerYear: 1.3,
      partialVerdict: "MISSED",
    });
  });

  it("takes pieces that touch for one fault, also across the window's edge", async () => {
    async function inPiecesOfNineSeconds(first, last) {
      const key = await withOutages([]);
      await send(
        "outages",
        range(first, last).map((i) => ({ portion: key, start: T0 + i * 9000, end: T0 + (i + 1) * 9000 })),
      );
      return figures(key);
    }
    expect(await inPiecesOfNineSeconds(0, 400)).toMatchObject({ totalHoursPerYear: 1, totalVerdict: "MISSED" });
    expect((await inPiecesOfNineSeconds(-1, 1)).totalHoursPerYear).toBe(9 / 3600);
  });

  // 0.4 hours a year are 24 minutes, of which the log has 20.
  it.each([
    [4, "MET"],
    [5, "INCONCLUSIVE"],
    [600, "INCONCLUSIVE"],
  ])("with %d more minutes down in samples alone is %s", async (minutes, verdict) => {
    const key = await withOutages([[100, 120]]);
    await send("samples", samples(key, [100, "down", { holdSeconds: 60 * (20 + minutes) }]));
    const found = await figures(key);
    expect([found.totalHoursPerYear, found.totalVerdict, found.partialVerdict]).toEqual([1 / 3, verdict, verdict]);
    expect(codes(found)).toContain("DOWNTIME_NOT_IN_LOG");
  });

  it("is not met with an hour of severely errored seconds that the log lacks", async () => {
    const key = await withOutages([]);
    await send("seconds", { portion: key, start: at(0), bitErrors: Array(3600).fill(9000) });
    expect((await figures(key)).totalVerdict).toBe("INCONCLUSIVE");
  });

  it("judges no window that is wholly excluded", async () => {
    const key = await withOutages([[0, 600]]);
    await exclude({ portions: [key], from: at(0) });
    expect(await figures(key)).toMatchObject({ totalVerdict: "INCONCLUSIVE", partialVerdict: "INCONCLUSIVE" });
  });

  it("does not call the objective met for time before the log began", async () => {
    const key = newKey();
    await send("outages", { portion: key, start: at(300 * 1440), end: at(300 * 1440 + 20) });
    const found = await figures(key);
    expect([found.totalVerdict, codes(found).includes("LOG_INCOMPLETE")]).toEqual(["INCONCLUSIVE", true]);
  });

  it("does not call the objective met for a portion that has only samples", async () => {
    const key = newKey();
    await send("samples", samples(key, [0, "down"]));
    const found = await figures(key);
    expect([found.totalVerdict, codes(found).includes("NO_OUTAGE_LOG")]).toEqual(["INCONCLUSIVE", true]);
  });
});
