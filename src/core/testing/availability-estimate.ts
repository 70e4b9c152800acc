import { CONFIDENCE, COUNT, checkRange } from "../checks.ts";
import type { Dependability } from "../design/dependability.ts";
import { proportionBounds } from "../math/confidence-bounds.ts";
import { type Note, noteIf } from "../note.ts";
import { type Verdict, verdictOf } from "../reports/verdict.ts";
import { ratioOrNull } from "../units.ts";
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

/** X.137 A.2, with the exact two-sided bounds that it leaves out. */
export function availabilityEstimate(
  { samples, failed, confidence }: { samples: number; failed: number; confidence: number },
  objective: Dependability | null,
  meter: WorkMeter,
): AvailabilityEstimate {
  checkRange("samples", samples, COUNT);
  checkRange("failed", failed, { ...COUNT, atMost: samples });
  checkRange("confidence", confidence, CONFIDENCE);
  const { lower, upper } = proportionBounds(samples, samples - failed, confidence, meter);
  return {
    samples,
    failed,
    availabilityPercent: ratioOrNull(100 * (samples - failed), samples),
    lowerPercent: 100 * lower,
    upperPercent: 100 * upper,
    verdict: objective ? verdictOf(lower >= objective.availability, upper >= objective.availability) : "NO_OBJECTIVE",
    notes: [
      ...noteIf(samples === 0, "NO_SAMPLES", "Without samples there is no estimate."),
      ...sampleCountNotes(samples, objective?.unavailability, confidence, meter),
    ],
  };
}
