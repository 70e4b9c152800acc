import { checkLength, checkRange, type Maybe, PROBABILITY } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { binomial, poisson } from "../math/counts.ts";
import { erlangLoss } from "../math/erlang.ts";
import { complement } from "../math/exact.ts";
import { badInput, mapWithin, within } from "../refusal.ts";
import { sum } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";

export interface CircuitGroup {
  circuits: number;
  failedCircuits: number;
  offeredErlangs: number;
}

export interface CircuitGroupLoss {
  normalBlocking: number;
  degradedBlocking: number;
  lostFraction: number;
}

interface Likely {
  probability: number;
}
type FailureCase = Likely & { failedCircuits: number };
type TrafficCase = Likely & { offeredErlangs: number };

export interface CircuitDistributions {
  failures?: Maybe<{ binomial?: Maybe<number>; given?: Maybe<readonly FailureCase[]> }>;
  traffic?: Maybe<{ erlangs?: Maybe<number>; poisson?: Maybe<number>; given?: Maybe<readonly TrafficCase[]> }>;
  joint?: Maybe<readonly (FailureCase & TrafficCase)[]>;
}

const CIRCUITS = { atLeast: 1, atMost: LIMITS.circuits };
const ERLANGS = { atLeast: 0, atMost: 1e9 };
const ROUNDING = 1e-9;
export const CIRCUIT_ADVICE = "Use fewer circuits, or fewer levels of traffic.";

/** Refuses a group whose circuits or traffic are out of range. */
export function checkCircuitGroup({ circuits, failedCircuits, offeredErlangs }: CircuitGroup): void {
  checkRange("circuits", circuits, CIRCUITS);
  checkRange("failedCircuits", failedCircuits, { atLeast: 0, atMost: circuits });
  checkRange("offeredErlangs", offeredErlangs, ERLANGS);
}

/** b(n, k, A) of E.550 equations, for every k. */
function lostFractions(circuits: number, erlangs: number, meter: WorkMeter): Float64Array {
  meter.spend(100 + 2 * circuits, CIRCUIT_ADVICE);
  const lost = new Float64Array(circuits + 1);
  const { passing } = erlangLoss(circuits, erlangs, (circuit, removed) => {
    lost[circuits - circuit + 1] = removed;
  });
  for (let failed = 1, extra = 0; failed < circuits; failed++) {
    extra += lost[failed] as number;
    lost[failed] = Math.min(1, extra / passing);
  }
  return lost.fill(1, circuits);
}

/** A group's blocking with and without its failed circuits, and the share of traffic they cost (E.550 ). */
export function circuitGroupLoss(group: CircuitGroup, meter: WorkMeter): CircuitGroupLoss {
  checkCircuitGroup(group);
  const { circuits, failedCircuits, offeredErlangs } = group;
  meter.spend(2 * circuits, CIRCUIT_ADVICE);
  return {
    normalBlocking: erlangLoss(circuits, offeredErlangs).blocking,
    degradedBlocking: erlangLoss(circuits - failedCircuits, offeredErlangs).blocking,
    lostFraction: lostFractions(circuits, offeredErlangs, meter)[failedCircuits] as number,
  };
}

/** Pn, the chance that failed circuits stop a call: E.550 A-4 for a joint distribution, A-5 for independent ones. */
export function circuitGroupInaccessibility(
  circuits: number,
  { failures, traffic, joint }: CircuitDistributions,
  meter: WorkMeter,
): number {
  checkRange("circuits", circuits, CIRCUITS);
  const expectedLoss = (erlangs: number, cases: readonly FailureCase[]) => {
    meter.spend(cases.length, CIRCUIT_ADVICE);
    const lost = lostFractions(circuits, erlangs, meter);
    return cases.reduce((total, each) => total + each.probability * (lost[each.failedCircuits] as number), 0);
  };
  const checkCase = (each: Partial<CircuitGroup>) =>
    checkCircuitGroup({ circuits, failedCircuits: 0, offeredErlangs: 0, ...each });

  if (joint && !failures && !traffic) {
    const byTraffic = Map.groupBy(readCases("joint", joint, checkCase), (each) => each.offeredErlangs);
    return Math.min(1, sum([...byTraffic].map(([erlangs, cases]) => expectedLoss(erlangs, cases))));
  }
  if (joint || !failures || !traffic) throw badInput([], "Give both failures and traffic, or else joint alone.");
  const failureCases = within(["failures"], () =>
    failures.given
      ? readCases("given", failures.given, checkCase)
      : binomialCases(circuits, failures.binomial ?? 0, meter),
  );
  const trafficCases = within(["traffic"], () => {
    if (traffic.poisson != null) return poissonCases(traffic.poisson, meter);
    if (traffic.given) return readCases("given", traffic.given, checkCase, 1 - ROUNDING);
    return [{ offeredErlangs: checkRange("erlangs", traffic.erlangs ?? 0, ERLANGS), probability: 1 }];
  });
  return Math.min(
    1,
    sum(trafficCases.map((each) => each.probability * expectedLoss(each.offeredErlangs, failureCases))),
  );
}

function readCases<Case extends Likely>(field: string, cases: readonly Case[], check: (each: Case) => void, least = 0) {
  const total = sum(
    mapWithin(field, checkLength(field, cases, 1, LIMITS.listItems), (each) => {
      check(each);
      return checkRange("probability", each.probability, PROBABILITY);
    }),
  );
  if (total >= least && total <= 1 + ROUNDING) return cases;
  throw badInput(field, `the probabilities add up to ${total}; they must make ${least > 0 ? "1" : "1 at most"}.`);
}

function binomialCases(circuits: number, probability: number, meter: WorkMeter): FailureCase[] {
  const { logMass } = binomial(circuits, checkRange("binomial", probability, PROBABILITY), complement(probability));
  meter.spend(30 * circuits, CIRCUIT_ADVICE);
  return Array.from({ length: circuits }, (_, i) => ({
    failedCircuits: i + 1,
    probability: Math.exp(logMass(i + 1)),
  })).filter((each) => each.probability > 0);
}

/** Every whole number of erlangs whose probability a Float can hold. */
function poissonCases(mean: number, meter: WorkMeter): TrafficCase[] {
  const { logMass } = poisson(checkRange("poisson", mean, { atLeast: 0, atMost: LIMITS.circuits }));
  const length = Math.ceil(mean + 40 * Math.sqrt(mean) + 400);
  meter.spend(30 * length, CIRCUIT_ADVICE);
  return Array.from({ length }, (_, offeredErlangs) => ({
    offeredErlangs,
    probability: Math.exp(logMass(offeredErlangs)),
  })).filter((each) => each.probability > 0);
}
