import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decisionTable, designSprt, fewestAttemptsFor, runSprt } from "../../src/core/testing/sprt.ts";
import { sprtPerformance } from "../../src/core/testing/sprt-performance.ts";
import { UNMETERED, WorkMeter } from "../../src/core/work-meter.ts";

const ERRORS = [0.1, 0.05, 0.01];
/** z, then U/L of X.137 Table A.2 and Ea/E0 of Table A.3 for each error. */
const PRINTED = [
  [0.85, "39/6 52/8 81/12", "161.3/143.7 243.2/216.6 413.3/368.1"],
  [0.8, "19/4 25/5 40/7", "51.5/45.3 74.5/65.1 122.7/101.4"],
  [0.75, "13/3 17/4 26/6", "27.4/22.3 39.3/32.5 63.9/52.2"],
  [0.7, "9/2 12/3 19/5", "17.1/14.4 24.5/20.1 40.1/32.3"],
  [0.65, "7/2 10/3 15/4", "12.1/10.2 17.3/13.9 27.9/22.2"],
  [0.6, "6/2 8/3 12/4", "9.2/7.4 13.3/10.8 21.0/16.3"],
  [0.55, "5/2 6/2 10/4", "7.4/6.1 10.0/7.7 16.5/13.0"],
  [0.5, "4/2 6/2 8/3", "5.8/4.9 8.6/6.5 13.0/10.1"],
  [0.45, "4/2 5/2 7/3", "5.4/4.3 7.0/5.4 10.9/8.4"],
  [0.4, "3/2 4/2 6/3", "4.0/3.7 5.6/4.8 8.8/7.2"],
  [0.35, "3/2 4/2 5/3", "3.9/3.4 5.5/4.3 7.0/5.7"],
  [0.3, "2/2 3/2 5/3", "2.6/2.8 4.1/3.7 6.5/5.2"],
  [0.25, "2/2 3/2 4/3", "2.6/2.6 3.7/3.3 5.4/4.6"],
  [0.2, "2/2 2/2 4/3", "2.4/2.5 2.7/2.8 5.0/4.1"],
  [0.15, "2/2 2/2 3/3", "2.4/2.3 2.5/2.7 3.7/3.7"],
  [0.1, "1/1 2/2 3/3", "1.0/1.0 2.4/2.4 3.7/3.7"],
];
const CELLS = PRINTED.flatMap(([z, fewest, expected]) =>
  ERRORS.map((error, i) => ({
    z,
    error,
    fewest: fewest.split(" ")[i],
    expected: expected.split(" ")[i].split("/").map(Number),
  })),
);
/** Printed values that are low, as a sum that was cut off would be, and what they should be. */
const CUT_OFF = { 51.5: "51.58", 74.5: "74.95", 65.1: "65.47", 63.9: "64.03" };

const design = (z, error, boundary = "INCLUSIVE", threshold = 0.9) => designSprt({ z, error, threshold, boundary });
const at = (test, p) => sprtPerformance(test, p, UNMETERED);
const fewest = (test) => ["UNAVAILABLE", "AVAILABLE"].map((side) => fewestAttemptsFor(test, side, UNMETERED)).join("/");

describe("the printed tables", () => {
  it.each(CELLS)("Table A.2 at z $z, error $error", (cell) => {
    expect(fewest(design(cell.z, cell.error))).toBe(cell.fewest);
  });

  it.each(CELLS)("Table A.3 at z $z, error $error", ({ z, error, expected }) => {
    const test = design(z, error, z === 0.7 && error === 0.1 ? "STRICT" : "INCLUSIVE");
    for (const [side, p] of [0.9, z].entries()) {
      const { expectedAttempts, waldExpectedAttempts } = at(test, p);
      const printed = expected[side];
      if (printed in CUT_OFF) expect(expectedAttempts.toFixed(2)).toBe(CUT_OFF[printed]);
      else expect((printed > 100 ? waldExpectedAttempts : expectedAttempts).toFixed(1)).toBe(printed.toFixed(1));
    }
  });

  it("needs one more attempt in the three cells with ties, under I.355's strict rule", () => {
    expect([0.7, 0.3, 0.1].map((z) => fewest(design(z, 0.1, "STRICT")))).toEqual(["9/3", "3/2", "2/2"]);
  });
});

describe("decisions", () => {
  it("agrees with the likelihood ratio in whole numbers, for any z, error and threshold", () => {
    const twentieth = (min, max) => fc.integer({ min, max }).map((n) => 5 * n);
    fc.assert(
      fc.property(twentieth(1, 18), twentieth(2, 19), twentieth(1, 9), fc.boolean(), (z, threshold, error, strict) => {
        fc.pre(z < threshold);
        const reaches = (a, b) => a * BigInt(error) >= b * BigInt(100 - error) + BigInt(strict);
        const test = design(z / 100, error / 100, strict ? "STRICT" : "INCLUSIVE", threshold / 100);
        for (const row of decisionTable(test, 12, UNMETERED)) {
          const counts = Array.from({ length: row.attempts + 1 }, (_, k) => k);
          const likelihood = (p, k) => BigInt(p) ** BigInt(k) * BigInt(100 - p) ** BigInt(row.attempts - k);
          const up = counts.findLast((k) => reaches(likelihood(z, k), likelihood(threshold, k)));
          const down = counts.find((k) => reaches(likelihood(threshold, k), likelihood(z, k)));
          expect([row.availableAtMostFailures, row.unavailableAtLeastFailures]).toEqual([up ?? null, down ?? null]);
        }
      }),
    );
  });

  it("gives the boundaries of equations A-5 and A-6", () => {
    expect(decisionTable(design(0.5, 0.1), 4, UNMETERED)[3]).toMatchObject({
      lowerBoundary: expect.toHaveDigits((Math.log(1 / 9) - 4 * Math.log(0.2)) / Math.log(9)),
      upperBoundary: expect.toHaveDigits((Math.log(9) - 4 * Math.log(0.2)) / Math.log(9)),
    });
  });

  it("stops at the first attempt that decides, and counts errors as failures", () => {
    const run = (outcomes, boundary) => runSprt(design(0.3, 0.1, boundary), outcomes, UNMETERED);
    expect(run(["ERROR", "FAILURE", "SUCCESS"])).toEqual({ decision: "UNAVAILABLE", attempts: 2, failures: 2 });
    expect(run(["ERROR", "FAILURE"], "STRICT")).toEqual({ decision: "CONTINUE", attempts: 2, failures: 2 });
    expect(run([])).toEqual({ decision: "CONTINUE", attempts: 0, failures: 0 });
  });
});

describe("performance", () => {
  // With z = 1 − threshold the steps are equal, so this is the gambler's ruin, two steps from either end.
  // It never overshoots, so Wald's formulas are exact too.
  it.each([0, 1e-9, 0.2, 0.4999999, 0.5, 0.73, 1])("is the gambler's ruin at p = %d", (p) => {
    const deciding = p ** 2 + (1 - p) ** 2;
    expect(at(design(0.25, 0.1, "INCLUSIVE", 0.75), p)).toMatchObject({
      expectedAttempts: expect.toHaveDigits(2 / deciding),
      waldExpectedAttempts: expect.toHaveDigits(2 / deciding, 8),
      probabilityOfUnavailable: expect.toHaveDigits(p ** 2 / deciding),
      waldProbabilityOfUnavailable: expect.toHaveDigits(p ** 2 / deciding, 8),
    });
  });

  it("keeps both error rates under the bound of Table A.2, note 4", () => {
    for (const { z, error } of CELLS) {
      const test = design(z, error);
      expect(at(test, z).probabilityOfUnavailable).toBeLessThan(error / (1 - error));
      expect(at(test, 0.9).probabilityOfAvailable).toBeLessThan(error / (1 - error));
    }
  });

  it("refuses a walk that is too long", () => {
    expect(() => sprtPerformance(design(0.8999, 0.001), 0.9, new WorkMeter(1e6))).toThrow(/units of work.*Choose a z/);
  });
});

it.each([
  [0.9, 0.1, /^z: 0.9 is out of range.*below 0.9/],
  [0, 0.1, /^z: 0 is out of range/],
  [0.5, 0.5, /^error: 0.5 is out of range.*below 0.5/],
  [0.899999999999, 0.1, /^z: .*over a billion attempts/],
])("refuses z %d with error %d", (z, error, message) => {
  expect(() => design(z, error)).toThrow(message);
});
