import { CONFIDENCE, COUNT, checkRange } from "../checks.ts";
import { type Dependability, exactUnavailability } from "../design/dependability.ts";
import { binomialTailAgainst } from "../math/binomial-tail.ts";
import { proportionBounds } from "../math/confidence-bounds.ts";
import { exact, ONE } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { type Verdict, verdictOf } from "../reports/verdict.ts";
import { ratioOrNull, toPercent } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import { sampleCountNotes } from "./samples-needed.ts";

export interface AvailabilityEstimate {
  samples: number;
  failed: number;
  availabilityPercent: number | null;
  lowerPercent: number;
  upperPercent: number;
  verdict: Verdict;
  notes: Note[];
}

const NEITHER = { lowerMeets: false, upperMeets: false };

/** Availability from a count of samples (X.137 A.2), with the exact two-sided bounds that it leaves out. */
export function availabilityEstimate(
  { samples, failed, confidence }: { samples: number; failed: number; confidence: number },
  objective: Dependability | null,
  meter: WorkMeter,
): AvailabilityEstimate {
  checkRange("samples", samples, COUNT);
  checkRange("failed", failed, { ...COUNT, atMost: samples });
  checkRange("confidence", confidence, CONFIDENCE);
  const { lower, upper } = proportionBounds(samples, samples - failed, confidence, meter);
  const { lowerMeets, upperMeets } = objective ? boundsMeet(samples, failed, confidence, objective, meter) : NEITHER;
  // A bound that meets the objective is never shown a rounding error below it.
  const shown = (bound: number, meets: boolean) =>
    objective && meets ? Math.max(100 * bound, toPercent(objective.availability)) : 100 * bound;
  return {
    samples,
    failed,
    availabilityPercent: ratioOrNull(100 * (samples - failed), samples),
    lowerPercent: shown(lower, lowerMeets),
    upperPercent: shown(upper, upperMeets),
    verdict: objective ? verdictOf(lowerMeets, upperMeets) : "NO_OBJECTIVE",
    notes: [
      ...noteIf(samples === 0, "NO_SAMPLES", "Without samples there is no estimate."),
      ...sampleCountNotes(samples, objective, confidence, meter),
    ],
  };
}

/** Whether each bound reaches the objective. Equal meets, so the tails at the objective decide, not rounded bounds. */
function boundsMeet(samples: number, failed: number, confidence: number, objective: Dependability, meter: WorkMeter) {
  const unavailability = exactUnavailability(objective);
  const limit = ONE.sub(exact(confidence)).div(2);
  return {
    lowerMeets: binomialTailAgainst(unavailability, failed, limit, meter)(samples) <= 0,
    upperMeets: binomialTailAgainst(ONE.sub(unavailability), samples - failed, limit, meter)(samples) >= 0,
  };
}
