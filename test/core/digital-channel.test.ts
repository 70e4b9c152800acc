import fc from "fast-check";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { describe, expect, it } from "vitest";
import { digitalChannel, digitalChannelCurve, worstChannelFor } from "../../src/core/design/digital-channel.ts";
import { ratioVerdict, seriesPerformance } from "../../src/core/reports/error-performance.ts";
import { UNMETERED } from "../../src/core/work-meter.ts";
import { bitErrorSeries } from "../support/arbitraries.ts";
import { errorFiguresOf, secondStates } from "../support/model.ts";
import { codes } from "../support/notes.ts";

const SETTINGS = { bitRate: 64_000, model: "BINOMIAL", method: "CLOSED_FORM" };
const channel = (ratio, more) => digitalChannel(ratio, { ...SETTINGS, ...more }, UNMETERED);

describe("a channel with random errors", () => {
  it.each([
    // The paper's equations 6, 8, 9 and 10 in 700-digit decimals: BER, S binomial, S Poisson, log10 of each mean.
    [1e-4, 5.577862047376903e-41, 5.722088178159228e-41, 402.5353223098138, 1],
    [8e-4, 0.04653531064550462, 0.04660212536568057, 13.342869212173627, 1.1178849297559446],
    [1e-3, 0.5166489034240597, 0.5166239875038265, 3.1831932827885523, 3.4438750193141763],
    [3e-3, 1, 1, 1, 267.1949585731714],
  ])("at a BER of %f", (ratio, binomial, poisson, up, down) => {
    expect(channel(ratio).sesProbability).toHaveDigits(binomial, 11);
    expect(channel(ratio, { model: "POISSON" }).sesProbability).toHaveDigits(poisson, 11);
    expect(channel(ratio).log10MeanAvailableSeconds).toHaveDigits(up, 11);
    expect(channel(ratio).log10MeanUnavailableSeconds).toHaveDigits(down, 11);
  });

  it("gives the same means by the Markov chain and by the closed form", () => {
    fc.assert(
      fc.property(fc.integer({ min: -6000, max: -500 }), (exponent) => {
        const [closed, chain] = ["CLOSED_FORM", "MARKOV_CHAIN"].map((method) =>
          channel(10 ** (exponent / 1000), { method }),
        );
        expect(chain.log10MeanAvailableSeconds).toHaveDigits(closed.log10MeanAvailableSeconds, 12);
        expect(chain.log10MeanUnavailableSeconds).toHaveDigits(closed.log10MeanUnavailableSeconds, 12);
      }),
    );
  });

  it("agrees with a seeded simulation, bit error by bit error", () => {
    const [ratio, bitRate, seconds, generator] = [0.0009, 2000, 3_000_000, mersenne(821)];
    const errors = new Uint8Array(seconds);
    const toNextError = () => 1 + Math.floor(Math.log1p(-uniformFloat64(generator)) / Math.log1p(-ratio));
    for (let bit = toNextError(); bit < seconds * bitRate; bit += toNextError()) errors[Math.floor(bit / bitRate)]++;
    const time = [0, 0];
    let [down, inARow, outages] = [0, 0, 0];
    for (const count of errors) {
      time[down]++;
      inARow = Number(count >= 2) === down ? 0 : inARow + 1;
      if (inARow === 10) [down, inARow, outages] = [1 - down, 0, outages + 1 - down];
    }
    for (const method of ["CLOSED_FORM", "MARKOV_CHAIN"]) {
      const { meanAvailableSeconds, meanUnavailableSeconds } = channel(ratio, { bitRate, method });
      // Four standard errors of a mean of near-exponential periods.
      expect(Math.abs(time[0] / outages / meanAvailableSeconds - 1)).toBeLessThan(4 / Math.sqrt(outages));
      expect(Math.abs(time[1] / outages / meanUnavailableSeconds - 1)).toBeLessThan(4 / Math.sqrt(outages));
    }
    expect(outages).toBeGreaterThan(400);
  });

  it.each(["CLOSED_FORM", "MARKOV_CHAIN"])("gives null for what no Float holds, by %s", (method) => {
    expect(channel(1e-4, { method })).toMatchObject({ meanAvailableSeconds: null, availabilityPercent: 100 });
    expect(codes(channel(1e-4, { method }))).toContain("MEAN_BEYOND_FLOAT");
    expect(channel(0, { method })).toMatchObject({ availabilityPercent: 100, log10MeanAvailableSeconds: null });
    expect(channel(1, { method })).toMatchObject({ availabilityPercent: 0, log10MeanUnavailableSeconds: null });
    expect(channel(1, { method }).meanAvailableSeconds).toHaveDigits(10);
  });

  it("draws a curve on a logarithmic scale", () => {
    const curve = digitalChannelCurve(
      { fromBitErrorRatio: 1e-4, toBitErrorRatio: 1e-2, points: 3 },
      SETTINGS,
      UNMETERED,
    );
    expect(curve.map((point) => point.bitErrorRatio.toPrecision(9))).toEqual(
      [1e-4, 1e-3, 1e-2].map((x) => x.toPrecision(9)),
    );
  });

  it.each([
    [50, 50],
    [99.5, 0.5],
    [99.9999999, 1e-7],
  ])("finds the highest BER that meets %f%%", (percent, missing) => {
    const limit = worstChannelFor(percent, SETTINGS, UNMETERED);
    expect(limit.availabilityPercent).toBeGreaterThanOrEqual(percent);
    expect(limit.unavailabilityPercent).toHaveDigits(missing, 6);
    expect(channel(limit.bitErrorRatio * (1 + 1e-8)).unavailabilityPercent).toBeGreaterThan(missing);
  });
});

describe("the ten-second rule on a series", () => {
  const run = (bitErrors, rule = "RETROACTIVE") => seriesPerformance({ bitErrors, bitRate: 64_000, rule }, UNMETERED);
  const times = (count, errors) => Array(count).fill(errors);

  it.each(["RETROACTIVE", "ON_DETECTION"])("matches a second-by-second model under %s", (rule) => {
    fc.assert(
      fc.property(bitErrorSeries, (errors) => {
        expect(run(errors, rule)).toMatchObject(errorFiguresOf(errors, secondStates(errors, rule)));
      }),
    );
  });

  it("dates an outage as the paper's Figure 6 does, and takes 64 errors for an SES", () => {
    const errors = [...times(20, 63), ...times(15, 64), ...times(20, 0)];
    expect(run(errors).outages).toEqual([{ offsetSeconds: 20, seconds: 15 }]);
    expect(run(errors, "ON_DETECTION").outages).toEqual([{ offsetSeconds: 30, seconds: 15 }]);
  });

  it("notes a short run at the end that may still change the state", () => {
    expect(codes(run([...times(10, 0), ...times(9, 64)]))).toEqual(["STATE_MAY_CHANGE"]);
    expect(codes(run([...times(10, 0), 64, 0]))).toEqual([]);
  });

  it("judges a ratio exactly, and allows for unknown seconds", () => {
    const verdict = (errors, maxRatio) => ratioVerdict(run(errors), run(errors).erroredSeconds, maxRatio);
    const errors = [...times(93, 0), ...times(7, 1)];
    expect([verdict(errors, 0.07), verdict(errors, 0.0699)]).toEqual(["MET", "MISSED"]);
    expect(verdict([64, ...errors], 0.07)).toBe("INCONCLUSIVE");
  });
});
