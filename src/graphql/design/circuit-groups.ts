import {
  type CircuitGroupLoss,
  circuitGroupInaccessibility,
  circuitGroupLoss,
} from "../../core/design/circuit-group.ts";
import { type RepeatAttempts, repeatAttempts } from "../../core/design/repeat-attempts.ts";
import { builder } from "../builder.ts";
import { NOTES } from "../common.ts";

const CIRCUITS = { required: true, description: "n: the circuits in the group." } as const;
const FAILED = { required: true, description: "k: those of them that are out of order." } as const;
const OFFERED = { required: true, description: "A: the traffic offered, in erlangs." } as const;
const CHANCE = { required: true, description: "How likely that is, from 0 to 1." } as const;

const CircuitGroupLossType = builder.objectRef<CircuitGroupLoss>("CircuitGroupLoss").implement({
  description: "What failed circuits cost a group, by Erlang's loss formula (E.550 A.3). All run from 0 to 1.",
  fields: (t) => ({
    normalBlocking: t.exposeFloat("normalBlocking", { description: "The blocking with every circuit working." }),
    degradedBlocking: t.exposeFloat("degradedBlocking", { description: "The blocking without the failed ones." }),
    lostFraction: t.exposeFloat("lostFraction", { description: "b: the share of carried traffic lost (A-3, A-6)." }),
  }),
});

const FailureCaseInput = builder.inputType("FailureCaseInput", {
  description: "One value of f1(k) in E.550 equation A-5.",
  fields: (t) => ({ failedCircuits: t.int(FAILED), probability: t.float(CHANCE) }),
});

const TrafficCaseInput = builder.inputType("TrafficCaseInput", {
  description: "One value of f2(A) in E.550 equation A-5.",
  fields: (t) => ({ offeredErlangs: t.float(OFFERED), probability: t.float(CHANCE) }),
});

const JointCaseInput = builder.inputType("JointCaseInput", {
  description: "One value of f(k, A) in E.550 equation A-4.",
  fields: (t) => ({ failedCircuits: t.int(FAILED), offeredErlangs: t.float(OFFERED), probability: t.float(CHANCE) }),
});

const FailuresInput = builder.inputType("FailureDistributionInput", {
  description: "How many circuits are out of order.",
  isOneOf: true,
  fields: (t) => ({
    binomial: t.float({ description: "Each is out on its own with this probability, from 0 to 1." }),
    given: t.field({ type: [FailureCaseInput], description: "What these leave of 1 is the chance of no fault." }),
  }),
});

const TrafficInput = builder.inputType("TrafficDistributionInput", {
  description: "How much traffic is offered.",
  isOneOf: true,
  fields: (t) => ({
    erlangs: t.float({ description: "Always this many erlangs." }),
    poisson: t.float({ description: "Whole erlangs, Poisson distributed with this mean." }),
    given: t.field({ type: [TrafficCaseInput], description: "The probabilities must add up to 1." }),
  }),
});

const RepeatAttemptsType = builder.objectRef<RepeatAttempts>("RepeatAttempts").implement({
  description: "The load once blocked callers try again (E.550 4.3). The figures are null if it never settles.",
  fields: (t) => ({
    stable: t.exposeBoolean("stable", { description: "Whether the load settles." }),
    totalErlangs: t.exposeFloat("totalErlangs", { nullable: true, description: "At: with repeats, in erlangs." }),
    blocking: t.exposeFloat("blocking", { nullable: true, description: "B: the share of attempts blocked." }),
    carriedErlangs: t.exposeFloat("carriedErlangs", { nullable: true, description: "Y: traffic carried, in erlangs." }),
    abandonedFraction: t.exposeFloat("abandonedFraction", {
      nullable: true,
      description: "The share of callers who give up in the end, from 0 to 1.",
    }),
    notes: t.expose("notes", NOTES),
  }),
});

builder.queryFields((t) => ({
  circuitGroupLoss: t.field({
    type: CircuitGroupLossType,
    description: "The traffic that a circuit group loses when some of its circuits fail (E.550 A.3).",
    args: { circuits: t.arg.int(CIRCUITS), failedCircuits: t.arg.int(FAILED), offeredErlangs: t.arg.float(OFFERED) },
    resolve: (_, args, { store }) => circuitGroupLoss(args, store.meter),
  }),
  circuitGroupInaccessibility: t.float({
    description: "Pn: the probability that failed circuits keep a call from being processed (E.550 A-4, A-5).",
    args: {
      circuits: t.arg.int(CIRCUITS),
      failures: t.arg({ type: FailuresInput, description: "With `traffic`, where the two are independent." }),
      traffic: t.arg({ type: TrafficInput, description: "With `failures`." }),
      joint: t.arg({ type: [JointCaseInput], description: "In place of those two. What it leaves of 1 has no fault." }),
    },
    resolve: (_, args, { store }) => circuitGroupInaccessibility(args.circuits, args, store.meter),
  }),
  repeatAttempts: t.field({
    type: RepeatAttemptsType,
    description: "The load on a circuit group when blocked calls are repeated (E.550 4.3, Figure 1).",
    args: {
      circuits: t.arg.int(CIRCUITS),
      failedCircuits: t.arg.int({ ...FAILED, defaultValue: 0 }),
      offeredErlangs: t.arg.float({ required: true, description: "Ao: the first attempts, in erlangs." }),
      repeatProbability: t.arg.float({ required: true, description: "W: the share of blocked attempts repeated." }),
    },
    resolve: (_, args, { store }) => repeatAttempts(args, store.meter),
  }),
}));
