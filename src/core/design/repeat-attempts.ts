import { checkRange, PROBABILITY } from "../checks.ts";
import { bisect } from "../math/bisect.ts";
import { erlangLoss } from "../math/erlang.ts";
import { complement, difference } from "../math/exact.ts";
import { type Note, note } from "../note.ts";
import type { WorkMeter } from "../work-meter.ts";
import { CIRCUIT_ADVICE, type CircuitGroup, checkCircuitGroup } from "./circuit-group.ts";

export interface RepeatAttempts {
  stable: boolean;
  totalErlangs: number | null;
  blocking: number | null;
  carriedErlangs: number | null;
  abandonedFraction: number | null;
  notes: Note[];
}

/**
 * The total load once blocked calls are repeated: At = Ao / (1 − W·B(At)) (E.550 Figure 1). What leaves the loop,
 * carried or abandoned, rises with At, so there is one solution at most. There is none if nobody gives up and the
 * circuits cannot carry Ao.
 */
export function repeatAttempts(group: CircuitGroup & { repeatProbability: number }, meter: WorkMeter): RepeatAttempts {
  checkCircuitGroup(group);
  const givingUp = complement(checkRange("repeatProbability", group.repeatProbability, PROBABILITY));
  const { offeredErlangs } = group;
  const working = group.circuits - group.failedCircuits;
  if (givingUp === 0 && offeredErlangs >= working) {
    const why = `Every blocked call is repeated, and ${working} circuits cannot carry ${offeredErlangs} erlangs.`;
    const figures = { totalErlangs: null, blocking: null, carriedErlangs: null, abandonedFraction: null };
    return { stable: false, ...figures, notes: [note("NO_STABLE_LOAD", `${why} The load grows without bound.`)] };
  }

  const excess = difference(offeredErlangs, [working]);
  const withinOffer = (total: number) => {
    meter.spend(10 + working, CIRCUIT_ADVICE);
    const { blocking, passing, idle } = erlangLoss(working, total);
    const abandoned = total * givingUp * blocking;
    // Near saturation the traffic carried is nearly `working`, and only the idle circuits hold its digits.
    return offeredErlangs > working / 2 ? abandoned - idle < excess : total * passing + abandoned < offeredErlangs;
  };
  let high = offeredErlangs;
  while (withinOffer(high)) high *= 2;
  const totalErlangs = bisect(offeredErlangs, high, withinOffer);
  const { blocking, passing } = erlangLoss(working, totalErlangs);
  return {
    stable: true,
    totalErlangs,
    blocking,
    carriedErlangs: totalErlangs * passing,
    abandonedFraction: (givingUp * blocking) / (passing + givingUp * blocking),
    notes: [note("REPEATS_TAKEN_AS_RANDOM", "Repeats are taken to arrive at random, so that Erlang's formula holds.")],
  };
}
