import type { Objective } from "../design/portion-objective.ts";

export type Verdict = "MET" | "MISSED" | "INCONCLUSIVE" | "NO_OBJECTIVE";

/** MET or MISSED only where the whole range of possible values says so. */
export function verdictOf(worstMeets: boolean, bestMeets: boolean): Verdict {
  return worstMeets ? "MET" : bestMeets ? "INCONCLUSIVE" : "MISSED";
}

/** The verdict that holds whatever the unknown time was. Equal meets, so the comparison is in whole numbers. */
export function availabilityVerdict(
  upMs: number,
  downMs: number,
  unknownMs: number,
  objective: Pick<Objective, "exactAvailability"> | null,
) {
  if (!objective) return "NO_OBJECTIVE";
  const totalMs = upMs + downMs + unknownMs;
  if (totalMs === 0) return "INCONCLUSIVE";
  const { n, d } = objective.exactAvailability;
  const meets = (ms: number) => BigInt(ms) * d >= BigInt(totalMs) * n;
  return verdictOf(meets(upMs), meets(upMs + unknownMs));
}
