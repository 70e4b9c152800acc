import type { Objective } from "../design/portion-objective.ts";
import { toNumber } from "../math/exact.ts";
import { SECOND_MS } from "../units.ts";

export interface ErrorBudget {
  allowedSeconds: number;
  spentSeconds: number;
  leftSeconds: number;
  worstCaseLeftSeconds: number;
  spentPercent: number | null;
}

/** `countedMs` is of the whole period, its future too. Exact, so that a budget that is just used up leaves 0. */
export function errorBudget(objective: Objective, countedMs: number, downMs: number, unknownMs: number): ErrorBudget {
  const { n, d } = objective.exactAvailability;
  const allowed = BigInt(countedMs) * (d - n);
  const secondsAfter = (spentMs: number) => {
    const left = allowed - BigInt(spentMs) * d;
    return toNumber({ s: left < 0n ? -1n : 1n, n: left < 0n ? -left : left, d: d * BigInt(SECOND_MS) });
  };
  const spentPercent = allowed === 0n ? Infinity : toNumber({ s: 1n, n: BigInt(100 * downMs) * d, d: allowed });
  return {
    allowedSeconds: secondsAfter(0),
    spentSeconds: downMs / SECOND_MS,
    leftSeconds: secondsAfter(downMs),
    worstCaseLeftSeconds: secondsAfter(downMs + unknownMs),
    spentPercent: Number.isFinite(spentPercent) ? spentPercent : null,
  };
}
