import { within } from "../../core/refusal.ts";
import { MINIMAL_TEST } from "../../core/standards/outage-criteria.ts";
import { availabilityState } from "../../core/testing/availability-function.ts";
import { dataLinkState } from "../../core/testing/data-link.ts";
import { minimalTest } from "../../core/testing/minimal-test.ts";
import { type PhaseOneErrors, phaseOneErrors } from "../../core/testing/phase-one-errors.ts";
import type { Criterion, StateDecision } from "../../core/testing/state-decision.ts";
import { builder, describedEnum } from "../builder.ts";
import { NOTES, SourceType, StateEnum } from "../common.ts";
import { SetupOutcomeEnum, SprtBoundaryEnum } from "./sprt.ts";

export const TestProfileEnum = describedEnum("TestProfile", "Whose outage criteria apply, to which kind of service.", {
  X137_SWITCHED: "X.137, switched virtual calls.",
  X137_PERMANENT: "X.137, permanent virtual circuits: no set-up or disconnect criteria.",
  I355_PSCT_SWITCHED: "I.355 packet-switched, virtual calls.",
  I355_PSCT_PERMANENT: "I.355 packet-switched, permanent virtual circuits: no set-up or disconnect criteria.",
  I355_CSCT: "I.355 circuit-switched: no throughput, error or reset criteria.",
  SETUPS_ONLY: "X.137's set-up criterion alone, for a probe that only sets up connections. Phase I decides.",
});

/** What each part of a minimal test's result means, going in and coming back out. */
export const MEASURED = {
  setups: "The call set-up attempts of Phase I, in order. Without `sprt`, the first four count.",
  setupsAfterStimulus:
    "For I355_CSCT: the attempts of the return to Phase I after the first premature disconnect stimulus " +
    "(I.355 A.1.2), in order. They are judged like `setups`. If left out, the return is taken to pass.",
  resets: "Reset events in Phase II.",
  resetStimuli: "Reset stimuli in Phase II.",
  throughputBitsPerSecond: "Throughput, in bit/s (X.135).",
  residualErrorRatio: "Residual error ratio, from 0 to 1 (X.136).",
  prematureDisconnects: "Premature disconnects in Phase II.",
  prematureDisconnectStimuli: "Premature disconnect stimuli in Phase II.",
  linkUnavailableInside: "Whether a data link at a boundary was unavailable for a cause inside the portion.",
  sprt: "Judges Phase I by a sequential test (X.137 A.4) in place of four attempts.",
  z: "The set-up failure probability that should count as available: above 0 and below 0.9.",
  error: "The probability of each kind of wrong decision: above 0 and below 0.5.",
  boundary: "By default that of the profile's Recommendation.",
};

const CriterionType = builder.objectRef<Criterion>("Criterion").implement({
  description: "One outage criterion, and how the measurements stand against it.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "A stable name, such as THROUGHPUT." }),
    failsWhen: t.exposeString("failsWhen", { description: "The criterion in words." }),
    source: t.expose("source", { type: SourceType, description: "Its edition and clause." }),
    passed: t.exposeBoolean("passed", { nullable: true, description: "Null where too little was measured to tell." }),
  }),
});

const StateDecisionType = builder.objectRef<StateDecision>("StateDecision").implement({
  description: "A state, with the reasons for it.",
  fields: (t) => ({
    state: t.expose("state", {
      type: StateEnum,
      description: "UNAVAILABLE if a criterion fails; else UNKNOWN if one that applies was not measured.",
    }),
    criteria: t.expose("criteria", { type: [CriterionType], description: "Each criterion that applies." }),
    notes: t.expose("notes", NOTES),
  }),
});

const DecisionParametersInput = builder.inputType("DecisionParametersInput", {
  description: "The parameters of X.137 Table 2. Probabilities run from 0 to 1. Leave out what was not measured.",
  fields: (t) => ({
    setupFailureProbability: t.float({ description: "cfp, of a call set-up failure." }),
    setupErrorProbability: t.float({ description: "cep, of a call set-up error." }),
    throughputBitsPerSecond: t.float({ description: MEASURED.throughputBitsPerSecond }),
    residualErrorRatio: t.float({ description: MEASURED.residualErrorRatio }),
    resetProbability: t.float({ description: "rp, of a reset." }),
    resetStimulusProbabilities: t.floatList({ description: "rsp1 and rsp2: one for each end of the portion." }),
    prematureDisconnectProbability: t.float({ description: "pdp, of a premature disconnect." }),
    prematureDisconnectStimulusProbabilities: t.floatList({ description: "pdsp1 and pdsp2: one for each end." }),
    linkUnavailableInside: t.boolean({ description: MEASURED.linkUnavailableInside }),
  }),
});

const PhaseOneSprtInput = builder.inputType("PhaseOneSprtInput", {
  description: "The settings of a sequential test as Phase I (X.137 A.4.1).",
  fields: (t) => ({
    z: t.float({ required: true, description: MEASURED.z }),
    error: t.float({ required: true, description: MEASURED.error }),
    boundary: t.field({ type: SprtBoundaryEnum, description: MEASURED.boundary }),
  }),
});

export const MinimalTestInput = builder.inputType("MinimalTestInput", {
  description: "What one minimal test saw (X.137 A.1.1; I.355 A.1.1, A.1.2). Leave out what was not measured.",
  fields: (t) => ({
    setups: t.field({ type: [SetupOutcomeEnum], description: MEASURED.setups }),
    setupsAfterStimulus: t.field({ type: [SetupOutcomeEnum], description: MEASURED.setupsAfterStimulus }),
    sprt: t.field({ type: PhaseOneSprtInput, description: MEASURED.sprt }),
    resets: t.int({ description: MEASURED.resets }),
    resetStimuli: t.int({ description: MEASURED.resetStimuli }),
    throughputBitsPerSecond: t.float({ description: MEASURED.throughputBitsPerSecond }),
    residualErrorRatio: t.float({ description: MEASURED.residualErrorRatio }),
    prematureDisconnects: t.int({ description: MEASURED.prematureDisconnects }),
    prematureDisconnectStimuli: t.int({ description: MEASURED.prematureDisconnectStimuli }),
    linkUnavailableInside: t.boolean({ description: MEASURED.linkUnavailableInside }),
  }),
});

const ErrorRatesType = builder.objectRef<PhaseOneErrors>("MinimalTestErrorRates").implement({
  description: "How Phase I decides at one true failure probability: a row of X.137 Table A.1. All run from 0 to 1.",
  fields: (t) => ({
    failureProbability: t.exposeFloat("failureProbability", { description: "The true cep + cfp." }),
    probabilityOfAvailable: t.exposeFloat("probabilityOfAvailable", { description: "That a set-up succeeds." }),
    probabilityOfUnavailable: t.exposeFloat("probabilityOfUnavailable", { description: "That none does." }),
    typeOneError: t.exposeFloat("typeOneError", {
      nullable: true,
      description: "That an available portion is called unavailable. Null above 0.9, where it is not available.",
    }),
    typeTwoError: t.exposeFloat("typeTwoError", {
      nullable: true,
      description: "That an unavailable portion is called available. Null below 0.9; at 0.9, its upper bound.",
    }),
  }),
});

builder.queryFields((t) => {
  const profile = t.arg({ type: TestProfileEnum, required: true, description: "Whose criteria apply." });
  return {
    availabilityState: t.field({
      type: StateDecisionType,
      description: "The availability function (X.137 clause 4; I.355 2.1, 3.1). A value at its threshold passes.",
      args: { profile, measured: t.arg({ type: DecisionParametersInput, required: true, description: "The values." }) },
      resolve: (_, args) => within(["measured"], () => availabilityState(args.profile, args.measured)),
    }),
    dataLinkState: t.field({
      type: StateDecisionType,
      description: "Whether a data link layer was available for packets during an interval (X.137 clause 4).",
      args: {
        intervalSeconds: t.arg.float({ required: true, description: "The interval's length, in seconds." }),
        interruptionSeconds: t.arg.floatList({
          required: true,
          description: "The length of each period out of the information transfer phase, in seconds.",
        }),
        busySeconds: t.arg.floatList({ required: true, description: "The length of each busy period, in seconds." }),
      },
      resolve: (_, args, { store }) => dataLinkState(args, store.meter),
    }),
    minimalTest: t.field({
      type: StateDecisionType,
      description: "The state that one minimal test shows (X.137 A.1.1; I.355 A.1.1, A.1.2).",
      args: { profile, result: t.arg({ type: MinimalTestInput, required: true, description: "What it saw." }) },
      resolve: (_, args, { store }) => within(["result"], () => minimalTest(args.profile, args.result, store.meter)),
    }),
    minimalTestErrorRates: t.field({
      type: [ErrorRatesType],
      description: "How often Phase I of the minimal test is wrong: X.137 Table A.1, for any number of attempts.",
      args: {
        attempts: t.arg.int({
          required: true,
          defaultValue: MINIMAL_TEST.setups,
          description: "N, the set-ups tried.",
        }),
        failureProbabilities: t.arg.floatList({ description: "True values of cep + cfp; by default the table's." }),
      },
      resolve: (_, args) => phaseOneErrors(args.attempts, args.failureProbabilities),
    }),
  };
});
