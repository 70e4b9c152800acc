import { IS_SHARDED } from "../../support/shards.ts";
// Faults that users of other SLA tools have reported. Rounding up to 100% is among the tests of the pages.

import { expect, it } from "vitest";
import {
  ask,
  at,
  between,
  codes,
  DAY,
  exclude,
  FIGURES,
  gql,
  HOUR,
  iso,
  MINUTE,
  mutation,
  NO_HOUSEKEEPING,
  newKey,
  portion,
  report,
  reportQuery,
  samples,
  send,
  setPortion,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range, WEEK } from "../../support/model.ts";

const total = (list, field) => list.reduce((sum, each) => sum + each[field], 0);
const calendar = async (key, from, to, args, fields = FIGURES) =>
  (await portion(key, `reports(${between(Date.parse(from), Date.parse(to))}, ${args}) { ${fields} }`)).reports;

it("does not count hours without data as available", async () => {
  const key = newKey();
  await setPortion(key, { objective: { availabilityPercent: 99 } });
  await send("samples", samples(key, [0, "up"]));
  expect(await report(key, T0, T0 + HOUR, "availableSeconds unknownSeconds coveragePercent verdict")).toEqual({
    availableSeconds: 900,
    unknownSeconds: 2700,
    coveragePercent: 25,
    verdict: "INCONCLUSIVE",
  });
});

it("does not count the monitor's own outage against the portion", async () => {
  const key = await withOutages([[10, 20]]);
  await exclude({ portions: [key], from: at(10), to: at(20), reason: "PROBE_FAULT" });
  expect(await report(key, T0, T0 + HOUR)).toMatchObject({
    availabilityPercent: 100,
    unknownSeconds: 600,
    outageCount: 0,
  });
});

it("makes a month of durations, not of daily ratios, and survives an empty day", async () => {
  const key = newKey();
  await send("samples", samples(key, [0, "up", { holdSeconds: 9000 }], [2880, "down", { holdSeconds: 1000 }]));
  const days = await calendar(key, at(0), at(3 * 1440), "per: DAY");
  expect(days.map((day) => day.availabilityPercent)).toEqual([100, null, 0]);
  expect((await calendar(key, at(0), at(3 * 1440), "per: MONTH"))[0].availabilityPercent).toBe(90);
});

it("leaves out maintenance that is still under way, and an outage inside it", async () => {
  const key = await withOutages([
    [20, 30],
    [40, null],
  ]);
  await exclude({ portions: [key], from: at(15) });
  expect(await report(key, T0, T0 + HOUR)).toMatchObject({
    availableSeconds: 900,
    unavailableSeconds: 0,
    excludedSeconds: 2700,
  });
});

it("applies maintenance and service hours to the past", async () => {
  const key = await withOutages([
    [60, 120],
    [600, 660],
  ]);
  expect((await report(key, T0, T0 + DAY)).unavailableSeconds).toBe(7200);
  await setPortion(key, {
    schedule: { timeZone: "UTC", windows: [{ days: ["MONDAY"], start: "08:00", end: "18:00" }] },
  });
  await exclude({ portions: [key], from: at(600), to: at(630) });
  expect(await report(key, T0, T0 + DAY)).toMatchObject({
    unavailableSeconds: 1800,
    excludedSeconds: 1800,
    unscheduledSeconds: 14 * 3600,
  });
});

it("lists outages that add up to the totals", async () => {
  const key = await withOutages([
    [0, 10],
    [5, 25],
    [30, 50],
    [55, 90],
  ]);
  await exclude({ portions: [key], from: at(35), to: at(40) });
  const { outages, ...figures } = await report(
    key,
    T0 + 2 * MINUTE,
    T0 + HOUR,
    "unavailableSeconds outageCount outages { nodes { unavailableSeconds } }",
  );
  expect(outages.nodes.map((outage) => outage.unavailableSeconds / 60)).toEqual([23, 15, 5]);
  expect(figures).toEqual({ unavailableSeconds: 43 * 60, outageCount: 3 });
});

it("keeps a schedule on the wall clock across daylight saving", async () => {
  const key = await withOutages([], {
    schedule: { timeZone: "Europe/Berlin", windows: [{ days: WEEK, start: "08:00", end: "18:00" }] },
  });
  const { timeline } = await report(
    key,
    Date.parse("2025-03-29T00:00Z"),
    Date.parse("2025-03-31T00:00Z"),
    "timeline { nodes { start bucket } }",
  );
  expect(timeline.nodes.filter((span) => span.bucket === "AVAILABLE").map((span) => span.start)).toEqual([
    "2025-03-29T07:00:00.000Z",
    "2025-03-30T06:00:00.000Z",
  ]);
});

it.each([
  ["Europe/Berlin", "2025-10-24T22:00Z", "2025-10-27T23:00Z", [24, 25, 24]],
  // Its clocks went from 23:59 to 01:00.
  ["America/Sao_Paulo", "2018-11-03T03:00Z", "2018-11-06T02:00Z", [24, 23, 24]],
  // It had no 30 December.
  ["Pacific/Apia", "2011-12-29T10:00Z", "2011-12-31T10:00Z", [24, 24]],
])("gives the days of %s their true lengths", async (zone, from, to, hours) => {
  const days = await calendar(await withOutages([]), from, to, `per: DAY, timeZone: "${zone}"`);
  expect(days.map((day) => (day.unknownSeconds + day.availableSeconds) / 3600)).toEqual(hours);
});

it("has days that add up to the month, with its last", async () => {
  const key = await withOutages([
    [1430, 1450],
    [29 * 1440 - 5, 29 * 1440 + 5],
  ]);
  const days = await calendar(key, "2025-03-01T00:00Z", "2025-04-01T00:00Z", "per: DAY");
  const [month] = await calendar(key, "2025-03-01T00:00Z", "2025-04-01T00:00Z", "per: MONTH");
  expect([days.length, days[30].unavailableSeconds, month.unavailableSeconds]).toEqual([31, 300, 1500]);
  for (const field of ["availableSeconds", "unavailableSeconds", "unknownSeconds"])
    expect(total(days, field)).toBe(month[field]);
});

it("gives a portion the same figures alone and in a list", async () => {
  const prefix = newKey();
  for (const i of range(0, 4)) {
    await setPortion(prefix + i, { holdSeconds: 60 * (i + 1), whenSilent: i === 2 ? "AVAILABLE" : "UNKNOWN" });
    await send("samples", samples(prefix + i, [i, "up"], [10, "down"], [12 + i, "up"]));
    await exclude({ portions: [prefix + i], from: at(10), to: at(10.1 + i) });
  }
  const { nodes } = await gql(
    `{ portions(keyPrefix: "${prefix}") { nodes { key report(${between(T0, T0 + HOUR)}) { ${FIGURES} } } } }`,
  );
  expect(new Set(nodes.map((node) => JSON.stringify(node.report))).size).toBe(4);
  for (const node of nodes) expect(node.report).toEqual(await report(node.key, T0, T0 + HOUR));
});

it("opens one outage for repeated events, says that it is open, and lets an operator close it", async () => {
  const key = await withOutages([
    [10, null],
    [10, null],
  ]);
  await send("outages", { portion: key, start: at(10) });
  expect(codes(await report(key, T0, T0 + HOUR, "notes { code }"))).toContain("OUTAGE_STILL_OPEN");
  const { nodes } = (await portion(key, "outageReports(open: true) { nodes { id } }")).outageReports;
  expect(nodes).toHaveLength(1);
  await gql(mutation(`outageReportClose(id: "${nodes[0].id}", end: "${at(15)}")`));
  await send("outages", { portion: key, start: at(10) });
  const closed = await report(key, T0, T0 + HOUR, "unavailableSeconds notes { code }");
  expect([closed.unavailableSeconds, codes(closed).includes("OUTAGE_STILL_OPEN")]).toEqual([300, false]);
});

it("keeps the past of a portion that is archived, and the issued reports of one that is deleted", async () => {
  const key = await withOutages([[10, 20]]);
  await gql(mutation(`reportIssue(input: { portion: "${key}", ${between(T0, T0 + HOUR)} })`));
  await gql(mutation(`portionArchive(key: "${key}")`));
  expect((await report(key, T0, T0 + HOUR)).unavailableSeconds).toBe(600);
  await gql(mutation(`portionDelete(key: "${key}")`));
  expect(
    (await gql(`{ issuedReports(portion: "${key}") { nodes { outdated report { unavailableSeconds } } } }`)).nodes,
  ).toEqual([{ outdated: null, report: { unavailableSeconds: 600 } }]);
});

// It counts the rows that D1 reads.
it.skipIf(IS_SHARDED)("does no more work for a sample or a month's report as history grows", async () => {
  const costs = [];
  for (const days of [40, 400]) {
    const key = newKey();
    const times = range(-days, days).map((day) => T0 + day * DAY);
    await send(
      "samples",
      times.map((time) => ({ portion: key, time, state: "up" })),
    );
    await send(
      "outages",
      times.map((time) => ({ portion: key, start: time + HOUR, end: time + 2 * HOUR })),
    );
    await send(
      "seconds",
      times.map((time) => ({ portion: key, start: time, bitErrors: [0] })),
    );
    for (const time of times.slice(0, days / 2))
      await exclude({ portions: [key], from: iso(time), to: iso(time + HOUR) });
    // The first report also makes the months' digests.
    await ask(reportQuery(key, T0, T0 + 30 * DAY));
    const reading = await ask(reportQuery(key, T0, T0 + 30 * DAY));
    const writing = await ask(
      mutation(`samplesIngest(samples: [{ portion: "${key}", state: AVAILABLE }])`),
      {},
      NO_HOUSEKEEPING,
    );
    costs.push([reading.usage.rowsRead, writing.usage.rowsRead, writing.usage.rowsWritten]);
  }
  expect(costs[0][0]).toBeLessThan(200);
  expect(costs[1]).toEqual(costs[0]);
});
