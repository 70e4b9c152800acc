import fc from "fast-check";
import Fraction from "fraction.js";
import { describe, expect, it } from "vitest";
import { allocate } from "../../src/core/design/allocate.ts";
import { concatenate } from "../../src/core/design/concatenate.ts";
import { relatedParameters } from "../../src/core/design/dependability.ts";
import { percentileUnavailability } from "../../src/core/design/percentile-unavailability.ts";
import { readObjective } from "../../src/core/design/portion-objective.ts";
import { readStructure } from "../../src/core/design/structure.ts";
import { compileStructure } from "../../src/core/design/structure-diagram.ts";
import { exactAvailability } from "../../src/core/design/structure-figures.ts";
import { topology } from "../../src/core/design/topology.ts";
import { UNMETERED, WorkMeter } from "../../src/core/work-meter.ts";
import { structureOver } from "../support/arbitraries.ts";
import { range, structureState } from "../support/model.ts";
import { codes } from "../support/notes.ts";

const NAMES = [..."abcdef"];
const percent = fc.constantFrom(50, 97.3, 99.98, 99.9999999);
const specs = fc.tuple(
  ...NAMES.map((name) =>
    fc.record({ name: fc.constant(name), availabilityPercent: percent, mtbsoHours: fc.integer({ min: 1, max: 9000 }) }),
  ),
);
const leaves = (names) => names.map((portion) => ({ portion }));

/** Goes through all 64 states in exact fractions. */
function enumerate(portions, structure) {
  const ratios = portions.map((each) => new Fraction(String(each.availabilityPercent)).div(100));
  const isUp = (bits) =>
    structureState(structure, (name) => ((bits >> NAMES.indexOf(name)) & 1 ? "AVAILABLE" : "UNAVAILABLE")) ===
    "AVAILABLE";
  const chance = (holds) =>
    range(0, 64)
      .filter(holds)
      .map((bits) =>
        ratios.reduce((all, ratio, i) => all.mul((bits >> i) & 1 ? ratio : ratio.neg().add(1)), new Fraction(1)),
      )
      .reduce((total, each) => total.add(each), new Fraction(0));
  const importances = NAMES.map((_, i) => chance((bits) => isUp(bits | (1 << i)) && !isUp(bits & ~(1 << i))));
  const frequency = importances.reduce((total, each, i) => total + each.mul(ratios[i]) / portions[i].mtbsoHours, 0);
  const vital = NAMES.map((_, i) => !isUp(63 & ~(1 << i)));
  return { up: chance(isUp), down: chance((bits) => !isUp(bits)), importances, frequency, vital };
}

describe("topology", () => {
  it("matches the enumeration of every state to eleven digits, with shared portions and nine nines", () => {
    fc.assert(
      fc.property(specs, structureOver(NAMES), (portions, structure) => {
        const { up, down, importances, frequency, vital } = enumerate(portions, structure);
        const result = topology(portions, structure, UNMETERED);
        expect(result.total.availability).toHaveDigits(+up, 11);
        expect(result.total.unavailability).toHaveDigits(+down, 11);
        expect(result.total.mtbsoHours).toHaveDigits(up / frequency, 11);
        for (const [i, each] of result.portions.entries())
          expect(each.birnbaumImportance).toHaveDigits(+importances[i], 11);
        expect(result.portions.map((each) => each.singlePointOfFailure)).toEqual(vital);

        const module = compileStructure(readStructure(structure, String), UNMETERED);
        const { n, d } = exactAvailability(module, (name) => readObjective(portions[NAMES.indexOf(name)]), UNMETERED);
        expect(n * up.d).toBe(d * up.n);
      }),
    );
  });

  it("gives X.137's Type 1 for a series", () => {
    const types = { a: "X137_NATIONAL_A", b: "X137_INTERNATIONAL_A", c: "X137_NATIONAL_A" };
    const portions = Object.entries(types).map(([name, type]) => ({ name, type }));
    const { total } = topology(portions, { series: leaves(["a", "b", "c"]) }, UNMETERED);
    expect(total.availability).toHaveDigits(0.995 ** 3);
    expect(total.mtbsoHours).toHaveDigits(1 / (2 / 1200 + 1 / 1600));
  });

  const many = range(0, 200).map((i) => ({ name: `p${i}`, availabilityPercent: 99, mtbsoHours: 1000 }));

  it("takes 200 portions, 20 of them in every one of ten paths, in little work", () => {
    const names = many.map((each) => each.name);
    const paths = range(0, 10).map((i) => ({
      series: leaves([...names.slice(20 + 18 * i, 38 + 18 * i), ...names.slice(0, 20)]),
    }));
    const { total, portions } = topology(many, { parallel: paths }, new WorkMeter(500_000));
    expect(total.availability).toHaveDigits(0.99 ** 20 * (1 - (1 - 0.99 ** 18) ** 10));
    expect(portions.filter((each) => each.singlePointOfFailure)).toHaveLength(20);
  });

  it("refuses a structure that is too tangled", () => {
    const paths = range(0, 400).map((i) => ({ series: leaves([i, i * i + 7, i ** 3 + 13].map((k) => `p${k % 199}`)) }));
    expect(() => topology(many, { parallel: paths }, UNMETERED)).toThrow("needs over 600000 steps");
  });

  it.each([
    [{ series: leaves(["p1", "typo"]) }, 'structure.series[1].portion: "typo" is not the name'],
    [{ parallel: [] }, "structure.parallel: the list has 0 items"],
    [{ atLeast: { count: 3, of: leaves(["p1", "p2"]) } }, "structure.atLeast.count: 3 is out of range"],
    [range(0, 24).reduce((inner) => ({ series: [inner] }), { portion: "p1" }), "over 24 levels"],
  ])("names what is wrong with a structure (%#)", (structure, message) => {
    expect(() => topology(many, structure, UNMETERED)).toThrow(message);
  });
});

describe("allocation", () => {
  const fixed = [{ type: "X137_NATIONAL_A" }];

  it("gives the target when it is concatenated", () => {
    const weights = fc.array(fc.integer({ min: 1, max: 5000 }), { minLength: 1, maxLength: 8 });
    fc.assert(
      fc.property(fc.constantFrom(50, 97.5, 99.4999), weights, (availabilityPercent, lengths) => {
        const portions = lengths.map((lengthKm) => ({ lengthKm }));
        const answer = allocate({ availabilityPercent, mtbsoHours: 300, fixed, portions, weighting: "LENGTH" });
        const found = answer.portions.map((each) => relatedParameters(each.objective));
        const { total } = concatenate([...fixed, ...found.map(({ mttsrHours, ...figures }) => figures)]);
        expect(total.unavailability).toHaveDigits(1 - availabilityPercent / 100);
        expect(total.mtbsoHours).toHaveDigits(300);
        expect(Math.log(found[0].availabilityPercent / 100) / lengths[0]).toHaveDigits(
          Math.log(found.at(-1).availabilityPercent / 100) / lengths.at(-1),
          4,
        );
      }),
    );
  });

  it("keeps its digits at nine nines", () => {
    const portions = [{ weight: 1 }, { weight: 3 }];
    const answer = allocate({ availabilityPercent: 99.9999999, portions, weighting: "GIVEN" });
    expect(answer.portions[0].objective.unavailability).toHaveDigits(0.25e-9 * (1 + 0.375e-9), 13);
  });

  it.each([
    [{ availabilityPercent: 99.5 }, "NO_DOWNTIME_LEFT"],
    [{ availabilityPercent: 99.9 }, "NO_DOWNTIME_LEFT"],
    [{ availabilityPercent: 99, mtbsoHours: 1200 }, "NO_FAILURES_LEFT"],
  ])("says why %o is out of reach", (target, code) => {
    const answer = allocate({ ...target, fixed, portions: [{}], weighting: "EQUAL" });
    expect([answer.feasible, answer.portions[0].objective, codes(answer)[0]]).toEqual([false, null, code]);
  });

  it("refuses a weight that it would not use", () => {
    expect(() => allocate({ availabilityPercent: 99, portions: [{ weight: 2 }], weighting: "EQUAL" })).toThrow("GIVEN");
  });
});

it("gives the three 95th percentiles of I.355 B.2", () => {
  // The spreads 0.3 and 0.4 make 0.5.
  const result = percentileUnavailability([
    { meanPercent: 1, p95Percent: 1.3 },
    { meanPercent: 2, p95Percent: 2.4 },
  ]);
  expect(result.normalSumPercent).toHaveDigits(3 + 0.825 * 0.5);
  expect(result.normalProductPercent).toHaveDigits(2.98 + 0.825 * 0.5);
  expect(result.fewPortionsPercent).toHaveDigits(2.98 + 0.5);
});
