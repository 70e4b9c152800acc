import { ratioOrNull, sum } from "../units.ts";
import { overallVerdictOf } from "./overall-verdict.ts";
import type { Report } from "./report.ts";
import type { Verdict } from "./verdict.ts";

/** What a fleet needs of each portion's report. */
export interface FleetEntry {
  key: string;
  verdict: Verdict;
  availabilityPercent: number | null;
  /** Worked out from the times, since subtracting from 100 would lose its digits. */
  unavailabilityPercent: number | null;
}

export interface FleetFigures {
  count: number;
  verdicts: Record<Verdict, number>;
  meanAvailabilityPercent: number | null;
  percentile95UnavailabilityPercent: number | null;
}

export function fleetEntryOf(key: string, report: Report): FleetEntry {
  const { availableSeconds: up, unavailableSeconds: down, availabilityPercent } = report;
  return {
    key,
    verdict: overallVerdictOf(report),
    availabilityPercent,
    unavailabilityPercent: ratioOrNull(100 * down, up + down),
  };
}

/** The least available first, and then by key. */
export function byAvailability(a: FleetEntry, b: FleetEntry): number {
  return (b.unavailabilityPercent ?? -1) - (a.unavailabilityPercent ?? -1) || (a.key < b.key ? -1 : 1);
}

/** The mean and the 95th percentile over connections (X.137 5.3, I.355 B.2), in eight bytes for each. */
export class FleetTally {
  readonly #verdicts = { MET: 0, MISSED: 0, INCONCLUSIVE: 0, NO_OBJECTIVE: 0 };
  readonly #unavailabilities: number[] = [];

  add({ verdict, unavailabilityPercent }: Pick<FleetEntry, "verdict" | "unavailabilityPercent">): void {
    this.#verdicts[verdict]++;
    if (unavailabilityPercent !== null) this.#unavailabilities.push(unavailabilityPercent);
  }

  /** The percentile is by nearest rank. Adding up in order of size makes the mean the same however they were read. */
  get figures(): FleetFigures {
    const sorted = Float64Array.from(this.#unavailabilities).sort();
    const total = sorted.reduce((a, b) => a + b, 0);
    return {
      count: sum(Object.values(this.#verdicts)),
      verdicts: { ...this.#verdicts },
      meanAvailabilityPercent: sorted.length > 0 ? 100 - total / sorted.length : null,
      percentile95UnavailabilityPercent: sorted[Math.ceil((95 * sorted.length) / 100) - 1] ?? null,
    };
  }
}
