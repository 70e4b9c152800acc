import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { circuitGroupInaccessibility, circuitGroupLoss } from "../../src/core/design/circuit-group.ts";
import { capacityInaccessibility, exchangeInaccessibility } from "../../src/core/design/exchange-inaccessibility.ts";
import { repeatAttempts } from "../../src/core/design/repeat-attempts.ts";
import { meanLostFraction } from "../../src/core/design/traffic-profile.ts";
import { UNMETERED } from "../../src/core/work-meter.ts";
import { range } from "../support/model.ts";
import { codes } from "../support/notes.ts";

const YEAR = { periodHours: 8760, minFaultSeconds: 10 };
const mode = (lostFraction, occurrences, meanDurationHours) => ({ lostFraction, occurrences, meanDurationHours });
const judge = (modes, more) => exchangeInaccessibility(modes, { ...YEAR, ...more }, UNMETERED);

describe("mean inaccessibility", () => {
  it("reproduces E.550 Table A.1, whose 0.40 hours meet the objective", () => {
    const result = judge([
      mode(1, 2, 0.2),
      mode(0.4, 3, 0.22),
      mode(0.2, 4, 0.3),
      mode(0.1, 6, 0.4),
      mode(0.05, 10, 0.5),
    ]);
    expect(result).toMatchObject({ totalHoursPerYear: 0.4, partialHoursPerYear: 0.994, totalVerdict: "MET" });
    expect((result.probability * 1e5).toFixed(3)).toBe("15.913");
    for (const [i, printed] of [4.56, 3.01, 2.74, 2.74, 2.85].entries()) {
      expect(Math.abs(result.faultModes[i].probability * 1e5 - printed)).toBeLessThan(0.01);
    }
  });

  it("decides at the objectives exactly, after scaling to a year", () => {
    expect(judge([mode(1, 3, 0.1), mode(1, 1, 0.1)]).totalVerdict).toBe("MET");
    expect(judge([mode(1, 1, 0.4000001)]).totalVerdict).toBe("MISSED");
    expect(judge([mode(0.5, 1, 1)], { periodHours: 4380 })).toMatchObject({
      partialHoursPerYear: 1,
      partialVerdict: "MET",
    });
    expect(judge([mode(0.5, 1, 1)], { periodHours: 4379 }).partialVerdict).toBe("MISSED");
  });

  it("leaves out faults under 10 s, or under the length given", () => {
    const modes = [mode(1, 360, 9 / 3600), mode(1, 360, 10 / 3600)];
    expect(judge(modes).totalHoursPerYear).toHaveDigits(1);
    expect(codes(judge(modes))).toContain("SHORT_FAULTS_LEFT_OUT");
    expect(judge(modes, { minFaultSeconds: 15 }).totalHoursPerYear).toBe(0);
  });

  it("averages b over a day, as in A.1 note 2", () => {
    const period = (hours, lostFraction, faultWeight = 1) => ({ hours, lostFraction, faultWeight });
    expect(meanLostFraction([period(3, 0.2), period(4, 0.1), period(17, 0)]).toFixed(4)).toBe("0.0417");
    expect(meanLostFraction([period(3, 0.2), period(4, 0.1)])).toHaveDigits(1 / 24);
    expect(meanLostFraction([period(12, 0.4, 3)])).toHaveDigits(0.3);
    expect(() => meanLostFraction([period(20, 0), period(5, 0)])).toThrow("add up to 25");
  });
});

describe("Annex B", () => {
  const fromCapacity = (capacity, engineeredLoad) =>
    capacityInaccessibility(
      [{ capacity, engineeredLoad, occurrences: 2, meanDurationHours: 0.1 }],
      { ...YEAR, capacity: 1000, engineeredLoad: 0.8 },
      UNMETERED,
    );

  it("gives U·C/R for a complete fault (B-6), and judges it", () => {
    expect(fromCapacity(0, 0).instantaneousProbability).toHaveDigits((0.2 / 8760) * (1000 / 200));
    expect(fromCapacity(0, 0)).toMatchObject({ totalVerdict: "MET", instantaneousTotalVerdict: "MISSED" });
  });

  it("gives 0 where the capacity left covers the demand (B-1)", () => {
    expect(fromCapacity(1000, 0.9).instantaneousProbability).toBe(0);
  });

  it("agrees from capacities and from b", () => {
    // D′ = 800 − 600, D = 800 and R = 200.
    expect(fromCapacity(750, 0.8).instantaneousProbability).toHaveDigits((0.2 / 8760) * (1 + 200 / 200) * (200 / 800));
    expect(judge([mode(0.25, 2, 0.1)], { engineeredLoad: 0.8 })).toEqual(fromCapacity(750, 0.8));
  });
});

/** Erlang's formula as it is defined: the last term over the sum of A^k / k!. */
function erlangB(circuits, erlangs) {
  const terms = [1];
  for (let k = 1; k <= circuits; k++) terms.push((terms[k - 1] * erlangs) / k);
  return terms[circuits] / terms.reduce((a, b) => a + b);
}
const lost = (n, k, erlangs) => (erlangB(n - k, erlangs) - erlangB(n, erlangs)) / (1 - erlangB(n, erlangs));

describe("circuit groups", () => {
  it.each([
    // From exact fractions.
    [30, 6, 20.3, 0.06224647241105769],
    [10, 1, 1e9, 0.1],
    [200, 1, 20, 3.779752510202319e-123],
    [2000, 100, 1900, 0.01741612210151309],
  ])(
    "lose the right share with %i circuits, %i failed and %f erlangs",
    (circuits, failedCircuits, offeredErlangs, b) => {
      expect(circuitGroupLoss({ circuits, failedCircuits, offeredErlangs }, UNMETERED).lostFraction).toHaveDigits(
        b,
        11,
      );
    },
  );

  it("lose nothing with no circuit failed, and everything with all", () => {
    const share = (failedCircuits) => circuitGroupLoss({ circuits: 9, failedCircuits, offeredErlangs: 5 }, UNMETERED);
    expect([share(0).lostFraction, share(9).lostFraction, share(9).degradedBlocking]).toEqual([0, 1, 1]);
  });

  it("sum Pn over binomial failures and Poisson traffic (A-5), or over a joint table (A-4)", () => {
    const joint = range(1, 4).flatMap((failedCircuits) =>
      range(0, 40).map((offeredErlangs) => ({
        failedCircuits,
        offeredErlangs,
        probability:
          [1, 3, 3, 1][failedCircuits] *
          0.1 ** failedCircuits *
          0.9 ** (3 - failedCircuits) *
          range(1, offeredErlangs + 1).reduce((mass, i) => (mass * 2) / i, Math.exp(-2)),
      })),
    );
    const expected = joint.reduce(
      (sum, each) => sum + each.probability * lost(3, each.failedCircuits, each.offeredErlangs),
      0,
    );
    const pn = (distributions) => circuitGroupInaccessibility(3, distributions, UNMETERED);
    expect(pn({ failures: { binomial: 0.1 }, traffic: { poisson: 2 } })).toHaveDigits(expected);
    expect(pn({ joint })).toHaveDigits(expected);
    const failures = { given: [{ failedCircuits: 1, probability: 0.01 }] };
    expect(pn({ failures, traffic: { erlangs: 2 } })).toHaveDigits(0.01 * lost(3, 1, 2));
    expect(() => pn({ failures, traffic: { given: [{ offeredErlangs: 1, probability: 0.5 }] } })).toThrow(
      "must make 1",
    );
  });
});

describe("repeat attempts", () => {
  const settle = (circuits, offeredErlangs, repeatProbability) =>
    repeatAttempts({ circuits, failedCircuits: 0, offeredErlangs, repeatProbability }, UNMETERED);

  it("find the fixed point At = Ao / (1 − W·B(At))", () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 40 }),
        fc.integer({ min: 1, max: 60 }),
        fc.nat(99),
        (n, offered, percent) => {
          const { totalErlangs, carriedErlangs, abandonedFraction } = settle(n, offered, percent / 100);
          expect(offered / (1 - (percent / 100) * erlangB(n, totalErlangs))).toHaveDigits(totalErlangs);
          expect(carriedErlangs + abandonedFraction * offered).toHaveDigits(offered);
        },
      ),
    );
  });

  it("have no stable load only when nobody gives up and the circuits cannot carry the offer", () => {
    // With one circuit, At / (1 + At) is carried.
    expect(settle(1, 0.9, 1).totalErlangs).toHaveDigits(9);
    expect(settle(1, 1, 1)).toMatchObject({ stable: false, totalErlangs: null, notes: [{ code: "NO_STABLE_LOAD" }] });
  });
});
