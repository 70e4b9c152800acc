import { expect, it } from "vitest";
import {
  at,
  between,
  codes,
  DAY,
  exclude,
  gql,
  iso,
  mutation,
  newKey,
  portion,
  report,
  request,
  send,
  setPortion,
  setService,
  withOutages,
} from "../../support/client.ts";

const [MARCH, APRIL, MAY] = ["03", "04", "05"].map((month) => Date.parse(`2025-${month}-01T00:00:00Z`));
const each = (threshold, share, more) => ({
  credits: {
    clauses: [{ measure: "EACH_OUTAGE", tiers: [{ threshold, share }] }],
    charge: "900.00",
    currency: "EUR",
    ...more,
  },
  monitoredFrom: iso(MARCH),
});
const creditOf = async (key, fields, from = MARCH, to = APRIL) =>
  (await report(key, from, to, `credit { ${fields} }`)).credit;
const doubt = (key, from, to) => exclude({ portions: [key], from: at(from), to: at(to), reason: "PROBE_FAULT" });

it("earns nothing from unknown time that parts an outage, and says what that time could be worth", async () => {
  const key = await withOutages([[0, 100]], each(1800, "1/30"));
  await doubt(key, 40, 60);
  await doubt(key, 200, 300);
  expect(await creditOf(key, "amount amountIfUnknownWasDown lines { start end measured explanation }")).toMatchObject({
    amount: "30.00",
    amountIfUnknownWasDown: "60.00",
    lines: [
      { start: at(0), end: at(100), measured: 4800 },
      { explanation: expect.stringContaining("count as one") },
      {},
    ],
  });
});

it("takes the outages apart or joined, whichever gives less", async () => {
  const short = await withOutages([[0, 50]], each(1800, "10%"));
  await doubt(short, 20, 30);
  expect(await creditOf(short, "percent percentIfUnknownWasDown")).toEqual({ percent: 0, percentIfUnknownWasDown: 10 });
  // Two outages of 20 minutes are two hours begun, but joined they are one.
  const rate = { perSeconds: 3600, share: "5%", rounding: "UP" };
  await setPortion(short, { credits: { clauses: [{ measure: "EACH_OUTAGE", rate }] } });
  expect(await creditOf(short, "percent percentIfUnknownWasDown")).toEqual({ percent: 5, percentIfUnknownWasDown: 5 });
});

it("judges availability by its best case, and gives nothing where no time counts", async () => {
  const key = newKey();
  await setPortion(key, {
    credits: { clauses: [{ measure: "AVAILABILITY", tiers: [{ threshold: 99, share: "25%" }] }] },
  });
  await send("outages", { portion: key, start: at(0), end: at(60) });
  expect(await creditOf(key, "percent amount percentIfUnknownWasDown")).toEqual({
    percent: 0,
    amount: null,
    percentIfUnknownWasDown: 25,
  });
  await exclude({ portions: [key], from: iso(MARCH), to: iso(APRIL) });
  expect(await creditOf(key, "percent percentIfUnknownWasDown")).toEqual({ percent: 0, percentIfUnknownWasDown: 0 });
});

it.each([
  ["2025-03-01T00:00+01:00", "2025-04-01T00:00+02:00", "90.00"],
  ["2025-03-01T00:00+05:45", "2025-04-01T00:00+05:45", "90.00"],
  ["2025-03-01T00:00-08:00", "2025-04-01T00:00-07:00", "90.00"],
  ["2025-03-01T00:00+02:00", "2025-04-01T00:00+01:00", null],
  ["2025-03-01T00:00Z", "2025-03-31T23:59:59Z", null],
  ["2025-03-02T00:00Z", "2025-04-02T00:00Z", null],
  ["2025-03-01T00:00Z", "2025-05-01T00:00Z", null],
])("gives from %s to %s the amount %s", async (from, to, amount) => {
  const key = await withOutages([[0, 100]], each(1800, "10%"));
  const served = await report(key, Date.parse(from), Date.parse(to), "credit { percent amount } notes { code }");
  expect(served.credit).toEqual({ percent: 10, amount });
  expect(codes(served).includes("CREDIT_WITHOUT_AMOUNT")).toBe(amount === null);
});

it("follows the terms at the start of each period, in calendar reports and the CSV", async () => {
  const key = await withOutages(
    [
      [0, 100],
      [40 * 1440, 41 * 1440],
    ],
    each(1800, "10%"),
  );
  await setPortion(key, { credits: each(1800, "1/3").credits, effectiveFrom: at(0) });
  const { reports, terms } = await portion(
    key,
    `reports(${between(MARCH, MAY)}, per: MONTH) { credit { amount } notes { code } }
    terms { credits { cap clauses { tiers { share } } } }`,
  );
  expect(reports.map((month) => [month.credit.amount, codes(month).includes("CREDITS_CHANGED")])).toEqual([
    ["90.00", true],
    ["300.00", false],
  ]);
  expect(terms[1].credits).toEqual({ cap: "100%", clauses: [{ tiers: [{ share: "1/3" }] }] });
  const { text } = await request(`/export/reports.csv?portion=${key}&from=${iso(MARCH)}&to=${iso(MAY)}&per=month`);
  expect(
    text
      .split("\r\n")
      .slice(0, 2)
      .map((line) => line.split(",").slice(-4)),
  ).toEqual([
    ["creditPercent", "creditAmount", "creditCurrency", "creditPercentIfUnknownWasDown"],
    ["10", "90.00", "EUR", "10"],
  ]);
});

it("keeps its lines in a long list, which holds no details in memory", async () => {
  const prefix = newKey();
  await send(
    "portions",
    Array.from({ length: 60 }, (_, i) => ({ portion: `${prefix}z${i}` })),
  );
  await withOutages(
    [
      [0, 100],
      [200, 202],
    ],
    { ...each(1800, "10%"), minOutageSeconds: 300 },
    `${prefix}a`,
  );
  const fields = "credit { lines { share } } ignoredOutages { nodes { start } }";
  const { nodes } = await gql(
    `{ portions(keyPrefix: "${prefix}") { nodes { report(${between(MARCH, APRIL)}) { ${fields} } } } }`,
  );
  expect(nodes[0].report).toEqual({
    credit: { lines: Array(3).fill({ share: "10%" }) },
    ignoredOutages: { nodes: [{ start: at(200) }] },
  });
  expect(nodes[1].report.credit).toBeNull();
});

it("shows beside a service's blame what each supplier owes by its own terms, and freezes that", async () => {
  // Its outage across the end of March is long enough only as a whole.
  const edge = (APRIL - Date.parse(at(0))) / 60_000;
  const a = await withOutages(
    [
      [0, 100],
      [300, 304],
      [edge - 2, edge + 10],
    ],
    { ...each(60, "1/30"), minOutageSeconds: 300 },
  );
  const b = await withOutages([[500, 510]], { monitoredFrom: iso(MARCH) });
  const key = newKey();
  await setService(key, {
    structure: { series: [{ portion: a }, { portion: b }] },
    credits: each(1800, "50%").credits,
  });
  const fields = "credit { amount } portions { portionKey attributedSeconds credit { amount } }";
  const expected = {
    credit: { amount: "450.00" },
    portions: [
      { portionKey: a, attributedSeconds: 106 * 60, credit: { amount: "60.00" } },
      { portionKey: b, attributedSeconds: 600, credit: null },
    ],
  };
  expect(await report(key, MARCH, APRIL, fields, "service")).toEqual(expected);

  const issue = mutation(`reportIssue(input: { service: "${key}", ${between(MARCH, APRIL)} })`, "issuedReport { id }");
  const { id } = (await gql(issue)).issuedReport;
  const issued = () => gql(`{ issuedReport(id: "${id}") { changedFields report { ${fields} } } }`);
  expect(await issued()).toEqual({ changedFields: [], report: expected });
  await setPortion(a, { credits: null, effectiveFrom: iso(MARCH - DAY) });
  await setService(key, { credits: each(1800, "50%", { charge: "901.00" }).credits });
  expect(await issued()).toEqual({ changedFields: ["portions", "credit"], report: expected });
});
