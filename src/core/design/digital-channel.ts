import { checkRange, PROBABILITY } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { logStepsToAbsorption } from "../math/absorbing-chain.ts";
import { bisect } from "../math/bisect.ts";
import { binomial, logTails, poisson, tailWork } from "../math/counts.ts";
import { complement, difference } from "../math/exact.ts";
import { logSum } from "../math/log-space.ts";
import { type Note, note, noteIf } from "../note.ts";
import { errorsForSes, PRIMARY_RATE, SECONDS_TO_CHANGE } from "../standards/g821.ts";
import { finiteOrNull } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import { readAvailability } from "./dependability.ts";

export interface ChannelSettings {
  bitRate: number;
  model: "BINOMIAL" | "POISSON";
  method: "CLOSED_FORM" | "MARKOV_CHAIN";
}

export interface DigitalChannel {
  bitErrorRatio: number;
  erroredSecondProbability: number;
  sesProbability: number;
  availabilityPercent: number;
  unavailabilityPercent: number;
  meanAvailableSeconds: number | null;
  meanUnavailableSeconds: number | null;
  log10MeanAvailableSeconds: number | null;
  log10MeanUnavailableSeconds: number | null;
  notes: Note[];
}

const STEPS = Array.from({ length: SECONDS_TO_CHANGE }, (_, i) => i);

/** ln of the mean wait for ten like seconds in a row, from ln of the chance of such a second and of the other kind. */
const METHODS: Record<ChannelSettings["method"], (logLike: number, logOther: number) => number> = {
  // Equations 9 and 10: (1 − S¹⁰) / (F·S¹⁰), which is S⁻¹ + … + S⁻¹⁰.
  CLOSED_FORM: (logLike) => logSum(...STEPS.map((i) => -(i + 1) * logLike)),
  // Equations 4 and 5: a like second moves the chain on, and any other sends it back to the start.
  MARKOV_CHAIN: (logLike, logOther) =>
    logStepsToAbsorption(
      STEPS.map((state) => [logOther, ...STEPS.map((next) => (next === state ? logLike : -Infinity))]),
    ),
};

/** The bit rate, if it is a whole number in range. */
export function readBitRate(bitRate: number): number {
  return checkRange("bitRate", bitRate, { atLeast: 1, below: 2 ** 31, whole: true });
}

/** A note if the rate is too high for G.821. */
export function bitRateNotes(bitRate: number): Note[] {
  const message = "G.821 is for connections below the primary rate. G.826 defines errored seconds otherwise.";
  return noteIf(bitRate >= PRIMARY_RATE, "ABOVE_PRIMARY_RATE", message);
}

function logMeans(bitErrorRatio: number, { bitRate, model, method }: ChannelSettings, meter: WorkMeter) {
  const severeFrom = errorsForSes(readBitRate(bitRate));
  meter.spend(tailWork(severeFrom) + (method === "MARKOV_CHAIN" ? 5000 : 200), "Ask for fewer points.");
  const errors =
    model === "BINOMIAL"
      ? binomial(bitRate, bitErrorRatio, complement(bitErrorRatio))
      : poisson(bitRate * bitErrorRatio);
  const { atLeast: severe, below: clean } = logTails(errors, severeFrom);
  return { errors, severe, up: METHODS[method](severe, clean), down: METHODS[method](clean, severe) };
}

/** Equations 11 and 12, from ln of the two means. The smaller is found directly, and the larger is what it leaves. */
function percentages(up: number, down: number) {
  const smaller = 100 / (1 + Math.exp(Math.abs(up - down)));
  return up > down
    ? { availabilityPercent: 100 - smaller, unavailabilityPercent: smaller }
    : { availabilityPercent: smaller, unavailabilityPercent: 100 - smaller };
}

/** The figures of a channel with random bit errors under the ten-second rule (section 6 of the paper on G.821). */
export function digitalChannel(bitErrorRatio: number, settings: ChannelSettings, meter: WorkMeter): DigitalChannel {
  checkRange("bitErrorRatio", bitErrorRatio, PROBABILITY);
  const { errors, severe, up, down } = logMeans(bitErrorRatio, settings, meter);
  const longest = Math.max(up, down);
  return {
    bitErrorRatio,
    erroredSecondProbability: Math.abs(Math.expm1(errors.logMass(0))),
    sesProbability: Math.exp(severe),
    ...percentages(up, down),
    meanAvailableSeconds: finiteOrNull(Math.exp(up)),
    meanUnavailableSeconds: finiteOrNull(Math.exp(down)),
    log10MeanAvailableSeconds: finiteOrNull(up / Math.LN10),
    log10MeanUnavailableSeconds: finiteOrNull(down / Math.LN10),
    notes: [
      note("RANDOM_ERRORS_ASSUMED", "Bit errors are taken to be independent. Bursts give other figures."),
      ...noteIf(longest === Infinity, "STATE_NEVER_ENDS", "One state never ends, so it has no mean length."),
      ...noteIf(
        longest < Infinity && Math.exp(longest) === Infinity,
        "MEAN_BEYOND_FLOAT",
        "One mean is beyond the range of a Float. Its logarithm is given.",
      ),
      ...bitRateNotes(settings.bitRate),
    ],
  };
}

/** The channel at ratios evenly spaced on a logarithmic scale, both ends included (the paper's Figures 4 and 5). */
export function digitalChannelCurve(
  range: { fromBitErrorRatio: number; toBitErrorRatio: number; points: number },
  settings: ChannelSettings,
  meter: WorkMeter,
): DigitalChannel[] {
  const from = checkRange("fromBitErrorRatio", range.fromBitErrorRatio, { atLeast: 1e-300, below: 1 });
  const to = checkRange("toBitErrorRatio", range.toBitErrorRatio, { above: from, atMost: 1 });
  const last = checkRange("points", range.points, { atLeast: 2, atMost: LIMITS.curvePoints }) - 1;
  return Array.from({ length: last + 1 }, (_, i) =>
    digitalChannel(i === last ? to : Math.min(to, from * (to / from) ** (i / last)), settings, meter),
  );
}

/** The channel at the highest bit error ratio that still gives this availability. */
export function worstChannelFor(availabilityPercent: number, settings: ChannelSettings, meter: WorkMeter) {
  const availability = readAvailability("availabilityPercent", availabilityPercent);
  if (availability.equals(1)) return digitalChannel(0, settings, meter);
  const allowedPercent = difference(100, [availabilityPercent]);
  const highest = bisect(0, 1, (ratio) => {
    const { up, down } = logMeans(ratio, settings, meter);
    const reached = percentages(up, down);
    return reached.unavailabilityPercent <= allowedPercent && reached.availabilityPercent >= availabilityPercent;
  });
  return digitalChannel(highest, settings, meter);
}
