import { SETUP_OUTAGE_THRESHOLD } from "../../core/standards/x137.ts";
import {
  decisionTable,
  designSprt,
  fewestAttemptsFor,
  runSprt,
  type Sprt,
  type SprtRow,
  type SprtRun,
} from "../../core/testing/sprt.ts";
import { performanceAtHypothesis, type SprtPerformance, sprtPerformance } from "../../core/testing/sprt-performance.ts";
import { sprtTable } from "../../core/testing/sprt-table.ts";
import { builder, describedEnum } from "../builder.ts";

export const SprtBoundaryEnum = describedEnum("SprtBoundary", "Whether landing exactly on a boundary decides.", {
  INCLUSIVE: "It does, as in X.137 equations A-3 and A-4 and Table A.2.",
  STRICT: "It does not, as in I.355 A.5.2.",
});

const SprtDecisionEnum = describedEnum("SprtDecision", "Where a sequential test stands (X.137 A.4.4).", {
  AVAILABLE: "H0: the set-up outage criterion is not met. Go on to Phase II.",
  UNAVAILABLE: "Ha: the set-up outage criterion is met.",
  CONTINUE: "No decision yet. Make another attempt.",
});

export const SetupOutcomeEnum = describedEnum("SetupOutcome", "How one call set-up attempt ended (X.137 A.1.1).", {
  SUCCESS: "The call was set up.",
  FAILURE: "A call set-up failure.",
  ERROR: "A call set-up error, which the tests count as a failure.",
});

const SprtPerformanceType = builder.objectRef<SprtPerformance>("SprtPerformance").implement({
  description: "How long a sequential test takes, and how it decides, at one true failure probability (X.137 A.4.5).",
  fields: (t) => ({
    failureProbability: t.exposeFloat("failureProbability", { description: "The true cep + cfp, from 0 to 1." }),
    expectedAttempts: t.exposeFloat("expectedAttempts", {
      description: "Mean number of attempts to a decision (Table A.3). Exact, not Wald's approximation.",
    }),
    probabilityOfUnavailable: t.exposeFloat("probabilityOfUnavailable", {
      description: "Exact probability of deciding UNAVAILABLE. At z it is the Type I error.",
    }),
    probabilityOfAvailable: t.exposeFloat("probabilityOfAvailable", {
      description: "Exact probability of deciding AVAILABLE. At the threshold it is the Type II error.",
    }),
    waldExpectedAttempts: t.exposeFloat("waldExpectedAttempts", {
      description: "Wald's approximation of the mean number of attempts (equations A-7 and A-8).",
    }),
    waldProbabilityOfUnavailable: t.exposeFloat("waldProbabilityOfUnavailable", {
      description: "Wald's approximation of the probability of deciding UNAVAILABLE.",
    }),
  }),
});

const SprtRowType = builder.objectRef<SprtRow>("SprtRow").implement({
  description: "What to decide after a number of attempts (X.137 A.4.4).",
  fields: (t) => ({
    attempts: t.exposeInt("attempts", { description: "n, the attempts made so far." }),
    lowerBoundary: t.exposeFloat("lowerBoundary", { description: "LD(n), in failures (equation A-6)." }),
    upperBoundary: t.exposeFloat("upperBoundary", { description: "UD(n), in failures (equation A-5)." }),
    availableAtMostFailures: t.exposeInt("availableAtMostFailures", {
      nullable: true,
      description: "Decide AVAILABLE with this many failures or fewer. Null while no count decides so.",
    }),
    unavailableAtLeastFailures: t.exposeInt("unavailableAtLeastFailures", {
      nullable: true,
      description: "Decide UNAVAILABLE with this many failures or more. Null while no count decides so.",
    }),
  }),
});

const SprtRunType = builder.objectRef<SprtRun>("SprtRun").implement({
  description: "The decision on a run of attempts (X.137 A.4.4.1).",
  fields: (t) => ({
    decision: t.expose("decision", { type: SprtDecisionEnum, description: "The decision, if there is one yet." }),
    attempts: t.exposeInt("attempts", { description: "Attempts counted, up to the one that decided." }),
    failures: t.exposeInt("failures", { description: "Failures and errors among them." }),
  }),
});

const SprtType = builder.objectRef<Sprt>("Sprt").implement({
  description: "A sequential probability ratio test of call set-up (X.137 A.4, I.355 A.5).",
  fields: (t) => ({
    z: t.exposeFloat("z", { description: "The failure probability below which the portion is available (H0)." }),
    error: t.exposeFloat("error", { description: "The nominal probability of each kind of wrong decision." }),
    threshold: t.exposeFloat("threshold", { description: "The failure probability above which it is out (Ha)." }),
    boundary: t.expose("boundary", { type: SprtBoundaryEnum, description: "How a tie is decided." }),
    minFailuresToDecide: t.int({
      description: "U in Table A.2: the fewest failures in a row that decide UNAVAILABLE.",
      resolve: (test, _, { store }) => fewestAttemptsFor(test, "UNAVAILABLE", store.meter),
    }),
    minSuccessesToDecide: t.int({
      description: "L in Table A.2: the fewest successes in a row that decide AVAILABLE.",
      resolve: (test, _, { store }) => fewestAttemptsFor(test, "AVAILABLE", store.meter),
    }),
    whenAvailable: t.field({
      type: SprtPerformanceType,
      description: "At a true failure probability of z: E0(N) in Table A.3.",
      resolve: (test, _, { store }) => performanceAtHypothesis(test, "z", store.meter),
    }),
    whenUnavailable: t.field({
      type: SprtPerformanceType,
      description: "At a true failure probability of the threshold: Ea(N) in Table A.3.",
      resolve: (test, _, { store }) => performanceAtHypothesis(test, "threshold", store.meter),
    }),
    performance: t.field({
      type: SprtPerformanceType,
      description: "At any true failure probability.",
      args: { failureProbability: t.arg.float({ required: true, description: "The true cep + cfp, from 0 to 1." }) },
      resolve: (test, { failureProbability }, { store }) => sprtPerformance(test, failureProbability, store.meter),
    }),
    decisionTable: t.field({
      type: [SprtRowType],
      description: "The table that a technician follows, one row for each number of attempts.",
      args: { attempts: t.arg.int({ required: true, defaultValue: 30, description: "How many rows." }) },
      resolve: (test, { attempts }, { store }) => decisionTable(test, attempts, store.meter),
    }),
    decide: t.field({
      type: SprtRunType,
      description: "Applies the test to a run of attempts, and stops at the first that decides.",
      args: { outcomes: t.arg({ type: [SetupOutcomeEnum], required: true, description: "In the order made." }) },
      resolve: (test, { outcomes }, { store }) => runSprt(test, outcomes, store.meter),
    }),
  }),
});

builder.queryFields((t) => {
  const boundary = () =>
    t.arg({ type: SprtBoundaryEnum, required: true, defaultValue: "INCLUSIVE", description: "How a tie is decided." });
  return {
    sprt: t.field({
      type: SprtType,
      description: "Designs a sequential test (X.137 A.4). Ties are decided exactly, on the decimals as typed.",
      args: {
        z: t.arg.float({ required: true, description: "H0's failure probability: above 0, below the threshold." }),
        error: t.arg.float({ required: true, description: "Probability of a wrong decision: above 0, below 0.5." }),
        threshold: t.arg.float({
          required: true,
          defaultValue: SETUP_OUTAGE_THRESHOLD,
          description: "Ha's failure probability, below 1 (X.137 Table 2).",
        }),
        boundary: boundary(),
      },
      resolve: (_, settings) => designSprt(settings),
    }),
    sprtTable: t.field({
      type: [SprtType],
      description: "One test for each z and error. X.137 Tables A.2 and A.3, computed, unless other values are given.",
      args: {
        z: t.arg.floatList({ description: "The rows; by default 0.85 down to 0.10." }),
        errors: t.arg.floatList({ description: "The columns; by default 0.1, 0.05 and 0.01." }),
        boundary: boundary(),
      },
      resolve: (_, args, { store }) => sprtTable(args.z, args.errors, args.boundary, store.meter),
    }),
  };
});
