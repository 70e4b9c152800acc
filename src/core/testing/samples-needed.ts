import { CONFIDENCE, checkRange } from "../checks.ts";
import { type Dependability, exactUnavailability, readAvailability } from "../design/dependability.ts";
import { binomialTailAgainst } from "../math/binomial-tail.ts";
import { bisect } from "../math/bisect.ts";
import { ESTIMATE_ADVICE } from "../math/confidence-bounds.ts";
import { tailWork } from "../math/counts.ts";
import { exact, type Fraction, ONE, toNumber } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { MIN_SAMPLES, MIN_SPACING_HOURS } from "../standards/sampling.ts";
import type { WorkMeter } from "../work-meter.ts";

export interface SamplesNeeded {
  oneSided: number;
  twoSided: number;
}

/** The fewest samples whose lower confidence bound, with this many failures, reaches an objective below 100%. */
export function samplesNeeded(
  unavailability: Fraction,
  failures: number,
  confidence: number,
  meter: WorkMeter,
): SamplesNeeded {
  checkRange("failures", failures, { atLeast: 0, atMost: 1_000_000 });
  const risk = ONE.sub(exact(checkRange("confidence", confidence, CONFIDENCE)));
  meter.spend(120 * tailWork(failures), ESTIMATE_ADVICE);
  const plenty = (10 * failures + 100) / toNumber(unavailability);
  const fewest = (limit: Fraction) => {
    const tailAt = binomialTailAgainst(unavailability, failures, limit, meter);
    return bisect(failures, Math.ceil(plenty), (n) => tailAt(n) > 0, Math.floor) + 1;
  };
  return { oneSided: fewest(risk), twoSided: fewest(risk.div(2)) };
}

/** The samples that show an objective if none fails. Null without an objective, and for 100%. */
export function samplesToShow(objective: Dependability | null, confidence: number, meter: WorkMeter) {
  return objective?.unavailability ? samplesNeeded(exactUnavailability(objective), 0, confidence, meter) : null;
}

export interface SampleAdvice extends SamplesNeeded {
  recommended: number;
  minPeriodHours: number;
}

/** The samples that show an objective, at least the 300 of X.137 A.2, and the period that they take. */
export function sampleAdvice(
  { objectivePercent, failures, confidence }: { objectivePercent: number; failures: number; confidence: number },
  meter: WorkMeter,
): SampleAdvice {
  const objective = readAvailability("objectivePercent", objectivePercent);
  checkRange("objectivePercent", objectivePercent, { above: 1, below: 100 });
  const needed = samplesNeeded(ONE.sub(objective), failures, confidence, meter);
  const recommended = Math.max(MIN_SAMPLES, needed.twoSided);
  return { ...needed, recommended, minPeriodHours: (recommended - 1) * MIN_SPACING_HOURS };
}

/** What A.2 and the objective, if there is one, have against a number of samples. */
export function sampleCountNotes(
  samples: number,
  objective: Dependability | null,
  confidence: number,
  meter: WorkMeter,
): Note[] {
  const needed = samplesToShow(objective, confidence, meter);
  return [
    ...noteIf(
      samples < MIN_SAMPLES,
      "FEW_SAMPLES",
      `X.137 A.2 asks for at least ${MIN_SAMPLES} samples; there are ${samples}.`,
    ),
    ...noteIf(
      needed !== null && samples < needed.twoSided,
      "CANNOT_SHOW_OBJECTIVE",
      `Even with no failure, showing the objective takes ${needed?.twoSided} samples with a two-sided interval, ` +
        `or ${needed?.oneSided} with a one-sided one; there are ${samples}.`,
    ),
    ...noteIf(objective?.unavailability === 0, "CANNOT_SHOW_OBJECTIVE", "No number of samples can show 100%."),
  ];
}

/** A note if samples are closer together than X.137 A.2 allows. */
export function spacingNotes(hours: number): Note[] {
  return noteIf(
    hours < MIN_SPACING_HOURS,
    "SAMPLES_TOO_CLOSE",
    `X.137 A.2 keeps samples ${MIN_SPACING_HOURS} hours apart. At ${hours} hours they may be correlated, and the bounds too narrow.`,
  );
}
