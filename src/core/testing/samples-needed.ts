import { CONFIDENCE, checkRange } from "../checks.ts";
import { readAvailability } from "../design/dependability.ts";
import { bisect } from "../math/bisect.ts";
import { binomial, logTails, tailWork } from "../math/counts.ts";
import { complement, ONE, toNumber } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { MIN_SAMPLES, MIN_SPACING_HOURS } from "../standards/sampling.ts";
import type { WorkMeter } from "../work-meter.ts";

export interface SamplesNeeded {
  oneSided: number;
  twoSided: number;
}

/** The fewest samples whose lower confidence bound, with this many failures, reaches an objective below 100%. */
export function samplesNeeded(
  unavailability: number,
  failures: number,
  confidence: number,
  meter: WorkMeter,
): SamplesNeeded {
  checkRange("failures", failures, { atLeast: 0, atMost: 1_000_000 });
  const risk = complement(checkRange("confidence", confidence, CONFIDENCE));
  meter.spend(120 * tailWork(failures), "Ask for fewer estimates.");
  const fewest = (tail: number) => {
    const tooFew = (n: number) =>
      logTails(binomial(Math.floor(n), unavailability), failures + 1).below > Math.log(tail);
    return Math.floor(bisect(failures, (10 * failures + 100) / unavailability, tooFew)) + 1;
  };
  return { oneSided: fewest(risk), twoSided: fewest(risk / 2) };
}

export interface SampleAdvice extends SamplesNeeded {
  recommended: number;
  minPeriodHours: number;
}

export function sampleAdvice(
  { objectivePercent, failures, confidence }: { objectivePercent: number; failures: number; confidence: number },
  meter: WorkMeter,
): SampleAdvice {
  const objective = readAvailability("objectivePercent", objectivePercent);
  checkRange("objectivePercent", objectivePercent, { above: 1, below: 100 });
  const needed = samplesNeeded(toNumber(ONE.sub(objective)), failures, confidence, meter);
  const recommended = Math.max(MIN_SAMPLES, needed.twoSided);
  return { ...needed, recommended, minPeriodHours: (recommended - 1) * MIN_SPACING_HOURS };
}

/** What A.2 and the objective, if there is one, have against a number of samples. */
export function sampleCountNotes(
  samples: number,
  unavailability: number | undefined,
  confidence: number,
  meter: WorkMeter,
): Note[] {
  const needed = unavailability ? samplesNeeded(unavailability, 0, confidence, meter) : null;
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
    ...noteIf(unavailability === 0, "CANNOT_SHOW_OBJECTIVE", "No number of samples can show 100%."),
  ];
}

export function spacingNotes(hours: number): Note[] {
  return noteIf(
    hours < MIN_SPACING_HOURS,
    "SAMPLES_TOO_CLOSE",
    `X.137 A.2 keeps samples ${MIN_SPACING_HOURS} hours apart. At ${hours} hours they may be correlated, and the bounds too narrow.`,
  );
}
