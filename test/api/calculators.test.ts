import fc from "fast-check";
import { expect, it } from "vitest";
import { ask, gql, iso, newKey, refusal, request, send, T0 } from "../support/client.ts";

const NO_KEY = { token: null };

it.each([
  ["availabilityEstimate(samples: 10, failed: 11) { samples }", /failed: 11 .* at most 10/],
  ["availabilityEstimate(samples: 10, failed: 1, confidence: 95) { samples }", /confidence: 95 .* at most 0.9/],
  ["availabilityEstimate(samples: 9, failed: 1, objectivePercent: 0.995) { samples }", /Did you mean 99.5/],
  ["mtbsoEstimate(intervals: [{ available: [] }]) { failures }", /intervals\[0\].available: the list has 0/],
  ["mtbsoEstimateFromCounters(availableHours: -1, failures: 0) { failures }", /availableHours: -1 .* 0, or at least/],
  ["mtbsoEstimateFromCounters(availableHours: 1, failures: -1) { failures }", /failures: -1 .* at least 0/],
  ["mtbsoEstimateFromCounters(availableHours: 0, failures: 1) { failures }", /failures: .* availableHours is 0/],
  ["samplesNeeded(objectivePercent: 100) { twoSided }", /objectivePercent: 100 .* below 100/],
  ["minimalTest(profile: I355_CSCT, result: { resets: -1 }) { state }", /result.resets: -1 .* at least 0/],
  [
    "availabilityState(profile: I355_CSCT, measured: { resetProbability: 2 }) { state }",
    /measured.resetProbability: 2/,
  ],
  [
    "percentileUnavailability(portions: [{ meanPercent: 2, p95Percent: 1 }]) { meanPercent }",
    /p95Percent: 1 .* least 2/,
  ],
  ["exchangeInaccessibility(faultModes: [], engineeredLoad: 1) { probability }", /engineeredLoad: 1 .* below 1/],
  [
    "circuitGroupLoss(circuits: 3, failedCircuits: 4, offeredErlangs: 1) { lostFraction }",
    /failedCircuits: 4 .* most 3/,
  ],
  ["circuitGroupInaccessibility(circuits: 3)", /both failures and traffic/],
  ["digitalChannel(bitErrorRatio: 1.5) { sesProbability }", /bitErrorRatio: 1.5 .* at most 1/],
  ["tenSecondRule(bitErrors: [0, 64001]) { outageCount }", /bitErrors\[1\]: 64001 .* at most 64000/],
])("refuses %s", async (field, message) => {
  const answer = await refusal(`{ ${field} }`, {}, NO_KEY);
  expect(answer).toMatch(/^BAD_USER_INPUT/);
  expect(answer).toMatch(message);
});

const FIGURES =
  "availabilityPercent unavailabilityPercent mtbsoHours mttsrHours failureRatePerHour restoralRatePerHour";
const CHANNEL =
  "sesProbability erroredSecondProbability availabilityPercent unavailabilityPercent meanAvailableSeconds";
const EXCHANGE = "probability totalHoursPerYear instantaneousProbability faultModes { recoveryRatio faultProbability }";

// Each F stands for a Float and each I for an Int. GraphQL turns a NaN or an Infinity into an error of another kind.
it.each([
  "availabilityEstimate(samples: I, failed: I, confidence: F, objectivePercent: F) { lowerPercent upperPercent }",
  "mtbsoEstimate(intervals: [{ available: [true, false], sampleMinutes: F }], confidence: F) { lowerHours upperHours }",
  "samplesNeeded(objectivePercent: F, failures: I, confidence: F) { oneSided twoSided }",
  "minimalTestErrorRates(attempts: I, failureProbabilities: [F]) { probabilityOfAvailable probabilityOfUnavailable }",
  `exchangeInaccessibility(faultModes: [{ lostFraction: F, occurrences: F, meanDurationHours: F }], engineeredLoad: F) { ${EXCHANGE} }`,
  "meanLostFraction(profile: [{ hours: F, lostFraction: F, faultWeight: F }])",
  "circuitGroupLoss(circuits: I, failedCircuits: I, offeredErlangs: F) { normalBlocking degradedBlocking lostFraction }",
  "circuitGroupInaccessibility(circuits: I, failures: { binomial: F }, traffic: { poisson: F })",
  "repeatAttempts(circuits: I, failedCircuits: I, offeredErlangs: F, repeatProbability: F) { totalErlangs abandonedFraction }",
  `digitalChannel(bitErrorRatio: F, bitRate: I, method: MARKOV_CHAIN) { ${CHANNEL} }`,
  `digitalChannel(bitErrorRatio: F, bitRate: I, model: POISSON) { ${CHANNEL} }`,
  `digitalChannelLimit(availabilityPercent: F, bitRate: I) { ${CHANNEL} }`,
  `allocate(availabilityPercent: F, mtbsoHours: F, portions: [{ weight: F }, { weight: F }], weighting: GIVEN) { portions { objective { ${FIGURES} } } }`,
  `topology(portions: [{ name: "a", mtbsoHours: F, mttsrHours: F }, { name: "b", availabilityPercent: F }], structure: { parallel: [{ portion: "a" }, { portion: "b" }] }) { total { ${FIGURES} } portions { downtimeShare } }`,
])("answers or refuses, whatever the numbers: %s", async (template) => {
  const floats = [
    0, 5e-324, 1e-15, 1e-9, 0.5, 0.95, 0.999999999, 1, 2, 99.5, 99.99999999999999, 100, 1e9, 1e15, 1e308, -1,
  ];
  const ints = [0, 1, 1, 2, 30, 64_000, 2 ** 31 - 1, -1];
  let answered = 0;
  await fc.assert(
    fc.asyncProperty(fc.infiniteStream(fc.noBias(fc.nat(1000))), async (picks) => {
      const pick = (list) => list[picks.next().value % list.length];
      const fields = Array.from({ length: 10 }, () =>
        template.replace(/\b[FI]\b/g, (kind) => pick(kind === "F" ? floats : ints)),
      );
      for (const field of fields) {
        const { json } = await ask(`{ ${field} }`, {}, NO_KEY);
        if (json.errors)
          expect(`${field} ${json.errors[0].message}`).toMatch(/out of range|Did you mean|more than|never/);
        else answered++;
      }
    }),
    { numRuns: 15 },
  );
  expect(answered).toBeGreaterThan(0);
});

it("estimates MTBSO from the counters A and F", async () => {
  const estimate = (args) =>
    gql(`{ mtbsoEstimateFromCounters(${args}) { mtbsoHours lowerHours upperHours verdict notes { code } } }`);
  const two = await estimate("availableHours: 3600, failures: 2, objectiveHours: 1200");
  expect(two).toMatchObject({ mtbsoHours: 1800, verdict: "INCONCLUSIVE", notes: [{ code: "TEST_TOO_SHORT" }] });
  // Half the 97.5% quantile of chi-square at 6 degrees of freedom, and half the 2.5% quantile at 4.
  expect(two.lowerHours).toHaveDigits(3600 / 7.22468766772396);
  expect(two.upperHours).toHaveDigits(3600 / 0.242209278543965);
  const none = await estimate("availableHours: 5000, failures: 0, objectiveHours: 1200");
  expect(none).toMatchObject({ mtbsoHours: null, upperHours: null, verdict: "MET", notes: [{ code: "NO_FAILURE" }] });
  expect(none.lowerHours).toHaveDigits(-5000 / Math.log(0.025));
});

it("decides a sample from raw results on arrival, and gives them back", async () => {
  const portion = newKey();
  const test = { setups: ["SUCCESS"], resets: 5, throughputBitsPerSecond: 12.5 };
  await send("samples", { portion, time: iso(T0), profile: "X137_SWITCHED", test });
  await gql("mutation($samples: [SampleInput!]!) { samplesIngest(samples: $samples) { userErrors { message } } }", {
    samples: [{ portion, time: iso(T0 + 1), profile: "I355_CSCT", test: { setups: ["SUCCESS"] } }],
  });
  const fields = "state test { profile failedCriteria setups resets throughputBitsPerSecond }";
  expect((await gql(`{ portion(key: "${portion}") { samples { nodes { ${fields} } } } }`)).samples.nodes).toMatchObject(
    [
      { state: "UNAVAILABLE", test: { ...test, profile: "X137_SWITCHED", failedCriteria: ["RESETS", "THROUGHPUT"] } },
      { state: "UNKNOWN", test: { profile: "I355_CSCT", failedCriteria: [], resets: null } },
    ],
  );
});

it("stores the return to Phase I with a sample", async () => {
  const portion = newKey();
  const test = { setups: ["SUCCESS"], prematureDisconnectStimuli: 1, setupsAfterStimulus: Array(4).fill("FAILURE") };
  await send("samples", { portion, time: iso(T0), profile: "I355_CSCT", test });
  const fields = "state test { failedCriteria setups prematureDisconnectStimuli setupsAfterStimulus }";
  expect((await gql(`{ portion(key: "${portion}") { samples { nodes { ${fields} } } } }`)).samples.nodes).toEqual([
    { state: "UNAVAILABLE", test: { ...test, failedCriteria: ["SETUP_AFTER_STIMULUS"] } },
  ]);
});

it.each([
  [{ test: { resets: 5 } }, "profile: this is missing"],
  [{ profile: "X137_SWITCHED", test: { reset: 5 } }, 'test: it has no field "reset"'],
  [{ profile: "X137_SWITCHED", test: { resets: 5 }, state: "up" }, "goes against the test"],
])("refuses a sample with %o", async (sample, message) => {
  const { status, json } = await request("/webhooks/samples", { body: { portion: "p", ...sample } });
  expect([status, json.detail]).toEqual([422, expect.stringContaining(message)]);
});
