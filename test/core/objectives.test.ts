import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { concatenate } from "../../src/core/design/concatenate.ts";
import { relatedParameters } from "../../src/core/design/dependability.ts";
import { listPortionObjectives, portionObjective } from "../../src/core/design/portion-objective.ts";
import { codes } from "../support/notes.ts";

const figures = (type, length) => relatedParameters(portionObjective(type, length).objective);
const total = (portions) => relatedParameters(concatenate(portions).total);

describe("portion objectives", () => {
  it.each([
    ["X137_NATIONAL_A", 99.5, 1200, 6],
    ["X137_NATIONAL_B", 99, 800, 8],
    ["X137_INTERNATIONAL_A", 99.5, 1600, 8],
    ["X137_INTERNATIONAL_B", 99, 800, 8],
  ])("X.137 Table 3: %s", (type, availabilityPercent, mtbsoHours, printedMttsr) => {
    expect(figures(type)).toMatchObject({ availabilityPercent, mtbsoHours });
    expect(Math.round(figures(type).mttsrHours)).toBe(printedMttsr);
  });

  it.each([
    ["I355_PSCT_MPT_MPI_A", 99.5, 1200],
    ["I355_PSCT_MPT_MPI_B", 99, 800],
    ["I355_PSCT_MPI_MPI_A", 99.5, 1600],
    ["I355_PSCT_MPI_MPI_B", 99, 800],
    ["I355_CSCT_MPT_MPI", 99.5, 1200],
    ["I355_CSCT_MPI_MPI", 99.5, 1600],
    ["X147_NATIONAL_NETWORK", 99.98, 1200],
    ["X147_TRANSIT_NETWORK", 99.98, 1200],
  ])("I.355 Tables 4 and 6, X.147 Tables 1 and 2: %s", (type, availabilityPercent, mtbsoHours) => {
    expect(figures(type)).toMatchObject({ availabilityPercent, mtbsoHours });
  });

  it("derives the parameters of X.137 Figure 3", () => {
    expect(figures("X137_NATIONAL_B")).toEqual({
      availabilityPercent: 99,
      unavailabilityPercent: 1,
      downtimeMinutesPerYear: expect.toHaveDigits(5256),
      mtbsoHours: 800,
      mttsrHours: expect.toHaveDigits(800 / 99),
      failureRatePerHour: 1 / 800,
      restoralRatePerHour: expect.toHaveDigits(99 / 800),
    });
  });

  it("lists what has no value as null, with the reason", () => {
    const empty = listPortionObjectives(null).filter((each) => each.objective === null);
    expect(empty.map((each) => [each.type, codes(each).find((code) => /^NO_|NEEDED/.test(code))])).toEqual([
      ["I355_DCCT_MPT_MPI", "NO_STANDARD_OBJECTIVE"],
      ["I355_DCCT_MPI_MPI", "NO_STANDARD_OBJECTIVE"],
      ["X147_ACCESS_CIRCUIT", "LENGTH_NEEDED"],
      ["X147_NATIONAL", "LENGTH_NEEDED"],
      ["X147_INTEROPERATOR", "LENGTH_NEEDED"],
    ]);
  });

  it.each([
    [{ routeKm: 0 }, 0, 99.95],
    [{ routeKm: 99.9 }, 99.9, 99.95],
    [{ routeKm: 100 }, 100, 99.9],
    [{ routeKm: 1000 }, 1000, 99.45],
    [{ routeKm: 3300 }, 3300, 98.3],
    [{ routeKm: 6000 }, 6000, 96.95],
    [{ airKm: 999 }, 1498.5, 99.25],
    [{ airKm: 1000 }, 1500, 99.2],
    [{ airKm: 1199 }, 1500, 99.2],
    [{ airKm: 1280 }, 1600, 99.15],
    [{ airKm: 2000, routeKm: 2100 }, 2100, 98.9],
    [{ airKm: 2000, routeKm: 4000 }, 2500, 98.7],
    [{ airKm: 2000, routeKm: 4000, undersea: true }, 4000, 97.95],
    [{ routeKm: 12_000, undersea: true }, 10_500, 94.7],
  ])("X.147 8.3: %j counts as %d km", (length, km, percent) => {
    expect(portionObjective("X147_ACCESS_CIRCUIT", length).effectiveLengthKm).toBe(km);
    expect(figures("X147_ACCESS_CIRCUIT", length).availabilityPercent).toBe(percent);
  });

  it("X.147 8.3.2: the national portion is 1 − (0.0002 + kx)", () => {
    expect(figures("X147_NATIONAL", { routeKm: 1000 })).toMatchObject({ availabilityPercent: 99.43, mtbsoHours: 600 });
  });

  it.each([
    [undefined, /^length: .* depends on its length/],
    [{}, /^length: give routeKm, airKm or both/],
    [{ routeKm: -1 }, /^length.routeKm: -1 is out of range/],
    [{ airKm: 500, undersea: true }, /^length.routeKm: an undersea cable/],
  ])("refuses the length %j", (length, message) => {
    expect(() => portionObjective("X147_INTEROPERATOR", length)).toThrow(message);
  });
});

describe("concatenation", () => {
  const x147 = (type, routeKm) => ({ type: `X147_${type}`, length: routeKm && { routeKm } });
  const transit = x147("TRANSIT_NETWORK");
  const abroad = [
    x147("INTEROPERATOR", 1000),
    transit,
    x147("INTEROPERATOR", 6000),
    transit,
    x147("INTEROPERATOR", 3300),
  ];

  it.each([
    ["X.137 Table B.1", ["X137_NATIONAL_A", "X137_INTERNATIONAL_A", "X137_NATIONAL_A"], "98.5", "436"],
    ["X.137 Table B.2", ["X137_NATIONAL_A", "X137_INTERNATIONAL_B", "X137_NATIONAL_B"], "97.5", "300"],
    ["I.355 Table B.1", ["I355_PSCT_MPT_MPI_A", "I355_PSCT_MPI_MPI_A", "I355_PSCT_MPT_MPI_A"], "98.5", "436"],
    ["I.355 Table B.2", ["I355_PSCT_MPT_MPI_A", "I355_PSCT_MPI_MPI_B", "I355_PSCT_MPT_MPI_B"], "97.5", "300"],
  ])("gives %s", (_, types, percent, hours) => {
    const { availabilityPercent, mtbsoHours } = total(types.map((type) => ({ type })));
    expect([availabilityPercent.toFixed(1), mtbsoHours.toFixed(0)]).toEqual([percent, hours]);
  });

  it("gives X.147's examples II.1 and II.2", () => {
    const end = [x147("ACCESS_CIRCUIT", 1000), x147("NATIONAL_NETWORK")];
    expect(total([...end, ...abroad, ...end]).availabilityPercent.toFixed(2)).toBe("93.66");
    expect(total([x147("NATIONAL", 50), ...abroad, x147("NATIONAL", 50)]).availabilityPercent.toFixed(2)).toBe("94.61");
  });

  it("notes a fourth transit network", () => {
    expect(codes(concatenate(Array(3).fill(transit)))).not.toContain("TOO_MANY_TRANSIT_NETWORKS");
    expect(codes(concatenate(Array(4).fill(transit)))).toContain("TOO_MANY_TRANSIT_NETWORKS");
  });

  it.each([
    { availabilityPercent: 99, mtbsoHours: 990 },
    { availabilityPercent: 99, mttsrHours: 10 },
    { mtbsoHours: 990, mttsrHours: 10 },
  ])("completes %j", (portion) => {
    expect(total([portion])).toMatchObject({
      availabilityPercent: 99,
      mtbsoHours: expect.toHaveDigits(990),
      mttsrHours: expect.toHaveDigits(10),
    });
  });

  it("has no MTBSO if a portion has none, unless that portion never fails", () => {
    const known = { availabilityPercent: 99, mtbsoHours: 990 };
    const result = concatenate([known, { name: "vague", availabilityPercent: 99 }]);
    expect(result.total.mtbsoHours).toBeNull();
    expect(result.notes).toContainEqual({ code: "MTBSO_UNKNOWN", message: expect.stringContaining("vague") });
    expect(total([known, { availabilityPercent: 100 }]).mtbsoHours).toHaveDigits(990);
  });

  it("shares downtime by the time that each portion alone is down", () => {
    // 0.1 × 0.8 against 0.9 × 0.2.
    const { portions } = concatenate([{ availabilityPercent: 90 }, { availabilityPercent: 80 }]);
    expect(portions.map((each) => each.downtimeShare)).toEqual([
      expect.toHaveDigits(8 / 26),
      expect.toHaveDigits(18 / 26),
    ]);
  });

  it("keeps its digits at nine nines", () => {
    // 1 − (1 − u)³ = 3u − 3u² + u³.
    expect(total(Array(3).fill({ availabilityPercent: 99.9999999 })).unavailabilityPercent).toHaveDigits(
      2.999999997e-7,
      13,
    );
  });

  it("is associative", () => {
    const portion = fc.record({
      mtbsoHours: fc.integer({ min: 100, max: 1e6 }),
      mttsrHours: fc.integer({ min: 1, max: 20 }),
    });
    const list = fc.array(portion, { minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(list, list, (left, right) => {
        const { mtbsoHours, mttsrHours } = total(left);
        const [nested, flat] = [total([{ mtbsoHours, mttsrHours }, ...right]), total([...left, ...right])];
        expect(nested.unavailabilityPercent).toHaveDigits(flat.unavailabilityPercent);
        expect(nested.mtbsoHours).toHaveDigits(flat.mtbsoHours);
      }),
    );
  });

  it.each([
    [[], /^portions: the list has 0 items/],
    [[{ availabilityPercent: 0.995 }], /^portions\[0\].availabilityPercent: .*Did you mean 99.5\?/],
    [[{ availabilityPercent: 101 }], /101 is out of range; it must be above 1 and at most 100/],
    [[{ mtbsoHours: 100 }], /both mtbsoHours and mttsrHours/],
    [[{ availabilityPercent: 99, mtbsoHours: 1, mttsrHours: 1 }], /give two of the three figures.* 50%/],
    [[{ availabilityPercent: 100, mttsrHours: 1 }], /100 means no outage/],
    [[transit, { type: "I355_DCCT_MPI_MPI" }], /^portions\[1\].type: I.355 sets no objective/],
    [[{ type: "X137_NATIONAL_A", availabilityPercent: 99.9 }], /not both/],
  ])("refuses %j", (portions, message) => {
    expect(() => concatenate(portions)).toThrow(message);
  });
});
