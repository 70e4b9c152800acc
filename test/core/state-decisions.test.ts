import { describe, expect, it } from "vitest";
import { availabilityState } from "../../src/core/testing/availability-function.ts";
import { dataLinkState } from "../../src/core/testing/data-link.ts";
import { minimalTest } from "../../src/core/testing/minimal-test.ts";
import { phaseOneErrors } from "../../src/core/testing/phase-one-errors.ts";
import { UNMETERED } from "../../src/core/work-meter.ts";
import { codes } from "../support/notes.ts";

const failed = ({ criteria }) => criteria.filter((each) => each.passed === false).map((each) => each.name);

describe("the availability function", () => {
  const atThresholds = {
    setupFailureProbability: 0.34,
    setupErrorProbability: 0.56,
    throughputBitsPerSecond: 80,
    residualErrorRatio: 0.001,
    resetProbability: 0.005,
    resetStimulusProbabilities: [0.005, 0.005],
    prematureDisconnectProbability: 0.0004,
    prematureDisconnectStimulusProbabilities: [0.0003, 0.0003],
    linkUnavailableInside: false,
  };
  const decide = (profile, change) => availabilityState(profile, { ...atThresholds, ...change });

  it.each([
    ["X137_SWITCHED", {}, []],
    ["I355_PSCT_SWITCHED", {}, []],
    ["X137_SWITCHED", { setupErrorProbability: 0.5600001 }, ["SETUP"]],
    ["X137_SWITCHED", { throughputBitsPerSecond: 79.99 }, ["THROUGHPUT"]],
    ["X137_SWITCHED", { residualErrorRatio: 0.0011 }, ["RESIDUAL_ERROR_RATIO"]],
    ["X137_SWITCHED", { resetStimulusProbabilities: [0.005, 0.0051] }, ["RESETS"]],
    ["X137_SWITCHED", { prematureDisconnectProbability: 0.0094 }, []],
    ["X137_SWITCHED", { prematureDisconnectProbability: 0.0095 }, ["PREMATURE_DISCONNECTS"]],
    ["I355_PSCT_SWITCHED", { prematureDisconnectProbability: 0.0005 }, ["PREMATURE_DISCONNECTS"]],
    ["I355_CSCT", { prematureDisconnectProbability: 0.0005 }, ["PREMATURE_DISCONNECTS"]],
    ["I355_CSCT", { throughputBitsPerSecond: 0, resetProbability: 1 }, []],
    ["X137_PERMANENT", { setupErrorProbability: 0.6, prematureDisconnectProbability: 1 }, []],
    ["I355_PSCT_PERMANENT", { linkUnavailableInside: true }, ["DATA_LINK"]],
  ])("%s with %o fails %o", (profile, change, names) => {
    expect(failed(decide(profile, change))).toEqual(names);
    expect(decide(profile, change).state).toBe(names.length > 0 ? "UNAVAILABLE" : "AVAILABLE");
  });

  it("lets a sum with a missing term fail, but not pass", () => {
    expect(decide("X137_SWITCHED", { resetStimulusProbabilities: [0] }).state).toBe("UNKNOWN");
    expect(decide("X137_SWITCHED", { resetStimulusProbabilities: [0.02] }).state).toBe("UNAVAILABLE");
  });

  it("notes measurements that a profile has no use for", () => {
    expect(codes(decide("I355_CSCT", {}))).toEqual(["NOT_APPLICABLE"]);
    expect(codes(decide("X137_SWITCHED", {}))).toEqual([]);
  });
});

it.each([
  [[0.1, 0.2, 0.7], [9.99], []],
  [[0.5, 0.51], [], ["TRANSFER_SHARE"]],
  [[1], [], ["LONGEST_INTERRUPTION"]],
  [[], [10], ["LONGEST_BUSY"]],
])("a data link over 100 s, out for %o and busy for %o, fails %o", (interruptionSeconds, busySeconds, names) => {
  expect(failed(dataLinkState({ intervalSeconds: 100, interruptionSeconds, busySeconds }, UNMETERED))).toEqual(names);
});

describe("the minimal test", () => {
  const barelyPassing = {
    setups: ["FAILURE", "ERROR", "FAILURE", "SUCCESS"],
    resets: 2,
    resetStimuli: 2,
    throughputBitsPerSecond: 80,
    residualErrorRatio: 0.001,
    prematureDisconnects: 1,
    prematureDisconnectStimuli: 0,
    linkUnavailableInside: false,
  };
  const decide = (profile, change) => minimalTest(profile, { ...barelyPassing, ...change }, UNMETERED);
  const failures = (count) => Array(count).fill("FAILURE");

  it.each([
    ["X137_SWITCHED", {}, "AVAILABLE"],
    ["X137_SWITCHED", { setups: failures(3) }, "UNKNOWN"],
    ["X137_SWITCHED", { setups: [...failures(4), "SUCCESS"] }, "UNAVAILABLE"],
    ["X137_SWITCHED", { resetStimuli: 3 }, "UNAVAILABLE"],
    ["X137_SWITCHED", { throughputBitsPerSecond: 79 }, "UNAVAILABLE"],
    ["X137_SWITCHED", { residualErrorRatio: 0.002 }, "UNAVAILABLE"],
    ["X137_SWITCHED", { linkUnavailableInside: true }, "UNAVAILABLE"],
    ["X137_SWITCHED", { linkUnavailableInside: null }, "UNKNOWN"],
    ["I355_PSCT_SWITCHED", { prematureDisconnectStimuli: 1 }, "UNAVAILABLE"],
    ["I355_PSCT_PERMANENT", { setups: failures(4), prematureDisconnects: 5 }, "AVAILABLE"],
    ["I355_CSCT", { prematureDisconnectStimuli: 1, resets: 9 }, "AVAILABLE"],
    ["I355_CSCT", { prematureDisconnectStimuli: 2 }, "UNAVAILABLE"],
    ["I355_CSCT", { prematureDisconnects: 2 }, "UNAVAILABLE"],
  ])("%s with %o is %s", (profile, change, state) => {
    expect(decide(profile, change).state).toBe(state);
  });

  describe("the return to Phase I of I.355 A.1.2", () => {
    const returned = (setupsAfterStimulus, more, profile = "I355_CSCT") =>
      decide(profile, { prematureDisconnectStimuli: 1, setupsAfterStimulus, ...more });

    it.each([
      [[...failures(3), "SUCCESS"], {}, "AVAILABLE", []],
      [[...failures(3), "ERROR", "SUCCESS"], {}, "UNAVAILABLE", ["SETUP_AFTER_STIMULUS"]],
      [failures(3), {}, "UNKNOWN", []],
      [[], {}, "UNKNOWN", []],
      [[], { prematureDisconnectStimuli: 0 }, "AVAILABLE", []],
      [["SUCCESS"], { prematureDisconnectStimuli: 2 }, "UNAVAILABLE", ["PREMATURE_DISCONNECT_STIMULI"]],
    ])("with %o and %o is %s", (setups, more, state, names) => {
      expect([returned(setups, more).state, failed(returned(setups, more))]).toEqual([state, names]);
    });

    it("starts the SPRT afresh", () => {
      // At z = 0.7 and 10%, nine failures in a row decide (I.355 Table A.2).
      const first = { sprt: { z: 0.7, error: 0.1 }, setups: Array(3).fill("SUCCESS") };
      expect([8, 9].map((count) => returned(failures(count), first).state)).toEqual(["UNKNOWN", "UNAVAILABLE"]);
    });

    it("is taken to pass, with a note, if it is not reported", () => {
      expect(returned(null).state).toBe("AVAILABLE");
      expect(codes(returned(null))).toContain("RETURN_TO_PHASE_ONE_ASSUMED");
      expect(codes(returned(["SUCCESS"]))).not.toContain("RETURN_TO_PHASE_ONE_ASSUMED");
    });

    it("needs a stimulus, and has no part in the packet tests", () => {
      expect(() => returned(["SUCCESS"], { prematureDisconnectStimuli: 0 })).toThrow("prematureDisconnectStimuli is 0");
      const packet = returned(failures(4), { prematureDisconnects: 0 }, "I355_PSCT_SWITCHED");
      expect([packet.state, codes(packet)]).toEqual(["AVAILABLE", ["NOT_APPLICABLE"]]);
    });
  });

  it("takes the SPRT as Phase I, with each Recommendation's own boundary", () => {
    // Two successes land exactly on the boundary at z = 0.7 and 10% (X.137 Table A.2: 9 and 2).
    const sprt = { z: 0.7, error: 0.1 };
    expect(decide("X137_SWITCHED", { sprt, setups: ["SUCCESS", "SUCCESS"] }).state).toBe("AVAILABLE");
    expect(decide("I355_CSCT", { sprt, setups: ["SUCCESS", "SUCCESS"] }).state).toBe("UNKNOWN");
    expect(decide("X137_SWITCHED", { sprt, setups: failures(8) }).state).toBe("UNKNOWN");
    expect(decide("X137_SWITCHED", { sprt, setups: failures(9) }).state).toBe("UNAVAILABLE");
  });
});

it("reproduces X.137 Table A.1 to its printed digits", () => {
  const printed = [0.0001, 0.002, 0.008, 0.026, 0.063, 0.13, 0.24, 0.41, null, 0.19, 0.04, 0.004];
  const rows = phaseOneErrors(4, null);
  for (const [i, row] of rows.entries()) {
    if (printed[i] === null) expect(row.typeTwoError).toHaveDigits(0.3439);
    else expect(Number((row.typeOneError ?? row.typeTwoError).toFixed(`${printed[i]}`.length - 2))).toBe(printed[i]);
    expect(row.probabilityOfAvailable + row.probabilityOfUnavailable).toHaveDigits(1);
  }
  // I.355 prints 0.999 here.
  expect(rows[0].probabilityOfAvailable).toHaveDigits(0.9999);
  expect(phaseOneErrors(10, [0.5])[0].typeOneError).toBe(1 / 1024);
});

describe("SETUPS_ONLY", () => {
  const outcomes = (letters) => [...letters].map((letter) => ({ s: "SUCCESS", f: "FAILURE", e: "ERROR" })[letter]);
  // With z = 0.1 a failure multiplies the odds by 9 and a success divides them by 9. 1% asks for 99 to 1: a lead of 3.
  const sprt = { z: 0.1, error: 0.01 };

  it.each([
    ["fffs", null, "AVAILABLE"],
    ["ffef", null, "UNAVAILABLE"],
    ["fff", null, "UNKNOWN"],
    ["fssss", sprt, "AVAILABLE"],
    ["fsss", sprt, "UNKNOWN"],
    ["fef", sprt, "UNAVAILABLE"],
  ])("decides on %s with the SPRT %j by Phase I alone", (letters, settings, state) => {
    const decision = minimalTest("SETUPS_ONLY", { setups: outcomes(letters), sprt: settings }, UNMETERED);
    expect([decision.state, decision.criteria.map((each) => each.name)]).toEqual([state, ["SETUP"]]);
  });

  it("notes other measurements, and does not judge them", () => {
    const others = { throughputBitsPerSecond: 0, linkUnavailableInside: true };
    const setups = { setupFailureProbability: 0.5, setupErrorProbability: 0.4 };
    const noted = [
      { code: "NOT_APPLICABLE", message: expect.stringContaining(": throughputBitsPerSecond, linkUnavailableInside.") },
    ];
    expect([
      minimalTest("SETUPS_ONLY", { setups: ["SUCCESS"], ...others }, UNMETERED),
      availabilityState("SETUPS_ONLY", { ...setups, ...others }),
    ]).toMatchObject(Array(2).fill({ state: "AVAILABLE", notes: noted }));
    expect(availabilityState("SETUPS_ONLY", { ...setups, setupErrorProbability: 0.41 }).state).toBe("UNAVAILABLE");
  });
});
