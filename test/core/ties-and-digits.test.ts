import { describe, expect, it } from "vitest";
import { allocate } from "../../src/core/design/allocate.ts";
import { readObjectivePercent } from "../../src/core/design/dependability.ts";
import { digitalChannel, worstChannelFor } from "../../src/core/design/digital-channel.ts";
import { percentileUnavailability } from "../../src/core/design/percentile-unavailability.ts";
import { portionObjective } from "../../src/core/design/portion-objective.ts";
import { repeatAttempts } from "../../src/core/design/repeat-attempts.ts";
import { meanLostFraction } from "../../src/core/design/traffic-profile.ts";
import { availabilityEstimate } from "../../src/core/testing/availability-estimate.ts";
import { mtbsoEstimate } from "../../src/core/testing/mtbso-estimate.ts";
import { phaseOneErrors } from "../../src/core/testing/phase-one-errors.ts";
import { sampleAdvice } from "../../src/core/testing/samples-needed.ts";
import { availabilityPlan } from "../../src/core/testing/sampling-plan.ts";
import { decisionTable, designSprt } from "../../src/core/testing/sprt.ts";
import { sprtPerformance } from "../../src/core/testing/sprt-performance.ts";
import { UNMETERED } from "../../src/core/work-meter.ts";
import { codes } from "../support/notes.ts";

const estimate = (samples, failed, confidence, percent = null) =>
  availabilityEstimate({ samples, failed, confidence }, readObjectivePercent(percent), UNMETERED);
const needed = (objectivePercent, failures, confidence) =>
  sampleAdvice({ objectivePercent, failures, confidence }, UNMETERED);
const sprt = (z, threshold, error) => designSprt({ z, threshold, error, boundary: "INCLUSIVE" });

describe("an exact tie", () => {
  it.each([
    // The chance of so few failures is 1/16, 0.1³ + 3 × 0.9 × 0.1², 0.5³ and 0.6⁴: half of 1 − confidence.
    [50, 1, 0.875, 7],
    [10, 1, 0.944, 3],
    [50, 0, 0.75, 3],
    [60, 0, 0.7408, 4],
  ])("shows %f%% with %i failed at a confidence of %f in %i samples", (percent, failed, confidence, samples) => {
    expect(needed(percent, failed, confidence).twoSided).toBe(samples);
    const tie = estimate(samples, failed, confidence, percent);
    expect(tie.verdict).toBe("MET");
    expect(tie.lowerPercent).toBeGreaterThanOrEqual(percent);
    expect(codes(tie)).not.toContain("CANNOT_SHOW_OBJECTIVE");
    expect(needed(percent, failed, confidence + 2e-16).twoSided).toBe(samples + 1);
    expect(estimate(samples, failed, confidence + 2e-16, percent).verdict).toBe("INCONCLUSIVE");
  });

  it("does not miss an objective that equals the upper bound", () => {
    expect(estimate(7, 6, 0.875, 50).verdict).toBe("INCONCLUSIVE");
    expect(estimate(7, 6, 0.8749999999999999, 50).verdict).toBe("MISSED");
  });

  it.each([0, 10, 1_000_000])("holds at the median, by symmetry, with %i failures", (failures) => {
    expect(needed(50, failures, 0.5).oneSided).toBe(2 * failures + 1);
  });

  it("is no more than three times the expected MTBSO", () => {
    const notes = (samples, sampleMinutes, expectedMtbsoHours) => {
      const intervals = [{ available: Array(samples).fill(true), sampleMinutes }];
      return codes(mtbsoEstimate(intervals, { confidence: 0.95, expectedMtbsoHours }, UNMETERED));
    };
    expect(notes(21, 6, 0.7)).toContain("TEST_TOO_SHORT");
    expect(notes(21, 6, 0.699999999999999)).not.toContain("TEST_TOO_SHORT");
  });

  it("fits two samples 1.1 hours apart into 66 minutes and one test", () => {
    const settings = { from: 60_000, to: 72 * 60_000, seed: 1, sampleMinutes: 5, samples: 2, confidence: 0.95 };
    expect(availabilityPlan({ ...settings, minSpacingHours: 1.1 }, null, UNMETERED).times).toEqual([
      60_000,
      67 * 60_000,
    ]);
  });

  it("leaves no failures when an MTBSO that follows from an MTTSR uses up the target", () => {
    // 9/455 + 1/455 failures an hour are 1/45.5.
    const fixed = [
      { availabilityPercent: 91, mttsrHours: 5 },
      { availabilityPercent: 99, mtbsoHours: 455 },
    ];
    const request = { availabilityPercent: 50, mtbsoHours: 45.5, fixed, portions: [{}], weighting: "EQUAL" };
    expect(codes(allocate(request))).toEqual(["NO_FAILURES_LEFT"]);
  });

  it("puts an SPRT boundary on a whole number", () => {
    // Each step multiplies the likelihood ratio by 9 or 1/9, and the bounds are 9 and 1/9.
    const rows = decisionTable(sprt(0.1, 0.9, 0.1), 99, UNMETERED).filter((row) => row.attempts % 2 === 1);
    expect(rows.map((row) => [row.lowerBoundary, row.upperBoundary])).toEqual(rows.map((_, i) => [i, i + 1]));
    expect(decisionTable(sprt(0.7, 0.9, 0.1), 2, UNMETERED)[1].lowerBoundary).toBe(0);
  });

  it("does not cap a percentile of exactly 100%", () => {
    const portions = [0.2, 83.9, 15.9].map((percent) => ({ meanPercent: percent, p95Percent: percent }));
    expect(codes(percentileUnavailability(portions))).not.toContain("CAPPED");
  });

  it("is not made by rounding a route up to a step of length", () => {
    // 1.5 times this is 1,099.99999999999995 km, so k is 11.
    const { objective } = portionObjective("X147_ACCESS_CIRCUIT", { airKm: 733.3333333333333 });
    expect(objective.unavailability).toBe(0.0055);
  });
});

describe("a figure near 1 keeps the digits of what it leaves", () => {
  const CHANNEL = { bitRate: 64_000, model: "BINOMIAL", method: "CLOSED_FORM" };

  it("in the error rates of Phase I", () => {
    // 1 − (1 − x)⁴ is 4x − 6x² + …
    expect(phaseOneErrors(4, [0.999999999])[0].typeTwoError).toHaveDigits(3.999999994e-9, 13);
  });

  it("in confidence bounds", () => {
    expect(estimate(1, 0, 0.999999999).lowerPercent).toHaveDigits(5e-8, 13);
    expect(estimate(2, 0, 0.999999999).lowerPercent).toHaveDigits(100 * Math.sqrt(5e-10), 13);
  });

  it.each([
    [99.9999999, 1e-7],
    [99.99999999999999, 1e-14],
  ])("in the limit of a channel for %f%%", (percent, missing) => {
    const limit = worstChannelFor(percent, CHANNEL, UNMETERED);
    expect(limit.unavailabilityPercent).toHaveDigits(missing, 11);
    expect(limit.unavailabilityPercent).toBeLessThanOrEqual(missing);
    expect(limit.availabilityPercent).toBeGreaterThanOrEqual(percent);
  });

  it("in a channel that gets nearly every bit wrong", () => {
    // A second of one bit is clean with a chance of 1e-9: the mean outage is 1e9 + … + 1e90 seconds.
    const { meanUnavailableSeconds } = digitalChannel(0.999999999, { ...CHANNEL, bitRate: 1 }, UNMETERED);
    expect(meanUnavailableSeconds).toHaveDigits(1.000000001e90, 12);
  });

  it.each([
    // One circuit carries At / (1 + At), and two carry 2 − (2 + At) / (1 + At + At²/2).
    [1, 0.999999999, 1, 999_999_999],
    [2, 1.999999999999, 1, 2e12],
    // From a search of the fixed point in 70-digit decimals.
    [1, 0.999999999, 0.9999999999999999, 95124921.92256631],
  ])("in repeat attempts on %i circuits at %f erlangs", (circuits, offeredErlangs, repeatProbability, total) => {
    const group = { circuits, failedCircuits: 0, offeredErlangs, repeatProbability };
    expect(repeatAttempts(group, UNMETERED).totalErlangs).toHaveDigits(total, 12);
  });

  it("in Wald's approximation, also where the drift all but vanishes", () => {
    // From the root of E[exp(h × step)] = 1 in 70-digit decimals.
    const wald = (test, p) => sprtPerformance(test, p, UNMETERED);
    expect(wald(sprt(0.7, 0.9, 0.1), 0.813831).waldExpectedAttempts).toHaveDigits(17.485859570467767, 12);
    // At the threshold h is −1, which gives 1 − error.
    const certain = sprt(0.5, 0.999999999999, 0.01);
    expect(wald(certain, 0.999999999999).waldProbabilityOfUnavailable).toHaveDigits(0.99, 12);
  });

  it("in the spread of a percentile, and in the rest of a day", () => {
    const spread = percentileUnavailability([{ meanPercent: 0.5, p95Percent: 0.500000001 }]);
    expect(spread.standardDeviationPercent).toHaveDigits(5e-10, 13);
    expect(meanLostFraction([{ hours: 23.99999999, lostFraction: 1, faultWeight: 1e-9 }])).toHaveDigits(
      23.99999999 / 33.99999999,
      13,
    );
  });
});
