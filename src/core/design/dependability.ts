import { checkRange, type Maybe, POSITIVE_HOURS } from "../checks.ts";
import { exact, type Fraction, ONE, toNumber } from "../math/exact.ts";
import { badInput } from "../refusal.ts";
import { finiteOrNull, HOURS_PER_YEAR, toPercent } from "../units.ts";

/** The two-state model of X.137 Figure 3. Both ratios are kept, so that each has all its digits. */
export interface Dependability {
  availability: number;
  unavailability: number;
  /** Null where it is not known; Infinity for what never fails. */
  mtbsoHours: number | null;
}

export interface OwnFigures {
  availabilityPercent?: Maybe<number>;
  mtbsoHours?: Maybe<number>;
  mttsrHours?: Maybe<number>;
}

/** The two-state model for an exact availability. At 100% the MTBSO is infinite. */
export function dependabilityOf(availability: Fraction, mtbsoHours: number | null): Dependability {
  const unavailability = toNumber(ONE.sub(availability));
  return {
    availability: toNumber(availability),
    unavailability,
    mtbsoHours: unavailability === 0 ? Infinity : mtbsoHours,
  };
}

/** The unavailability as the decimal that was typed, read from the smaller ratio, which has all its digits. */
export function exactUnavailability({ availability, unavailability }: Dependability): Fraction {
  return unavailability < availability ? exact(unavailability) : ONE.sub(exact(availability));
}

/** An availability in percent as an exact ratio. One of 1% or less is taken for a ratio given by mistake. */
export function readAvailability(field: string, percent: number): Fraction {
  if (percent > 0 && percent <= 1) {
    throw badInput(field, `${percent} would mean ${percent}%. Did you mean ${toPercent(percent)}? It must be above 1.`);
  }
  return exact(checkRange(field, percent, { above: 1, atMost: 100 })).div(100);
}

/** Exact availability and MTBSO, from any two of those and MTTSR, or from availability alone (X.137 5.4). */
export function readOwnFigures({ availabilityPercent, mtbsoHours, mttsrHours }: OwnFigures) {
  const up = mtbsoHours == null ? null : exact(checkRange("mtbsoHours", mtbsoHours, POSITIVE_HOURS));
  const down = mttsrHours == null ? null : exact(checkRange("mttsrHours", mttsrHours, POSITIVE_HOURS));
  if (up && down) {
    const availability = up.div(up.add(down));
    if (availabilityPercent == null) return { availability, mtbsoHours: up };
    const implied = toPercent(toNumber(availability));
    throw badInput([], `give two of the three figures. mtbsoHours and mttsrHours alone make ${implied}%.`);
  }
  if (availabilityPercent == null) {
    throw badInput([], "give a type, or availabilityPercent, or both mtbsoHours and mttsrHours.");
  }
  const availability = readAvailability("availabilityPercent", availabilityPercent);
  if (availability.equals(1) && (up || down)) {
    throw badInput("availabilityPercent", "100 means no outage ever, so it cannot go with an MTBSO or an MTTSR.");
  }
  return { availability, mtbsoHours: down ? down.mul(availability).div(ONE.sub(availability)) : up };
}

export type RelatedParameters = ReturnType<typeof relatedParameters>;

/** Downtime, MTTSR and the rates that go with an availability and MTBSO (X.137 5.4), in the units that clients see. */
export function relatedParameters({ availability, unavailability, mtbsoHours }: Dependability) {
  const mttsrHours = mtbsoHours === null ? null : finiteOrNull((mtbsoHours * unavailability) / availability);
  return {
    availabilityPercent: toPercent(availability),
    unavailabilityPercent: toPercent(unavailability),
    downtimeMinutesPerYear: unavailability * HOURS_PER_YEAR * 60,
    mtbsoHours: finiteOrNull(mtbsoHours),
    mttsrHours,
    failureRatePerHour: mtbsoHours === null ? null : finiteOrNull(1 / mtbsoHours),
    restoralRatePerHour: mttsrHours === null ? null : finiteOrNull(1 / mttsrHours),
  };
}

/** An objective that is given as an availability alone, if at all. */
export function readObjectivePercent(percent: Maybe<number>): Dependability | null {
  return percent == null ? null : dependabilityOf(readAvailability("objectivePercent", percent), null);
}
