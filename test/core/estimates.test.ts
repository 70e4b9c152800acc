import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readObjectivePercent } from "../../src/core/design/dependability.ts";
import { availabilityEstimate } from "../../src/core/testing/availability-estimate.ts";
import { mtbsoEstimate } from "../../src/core/testing/mtbso-estimate.ts";
import { sampleAdvice } from "../../src/core/testing/samples-needed.ts";
import { UNMETERED } from "../../src/core/work-meter.ts";
import { codes } from "../support/notes.ts";

const estimate = (samples, failed, objective = null) =>
  availabilityEstimate({ samples, failed, confidence: 0.95 }, readObjectivePercent(objective), UNMETERED);
const needed = (objectivePercent, failures = 0) =>
  sampleAdvice({ objectivePercent, failures, confidence: 0.95 }, UNMETERED);

function binomialAtMost(k, n, p) {
  let total = 0;
  for (let i = 0, ways = 1; i <= k; ways *= (n - i) / ++i) total += ways * p ** i * (1 - p) ** (n - i);
  return total;
}

describe("the A.2 estimate", () => {
  it("has bounds that leave 2.5% in each tail", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 1, max: 500 }), (failed, passed) => {
        const { lowerPercent, upperPercent } = estimate(failed + passed, failed);
        expect(binomialAtMost(failed, failed + passed, 1 - lowerPercent / 100)).toHaveDigits(0.025);
        expect(binomialAtMost(failed - 1, failed + passed, 1 - upperPercent / 100)).toHaveDigits(0.975);
      }),
    );
  });

  it("keeps its digits among two billion samples", () => {
    // From a search of the binomial tail in 60-digit decimals.
    expect(estimate(2e9, 2e9 - 1).upperPercent).toHaveDigits(2.785821692285503e-7, 12);
    expect(estimate(2e9, 2e9 - 3).upperPercent).toHaveDigits(4.383636528550756e-7, 12);
  });

  it("has the closed forms at either end, and no figure without samples", () => {
    expect(estimate(300, 0).lowerPercent).toHaveDigits(100 * 0.025 ** (1 / 300));
    expect(estimate(300, 0).upperPercent).toBe(100);
    expect(estimate(5, 5).lowerPercent).toBe(0);
    expect(estimate(0, 0)).toMatchObject({ availabilityPercent: null, lowerPercent: 0, upperPercent: 100 });
  });

  it.each([
    [299, 0, "INCONCLUSIVE", ["FEW_SAMPLES", "CANNOT_SHOW_OBJECTIVE"]],
    [300, 9, "MISSED", ["CANNOT_SHOW_OBJECTIVE"]],
    [735, 0, "INCONCLUSIVE", ["CANNOT_SHOW_OBJECTIVE"]],
    [736, 0, "MET", []],
  ])("judges %i samples with %i failed against 99.5%%: %s", (samples, failed, verdict, notes) => {
    expect(estimate(samples, failed, 99.5).verdict).toBe(verdict);
    expect(codes(estimate(samples, failed, 99.5))).toEqual(notes);
  });

  it("says how many samples show an objective", () => {
    expect(needed(99.5)).toEqual({ oneSided: 598, twoSided: 736, recommended: 736, minPeriodHours: 735 * 7 });
    expect(needed(90).recommended).toBe(300);
    expect(needed(99.9999999).twoSided).toBe(Math.ceil(Math.log(0.025) / Math.log1p(-1e-9)));
    const { twoSided } = needed(99, 4);
    expect([twoSided - 1, twoSided].map((n) => binomialAtMost(4, n, 0.01) <= 0.025)).toEqual([false, true]);
  });
});

describe("the A.3 estimate", () => {
  const interval = (marks, more) => ({ available: [...marks].map((mark) => mark === "+"), sampleMinutes: 5, ...more });
  const run = (intervals, more) => mtbsoEstimate(intervals, { confidence: 0.95, ...more }, UNMETERED);
  const clean = (samples, followUp = true) => interval("+".repeat(samples), { followUp });

  it.each([
    ["all passed", interval("++++++"), 0.5, 0],
    ["a later one failed", interval("+++-++"), 0.25, 1],
    ["the first failed", interval("-+++++"), 0, 0],
    ["the follow-up failed", clean(6, false), 0.5, 1],
    ["the follow-up of a failed interval failed", interval("+++--", { followUp: false }), 0.25, 1],
  ])("counts an interval where %s", (_, one, availableHours, failures) => {
    expect(run([one])).toMatchObject({ availableHours, failures });
  });

  it.each([
    // Half the 97.5% quantile of chi-square at 2, 6 and 3,002 degrees of freedom.
    [0, -Math.log(0.025)],
    [2, 7.22468766772396],
    [1500, 1577.877047118903],
  ])("bounds %i failures", (failures, mostExpected) => {
    const result = run([clean(12), ...Array(failures).fill(clean(12, false))]);
    expect(result.lowerHours).toHaveDigits((failures + 1) / mostExpected);
    expect(result.mtbsoHours).toBe(failures ? (failures + 1) / failures : null);
  });

  it("has an upper bound only with a failure", () => {
    expect(run([clean(12)]).upperHours).toBeNull();
    expect(run([clean(12, false)]).upperHours).toHaveDigits(-1 / Math.log(0.975));
    expect(run([clean(12, false)], { objectiveHours: 40 }).verdict).toBe("MISSED");
  });

  it.each([
    [[clean(6), clean(36, false)], 1, []],
    [[clean(5), clean(36, false)], 1, ["INTERVAL_TOO_SHORT"]],
    [[interval("+-"), clean(36)], 1, []],
    [[clean(37, false)], 1, ["INTERVAL_TOO_LONG"]],
    [[clean(36, false)], 1, ["TEST_TOO_SHORT"]],
    [[clean(36, false), clean(6, null)], 1, ["BIAS_UNCORRECTED"]],
    [[interval("+-", { sampleMinutes: 20 })], 0.1, ["SAMPLE_LENGTH"]],
  ])("notes each broken condition (%#)", (intervals, expectedMtbsoHours, notes) => {
    expect(codes(run(intervals, { expectedMtbsoHours }))).toEqual(notes);
  });
});
