import fc from "fast-check";
import { expect, it } from "vitest";
import { readObjectivePercent } from "../../src/core/design/dependability.ts";
import { availabilityPlan, mtbsoPlan } from "../../src/core/testing/sampling-plan.ts";
import { UNMETERED } from "../../src/core/work-meter.ts";
import { inSchedule, range } from "../support/model.ts";
import { codes } from "../support/notes.ts";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const from = Date.parse("2025-01-06T00:00:00Z");
const OFFICE = {
  timeZone: "Europe/Berlin",
  windows: [{ days: ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY"], start: "08:00", end: "18:00" }],
};
const DEFAULTS = { from, seed: 1, sampleMinutes: 5, minSpacingHours: 7, confidence: 0.95 };
const plan = (days, more, objective = null) =>
  availabilityPlan({ ...DEFAULTS, to: from + days * DAY, ...more }, readObjectivePercent(objective), UNMETERED);
const smallestGap = (times) => Math.min(...times.slice(1).map((time, i) => time - times[i]));

it("keeps every test in the period and the schedule, 7 hours apart, however tight the fit", () => {
  fc.assert(
    fc.property(fc.integer(), fc.integer({ min: 1, max: 130 }), (seed, samples) => {
      const { times } = plan(91, { seed, samples, schedule: OFFICE });
      expect(times).toHaveLength(samples);
      expect(smallestGap(times)).toBeGreaterThanOrEqual(7 * HOUR);
      expect(times.filter((t) => !inSchedule(OFFICE, t) || !inSchedule(OFFICE, t + 5 * MINUTE - 1))).toEqual([]);
      expect([times[0] >= from, times.at(-1) < from + 91 * DAY]).toEqual([true, true]);
    }),
    { numRuns: 60 },
  );
});

it("gives every scheduled hour the same chance", () => {
  const counts = Array(50).fill(0);
  for (const seed of range(0, 3000)) {
    for (const time of plan(7, { seed, samples: 6, schedule: OFFICE }).times) {
      // Tests start from 07:00 UTC for 595 minutes.
      counts[Math.floor((time - from) / DAY) * 10 + Math.floor(((time % DAY) - 7 * HOUR) / (59.501 * MINUTE))]++;
    }
  }
  // The 99.9% quantile of chi-square with 49 degrees of freedom is 85.4.
  expect(counts.reduce((total, count) => total + (count - 360) ** 2 / 360, 0)).toBeLessThan(85.4);
});

it("gives the same plan for the same seed, and another for another", () => {
  expect(plan(182, { seed: 7 })).toEqual(plan(182, { seed: 7 }));
  expect(plan(182, { seed: 8 }).times).not.toEqual(plan(182, { seed: 7 }).times);
});

it("takes enough samples to show the objective, and says so if it is given too few", () => {
  expect(plan(182).times).toHaveLength(300);
  expect(plan(365, {}, 99.5).times).toHaveLength(736);
  expect(plan(182, { samples: 300 }, 99.5).notes[0].message).toMatch(/736 .* 598/);
});

it("says how long a period an impossible plan needs, and that period is enough", () => {
  // 299 gaps of 7 hours and one test.
  const end = from + 299 * 7 * HOUR + 5 * MINUTE;
  expect(() => plan(30)).toThrow(`88 days, until ${new Date(end).toISOString()}`);
  expect(codes(plan(0, { to: end }))).toEqual(["NOT_UNIFORM"]);
  expect(() => plan(0, { to: end - 1000 })).toThrow("only 299 of the 300");
  // Two a day, ten a week.
  expect(() => plan(182, { schedule: OFFICE })).toThrow(/only 260 of the 300.* 208 days/);
});

it("plans disjoint A.3 intervals that outlast three times the MTBSO, with room for each follow-up", () => {
  const settings = { ...DEFAULTS, to: from + 365 * DAY, expectedMtbsoHours: 1200, intervalMinutes: 180 };
  const { intervals, totalHours } = mtbsoPlan(settings, UNMETERED);
  expect([intervals.length, totalHours]).toEqual([1201, 3603]);
  expect(smallestGap(intervals.map((each) => each.start))).toBeGreaterThanOrEqual(185 * MINUTE);
  expect(new Set(intervals.map(({ start, end }) => end - start))).toEqual(new Set([3 * HOUR]));
  expect(() => mtbsoPlan({ ...settings, schedule: OFFICE }, UNMETERED)).toThrow(/need a period of \d+ days/);
});
