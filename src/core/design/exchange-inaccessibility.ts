import { checkLength, checkRange, DECIMAL, type Maybe, POSITIVE_HOURS } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { exact, type Fraction, ONE, toNumber, ZERO } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { badInput, mapWithin } from "../refusal.ts";
import type { Verdict } from "../reports/verdict.ts";
import { MAX_PARTIAL_HOURS, MAX_TOTAL_HOURS } from "../standards/e550.ts";
import { HOURS_PER_YEAR } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";

interface Frequency {
  occurrences: number;
  meanDurationHours: number;
}

export interface FaultMode extends Frequency {
  lostFraction: number;
}

/** Annex B: C′ and Xi. */
export interface CapacityFaultMode extends Frequency {
  capacity: number;
  engineeredLoad: number;
}

/** All the time in which one share of the traffic was lost. */
export interface Loss {
  lost: Fraction;
  hours: Fraction;
  counted: boolean;
}

export interface FaultModeResult {
  lostFraction: number;
  counted: boolean;
  faultProbability: number;
  probability: number;
  recoveryRatio: number | null;
}

export interface ExchangeInaccessibility {
  probability: number;
  totalHoursPerYear: number;
  partialHoursPerYear: number;
  totalVerdict: Verdict;
  partialVerdict: Verdict;
  instantaneousProbability: number | null;
  instantaneousTotalVerdict: Verdict | null;
  instantaneousPartialVerdict: Verdict | null;
  faultModes: FaultModeResult[];
  notes: Note[];
}

export interface ExchangeSettings {
  periodHours: number;
  minFaultSeconds: number;
  engineeredLoad?: Maybe<number>;
}

const AMOUNT = { ...DECIMAL, orZero: true };
export const LOST_FRACTION = { ...AMOUNT, atMost: 1 };
const LOAD = { atLeast: DECIMAL.atLeast, below: 1 };

/** An exchange's inaccessibility, from the share of traffic that each fault mode loses (E.550 Annex A). */
export function exchangeInaccessibility(modes: readonly FaultMode[], settings: ExchangeSettings, meter: WorkMeter) {
  const lostOf = (mode: FaultMode) => exact(checkRange("lostFraction", mode.lostFraction, LOST_FRACTION));
  return ofModes(modes, lostOf, settings, meter);
}

/** An exchange's inaccessibility, from the capacity that each fault mode leaves (E.550 equations B-1 and B-2). */
export function capacityInaccessibility(
  modes: readonly CapacityFaultMode[],
  settings: ExchangeSettings & { capacity: number; engineeredLoad: number },
  meter: WorkMeter,
) {
  const demand = exact(checkRange("capacity", settings.capacity, DECIMAL)).mul(readLoad(settings.engineeredLoad));
  const lostOf = (mode: CapacityFaultMode) => {
    const capacity = exact(checkRange("capacity", mode.capacity, { ...AMOUNT, atMost: settings.capacity }));
    const served = capacity.mul(exact(checkRange("engineeredLoad", mode.engineeredLoad, LOST_FRACTION)));
    return served.gte(demand) ? ZERO : ONE.sub(served.div(demand));
  };
  return ofModes(modes, lostOf, settings, meter);
}

/** The length of the shortest fault that counts, in exact seconds. */
export function readMinFaultSeconds(seconds: number): Fraction {
  return exact(checkRange("minFaultSeconds", seconds, AMOUNT));
}

function readLoad(engineeredLoad: number): Fraction {
  return exact(checkRange("engineeredLoad", engineeredLoad, LOAD));
}

function ofModes<Mode extends Frequency>(
  modes: readonly Mode[],
  lostOf: (mode: Mode) => Fraction,
  settings: ExchangeSettings,
  meter: WorkMeter,
): ExchangeInaccessibility {
  const period = exact(checkRange("periodHours", settings.periodHours, POSITIVE_HOURS));
  const shortest = readMinFaultSeconds(settings.minFaultSeconds).div(3600);
  const losses = mapWithin("faultModes", checkLength("faultModes", modes, 0, LIMITS.portionsPerCalculation), (mode) => {
    const duration = exact(checkRange("meanDurationHours", mode.meanDurationHours, AMOUNT));
    const hours = duration.mul(exact(checkRange("occurrences", mode.occurrences, AMOUNT)));
    // Ten seconds has no exact decimal in hours, so the Floats are compared.
    return { lost: lostOf(mode), hours, counted: mode.meanDurationHours >= toNumber(shortest) };
  });
  const faulty = losses.reduce((total, loss) => total.add(loss.hours), ZERO);
  if (faulty.gt(period)) {
    throw badInput(
      "faultModes",
      `the faults last ${toNumber(faulty)} hours, more than periodHours: ${settings.periodHours}.`,
    );
  }
  const result = inaccessibilityOf(losses, period, settings.engineeredLoad, meter);
  const brief = losses.filter((loss) => !loss.counted).length;
  const message = `${brief} fault modes last under ${settings.minFaultSeconds} s, and are left out (E.550 5.4).`;
  return { ...result, notes: [...result.notes, ...noteIf(brief > 0, "SHORT_FAULTS_LEFT_OUT", message)] };
}

/**
 * Inaccessibility from losses (E.550, B-5) and its verdicts (5.4). Equal meets, so the arithmetic is exact.
 */
export function inaccessibilityOf(
  losses: readonly Loss[],
  periodHours: Fraction,
  engineeredLoad: Maybe<number>,
  meter: WorkMeter,
): ExchangeInaccessibility {
  meter.spend(20_000 * losses.length, "Use fewer distinct fault modes.");
  const load = engineeredLoad == null ? null : readLoad(engineeredLoad);
  // B-3: D′/R, the time to work off the backlog for each unit of the fault's own.
  const recoveryOf = (loss: Loss) => load && loss.lost.mul(load).div(ONE.sub(load));
  const judge = (hoursOf: (loss: Loss) => Fraction) => {
    const perYear = (complete: boolean) =>
      losses
        .filter((loss) => loss.counted && loss.lost.equals(1) === complete)
        .reduce((total, loss) => total.add(hoursOf(loss).mul(loss.lost)), ZERO)
        .mul(HOURS_PER_YEAR)
        .div(periodHours);
    const [total, partial] = [perYear(true), perYear(false)];
    return {
      probability: toNumber(total.add(partial).div(HOURS_PER_YEAR)),
      totalHoursPerYear: toNumber(total),
      partialHoursPerYear: toNumber(partial),
      totalVerdict: total.lte(exact(MAX_TOTAL_HOURS)) ? "MET" : "MISSED",
      partialVerdict: partial.lte(exact(MAX_PARTIAL_HOURS)) ? "MET" : "MISSED",
    } as const;
  };
  const instantaneous = load && judge((loss) => loss.hours.mul(ONE.add(recoveryOf(loss) ?? ZERO)));

  return {
    ...judge((loss) => loss.hours),
    instantaneousProbability: instantaneous && Math.min(instantaneous.probability, 1),
    instantaneousTotalVerdict: instantaneous?.totalVerdict ?? null,
    instantaneousPartialVerdict: instantaneous?.partialVerdict ?? null,
    faultModes: losses.map((loss) => {
      const recovery = recoveryOf(loss);
      return {
        lostFraction: toNumber(loss.lost),
        counted: loss.counted,
        faultProbability: toNumber(loss.hours.div(periodHours)),
        probability: loss.counted ? toNumber(loss.hours.mul(loss.lost).div(periodHours)) : 0,
        recoveryRatio: recovery && toNumber(recovery),
      };
    }),
    notes: [
      ...noteIf(!load, "NO_ENGINEERED_LOAD", "Instantaneous inaccessibility (E.550 Annex B) needs engineeredLoad."),
      ...noteIf(
        (instantaneous?.probability ?? 0) > 1,
        "BACKLOG_NEVER_CLEARS",
        "Equation B-5 gave over 1, and was capped: the reserve cannot work off the backlog within the period.",
      ),
      ...noteIf(
        !periodHours.equals(HOURS_PER_YEAR),
        "SCALED_TO_A_YEAR",
        `The hours are scaled from a period of ${toNumber(periodHours)} hours to a year of ${HOURS_PER_YEAR}.`,
      ),
    ],
  };
}
