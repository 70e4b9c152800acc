// Every expected figure is worked out on paper, for a month of 30 days: 2,592,000 s.

import { describe, expect, it } from "vitest";
import { calculate, newKey, PORTION_SET, refusal } from "../../support/client.ts";

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
const QUERY = `query($terms: CreditTermsInput!, $outages: [Float!]!, $minimum: Float) {
  credit(terms: $terms, outageSeconds: $outages, minOutageSeconds: $minimum) {
    share percent amount lines { step clause measured share explanation } } }`;
const credit = (terms, outages, minimum) => calculate(QUERY, { terms, outages, minimum });
const past = (threshold, share) => ({ threshold, share });
const from = (threshold, share) => ({ threshold, share, inclusive: true });

const AVAILABILITY = { measure: "AVAILABILITY", tiers: [past(99, "25%"), past(99.99, "10%")] };
const DOWNTIME = {
  measure: "TOTAL_DOWNTIME",
  tiers: [from(5 * MINUTE, "5%"), from(HOUR, "15%"), from(3 * HOUR, "35%"), from(6 * HOUR, "50%")],
};
const DAYS = {
  measure: "TOTAL_DOWNTIME",
  tiers: [past(45 * MINUTE, "1/30"), past(12 * HOUR, "1/10"), past(DAY, "1/3"), past(3 * DAY, "100%")],
};
const EACH = {
  measure: "EACH_OUTAGE",
  tiers: [
    past(30 * MINUTE, "1/90"),
    from(HOUR, "1/30"),
    from(12 * HOUR, "1/10"),
    from(DAY, "1/5"),
    from(3 * DAY, "100%"),
  ],
};
const PRO_RATA = {
  measure: "EACH_OUTAGE",
  rate: { afterSeconds: 30 * MINUTE, perSeconds: HOUR, share: "2/720", rounding: "NONE" },
  cap: "100%",
};
const BEGUN = { measure: "EACH_OUTAGE", rate: { perSeconds: DAY, share: "1/30", rounding: "UP" } };

describe.each([
  // 0.01% of the month is 259.2 s, and 1% is 25,920 s.
  [
    "availability, without outages under 120 s",
    AVAILABILITY,
    120,
    [
      [[], "0%", "0.00"],
      [[259.2], "0%", "0.00"],
      [[259.201], "10%", "100.00"],
      [[119, 119, 119], "0%", "0.00"],
      [[120, 120, 120], "10%", "100.00"],
      [[25_920], "10%", "100.00"],
      [[25_800, 121], "25%", "250.00"],
    ],
  ],
  [
    "the month's downtime, from each step",
    DOWNTIME,
    0,
    [
      [[299], "0%", "0.00"],
      [[100, 200], "5%", "50.00"],
      [[HOUR], "15%", "150.00"],
      [[3 * HOUR - 1], "15%", "150.00"],
      [[3 * HOUR], "35%", "350.00"],
      [[3 * HOUR, 3 * HOUR], "50%", "500.00"],
    ],
  ],
  [
    "the month's downtime, over each step",
    DAYS,
    0,
    [
      [[2700], "0%", "0.00"],
      [[2701], "1/30", "33.33"],
      [[DAY], "10%", "100.00"],
      [[DAY, 1], "1/3", "333.33"],
      [[3 * DAY], "1/3", "333.33"],
      [[3 * DAY + 1], "100%", "1000.00"],
    ],
  ],
  [
    "each outage, in steps",
    EACH,
    0,
    [
      [[1800, 1800], "0%", "0.00"],
      [[1801], "1/90", "11.11"],
      [[1801, HOUR], "2/45", "44.44"],
      [[12 * HOUR, DAY], "30%", "300.00"],
      [[3 * DAY, HOUR], "100%", "1000.00"],
    ],
  ],
  [
    "each outage, pro rata",
    PRO_RATA,
    0,
    [
      [[1800], "0%", "0.00"],
      [[5 * HOUR], "1/72", "13.89"],
      [[2700], "1/480", "2.08"],
      [[20 * DAY], "100%", "1000.00"],
    ],
  ],
  [
    "each day begun",
    BEGUN,
    0,
    [
      [[1], "1/30", "33.33"],
      [[DAY], "1/30", "33.33"],
      [[DAY + 1], "1/15", "66.67"],
      [[5, 5, 5], "10%", "100.00"],
    ],
  ],
])("a carrier's clause on %s", (_, clause, minimum, cases) => {
  it.each(cases)("gives for %j the share %s", async (outages, share, amount) => {
    expect(await credit({ clauses: [clause], charge: "1000.00" }, outages, minimum)).toMatchObject({ share, amount });
  });
});

it.each([
  [10_000, "99.6141…% is below 99.99%"],
  [259.3, "99.9899…% is below 99.99%"],
  [259.1, "99.990003…% is not below 99.99%"],
])("shows as many digits of the availability as the comparison needs, after %d s", async (seconds, words) => {
  expect((await credit({ clauses: [AVAILABILITY] }, [seconds])).lines[0].explanation).toContain(words);
});

it("caps each clause, combines them, caps the whole, and shows each step", async () => {
  const terms = {
    clauses: [AVAILABILITY, { ...EACH, cap: "4%" }, BEGUN],
    cap: "1/5",
    charge: "1234.50",
    currency: "EUR",
  };
  const { lines, ...figures } = await credit(terms, [2592, 10_368]);
  expect(figures).toEqual({ share: "20%", percent: 20, amount: "246.90" });
  expect(lines.map(Object.values)).toEqual([
    [
      "CLAUSE",
      1,
      99.5,
      "10%",
      "With 12960 s down in 2592000 s, the availability of 99.5% is below 99.99%, which gives 10%.",
    ],
    ["OUTAGE", 2, 2592, "1/90", "2592 s is above 1800 s, which gives 1/90."],
    ["OUTAGE", 2, 10_368, "1/30", "10368 s is at or above 3600 s, which gives 1/30."],
    ["CLAUSE", 2, null, "4%", "The outages' shares add up to 2/45. That is capped at 4%."],
    ["OUTAGE", 3, 2592, "1/30", "2592 s divided by 86400 s is rounded up to 1, and 1 × 1/30 is 1/30."],
    ["OUTAGE", 3, 10_368, "1/30", "10368 s divided by 86400 s is rounded up to 1, and 1 × 1/30 is 1/30."],
    ["CLAUSE", 3, null, "1/15", "The outages' shares add up to 1/15."],
    [
      "TOTAL",
      null,
      null,
      "20%",
      "10% + 4% + 1/15 is 31/150. That is capped at 1/5. 20% of 1234.50 EUR comes to 246.90 EUR.",
    ],
  ]);
  expect((await credit({ ...terms, combine: "LARGEST" }, [2592, 10_368])).share).toBe("10%");
});

it.each([
  ["0.05", "10%", "0.01"],
  ["0.04", "10%", "0.00"],
  ["1005", "10%", "101"],
  ["1.005", "1/2", "0.503"],
  ["999999999999999.99", "1/3", "333333333333333.33"],
  ["100.00", "12.345 %", "12.35"],
])("rounds %s times %s half up to %s", async (charge, share, amount) => {
  expect((await credit({ clauses: [{ measure: "EACH_OUTAGE", tiers: [past(0, share)] }], charge }, [1])).amount).toBe(
    amount,
  );
});

it("rounds a rate down, and goes past the whole charge only if the cap says so", async () => {
  const clauses = [{ measure: "TOTAL_DOWNTIME", rate: { perSeconds: HOUR, share: "60%", rounding: "DOWN" } }];
  expect((await credit({ clauses }, [HOUR, HOUR - 1])).share).toBe("60%");
  expect((await credit({ clauses, cap: "200%" }, [HOUR, HOUR])).share).toBe("120%");
});

const tiered = (measure, ...tiers) => ({ clauses: [{ measure, tiers }] });

it.each([
  [{ clauses: [] }, "clauses: the list has 0 items"],
  [{ clauses: [{ measure: "EACH_OUTAGE" }] }, "clauses[0]: give either tiers or a rate"],
  [{ clauses: [{ ...EACH, ...BEGUN }] }, "give either tiers or a rate"],
  [{ clauses: [{ ...BEGUN, measure: "AVAILABILITY" }] }, "a rate is for each length of time"],
  [{ clauses: [{ ...BEGUN, rate: { ...BEGUN.rate, perSeconds: 0 } }] }, "rate.perSeconds: 0 is out of range"],
  [{ clauses: [{ ...BEGUN, rate: { ...BEGUN.rate, share: "0%" } }] }, "a rate of nothing"],
  [tiered("AVAILABILITY", past(0.999, "10%")), "must be in percent"],
  [tiered("AVAILABILITY", past(300, "10%")), "must be in percent"],
  [tiered("AVAILABILITY", from(100, "10%")), "a month with no outage would earn"],
  [tiered("TOTAL_DOWNTIME", from(0, "10%")), "a month with no outage would earn"],
  [tiered("AVAILABILITY", past(99, "10%"), past(99.9, "25%")), "10% at 99 could never stand"],
  [tiered("EACH_OUTAGE", past(60, "1/30"), past(60, "1/10")), "two have the threshold 60"],
  [tiered("EACH_OUTAGE", past(-1, "1%")), "threshold: -1 is out of range"],
  [tiered("EACH_OUTAGE", past(60, "10")), 'tiers[0].share: "10" is not a share'],
  [tiered("EACH_OUTAGE", past(60, "1/0")), "is not a share"],
  [tiered("EACH_OUTAGE", past(60, "30/1")), "30/1 is more than 100%"],
  [{ clauses: [EACH], cap: "0%" }, "a cap of nothing"],
  [{ clauses: [EACH], charge: "1,250.00" }, "is not an amount"],
  [{ clauses: [EACH], charge: 1250 }, "must be text in quotes"],
  [{ clauses: [EACH], currency: "€" }, "three capitals"],
])("refuses terms that make no sense: %#", async (terms, reason) => {
  expect(await refusal(QUERY, { terms, outages: [] }, { token: null })).toContain(reason);
  expect(await refusal(PORTION_SET, { key: newKey(), input: { credits: terms } })).toContain(reason);
});

it("refuses more downtime than the month has, and more work than is allowed", async () => {
  const ask = (clauses, outages) => refusal(QUERY, { terms: { clauses }, outages }, { token: null });
  expect(await ask([EACH], [20 * DAY, 20 * DAY])).toContain("the month has 2592000 s");
  expect(await ask(Array(8).fill(EACH), Array(10_000).fill(1))).toMatch(/^LIMIT_EXCEEDED/);
});
