import { checkLength, checkRange, DECIMAL } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { exact, exactSum, toNumber } from "../math/exact.ts";
import { badInput, mapWithin } from "../refusal.ts";
import { DATA_LINK } from "../standards/outage-criteria.ts";
import { source } from "../standards/source.ts";
import type { WorkMeter } from "../work-meter.ts";
import { decideState, type StateDecision } from "./state-decision.ts";

export interface LinkObservation {
  intervalSeconds: number;
  interruptionSeconds: readonly number[];
  busySeconds: readonly number[];
}

/** Whether a data link layer was available for packets during an interval (X.137 clause 4). */
export function dataLinkState(observed: LinkObservation, meter: WorkMeter): StateDecision {
  const interval = exact(checkRange("intervalSeconds", observed.intervalSeconds, DECIMAL));
  const totalOf = (field: "interruptionSeconds" | "busySeconds") => {
    const periods = checkLength(field, observed[field], 0, LIMITS.listItems);
    meter.spend(1000 * periods.length, "Send fewer periods.");
    const total = exactSum(mapWithin(field, periods, (each) => checkRange([], each, { ...DECIMAL, orZero: true })));
    if (total.lte(interval)) return total;
    throw badInput(field, `these add up to ${toNumber(total)} s, more than the interval's ${toNumber(interval)} s.`);
  };
  const interrupted = totalOf("interruptionSeconds");
  totalOf("busySeconds");

  const { maxShareOutOfTransfer, interruptionBelowSeconds, busyBelowSeconds } = DATA_LINK;
  const criteria = [
    {
      name: "TRANSFER_SHARE",
      failsWhen: "the link is in information transfer for less than 99% of the interval",
      passed: interrupted.lte(interval.mul(exact(maxShareOutOfTransfer))),
    },
    {
      name: "LONGEST_INTERRUPTION",
      failsWhen: `it is out of information transfer for ${interruptionBelowSeconds} s or more at a time`,
      passed: observed.interruptionSeconds.every((seconds) => seconds < interruptionBelowSeconds),
    },
    {
      name: "LONGEST_BUSY",
      failsWhen: `it is busy for ${busyBelowSeconds} s or more at a time`,
      passed: observed.busySeconds.every((seconds) => seconds < busyBelowSeconds),
    },
  ];
  return decideState(
    criteria.map((criterion) => ({ ...criterion, source: source("X137", "4") })),
    [],
  );
}
