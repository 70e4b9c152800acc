import { expect, it } from "vitest";
import {
  at,
  between,
  codes,
  DAY,
  exclude,
  gql,
  iso,
  MINUTE,
  mutation,
  newKey,
  PORTION_SET,
  portion,
  refusal,
  report,
  request,
  samples,
  send,
  setPortion,
  setService,
  T0,
  withOutages,
} from "../../support/client.ts";

const FIELDS = "unavailableSeconds unknownSeconds ignoredSeconds outageCount";
const figures = async (key, from, to, root) =>
  Object.values(await report(key, T0 + from * MINUTE, T0 + to * MINUTE, FIELDS, root));
const FIVE_MINUTES = { minOutageSeconds: 300 };

it("counts a shorter outage as available and lists it, but not one of just that length", async () => {
  const key = await withOutages(
    [
      [10, 14, { cause: "PLANNED" }],
      [20, 25],
      [30, 33],
      [33, 36],
    ],
    FIVE_MINUTES,
  );
  expect(await figures(key, 0, 60)).toEqual([660, 0, 240, 2]);
  const fields = "ignoredOutages { nodes { start end ignoredSeconds } } notes { code }";
  const served = await report(key, T0 + 13 * MINUTE, T0 + DAY, fields);
  expect(served.ignoredOutages.nodes).toEqual([{ start: at(10), end: at(14), ignoredSeconds: 60 }]);
  expect(codes(served)).toEqual(["ASSUMED_AVAILABLE", "SHORT_OUTAGES_IGNORED", "NO_OBJECTIVE"]);
  await setPortion(key, { minOutageSeconds: null });
  expect(await figures(key, 0, 60)).toEqual([900, 0, 0, 3]);
});

it("goes by the whole length, in maintenance too, and doubts an outage beside unknown time", async () => {
  const key = await withOutages(
    [
      [10, 20],
      [30, 34],
      [40, 42],
      [50, 60],
    ],
    FIVE_MINUTES,
  );
  await exclude({ portions: [key], from: at(11), to: at(31) });
  await exclude({ portions: [key], from: at(42), to: at(43), reason: "PROBE_FAULT" });
  await exclude({ portions: [key], from: at(53), to: at(70), reason: "PROBE_FAULT" });
  expect(await figures(key, 0, 35)).toEqual([60, 0, 180, 1]);
  // The probe fault begins where this window ends.
  expect(await figures(key, 35, 42)).toEqual([0, 120, 0, 0]);
  expect(await figures(key, 45, 60)).toEqual([0, 600, 0, 0]);
  expect(codes(await report(key, T0, T0 + DAY, "notes { code }"))).toContain("SHORT_OUTAGE_UNKNOWN");
});

it("sees across the edges of months that are read from digests, in every kind of report", async () => {
  const [feb, mar, apr, may] = ["02", "03", "04", "05"].map((month) => Date.parse(`2025-${month}-01T00:00:00Z`));
  const key = newKey();
  await setPortion(key, FIVE_MINUTES);
  const changes = [
    [feb, "up"],
    [mar - 4 * MINUTE, "down"],
    [mar + 2 * MINUTE, "up"],
    [apr - MINUTE, "down"],
    [apr + 2 * MINUTE, "up"],
  ];
  await send(
    "samples",
    changes.map(([time, state]) => ({ portion: key, time: iso(time), state, untilNext: true })),
  );
  const months = [
    [240, 0, 0, 1],
    [120, 0, 60, 1],
    [0, 0, 120, 0],
  ];
  // The first round makes the digests.
  for (const _ of [1, 2]) {
    for (const [i, edges] of [
      [feb, mar],
      [mar, apr],
      [apr, may],
    ].entries())
      expect(Object.values(await report(key, ...edges, FIELDS))).toEqual(months[i]);
  }
  const { reports } = await portion(key, `reports(${between(feb, may)}, per: MONTH) { ${FIELDS} }`);
  expect(reports.map(Object.values)).toEqual(months);
  const csv = (await request(`/export/reports.csv?portion=${key}&from=${iso(mar)}&to=${iso(apr)}`)).text;
  const [header, row] = csv.split("\r\n").map((line) => line.split(","));
  expect(row[header.indexOf("ignoredSeconds")]).toBe("60");
  expect((await request(`/portion?key=${key}&month=2025-03`)).text).toContain("60 s count as available");
});

it("reads no more than without a minimum, unless a short outage lies at an edge", async () => {
  const queries = async (settings) => {
    const key = await withOutages([[10, 12]], settings);
    return (await request(`/export/reports.csv?portion=${key}&from=${at(0)}&to=${at(60)}`)).usage.queries;
  };
  expect(await queries(FIVE_MINUTES)).toBe(await queries({}));
});

it("shows an outage in the status while it goes on, and forgets it if it ends in time", async () => {
  const key = await withOutages([], FIVE_MINUTES);
  const start = iso(Date.now() - 2 * MINUTE);
  const status = async () => (await portion(key, "status { state since }")).status;
  await send("outages", { portion: key, start });
  expect(await status()).toEqual({ state: "UNAVAILABLE", since: start });
  expect((await report(key, T0, Date.parse(start) + MINUTE, FIELDS)).unavailableSeconds).toBe(60);
  await send("outages", { portion: key, start, end: iso(Date.parse(start) + MINUTE) });
  expect(await status()).toEqual({ state: "AVAILABLE", since: at(0) });
});

it("gives a service its own minimum, on states as measured and on the structure before the window", async () => {
  const a = await withOutages(
    [
      [10, 13],
      [30, 32],
      [57, 60],
    ],
    { minOutageSeconds: 3600 },
  );
  const b = await withOutages(
    [
      [13, 16],
      [60, 63],
    ],
    { minOutageSeconds: 3600 },
  );
  const key = newKey();
  await setService(key, { structure: { series: [{ portion: a }, { portion: b }] }, ...FIVE_MINUTES });
  await setService(key, { structure: { portion: b }, effectiveFrom: at(60) });
  expect(await figures(key, 0, 50, "service")).toEqual([360, 0, 120, 1]);
  expect(await figures(key, 60, 90, "service")).toEqual([180, 0, 0, 1]);
});

it("follows each instant's minimum, and outdates an issued report", async () => {
  const key = newKey();
  await send("samples", samples(key, [0, "up"], [10, "down"], [14, "up"]));
  const issue = mutation(
    `reportIssue(input: { portion: "${key}", from: "${at(0)}", to: "${at(20)}" })`,
    "issuedReport { id }",
  );
  const { id } = (await gql(issue)).issuedReport;
  await setPortion(key, { ...FIVE_MINUTES, effectiveFrom: at(11) });
  expect(await figures(key, 0, 20)).toEqual([60, 0, 180, 1]);
  expect(codes(await report(key, T0, T0 + DAY, "notes { code }"))).toContain("MINIMUM_CHANGED");
  expect(await portion(key, "minOutageSeconds terms { minOutageSeconds }")).toEqual({
    ...FIVE_MINUTES,
    terms: [{ minOutageSeconds: 0 }, FIVE_MINUTES],
  });
  expect((await gql(`{ issuedReport(id: "${id}") { changedFields } }`)).changedFields).toContain("ignoredSeconds");
});

it.each([-1, 86_401])("refuses a minimum of %d", async (minOutageSeconds) => {
  expect(await refusal(PORTION_SET, { key: newKey(), input: { minOutageSeconds } })).toMatch(
    /input.minOutageSeconds: .* at most 86400/,
  );
});
