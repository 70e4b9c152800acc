import type { Maybe } from "../checks.ts";
import { exact, type Fraction, toNumber } from "../math/exact.ts";
import { type Note, note, noteIf } from "../note.ts";
import { badInput, within } from "../refusal.ts";
import { I355_PORTIONS } from "../standards/i355.ts";
import type { PortionStandard } from "../standards/portion-standard.ts";
import type { Recommendation, Source } from "../standards/source.ts";
import { X137_PORTIONS } from "../standards/x137.ts";
import { LENGTH_STEP, X147_PORTIONS } from "../standards/x147.ts";
import { type Dependability, dependabilityOf, type OwnFigures, readOwnFigures } from "./dependability.ts";
import { effectiveLength, type Length } from "./effective-length.ts";

const PORTIONS = { ...X137_PORTIONS, ...I355_PORTIONS, ...X147_PORTIONS };

export type PortionType = keyof typeof PORTIONS;
export const PORTION_STANDARDS: Record<PortionType, PortionStandard> = PORTIONS;
export const PORTION_TYPES = Object.keys(PORTIONS) as PortionType[];

/** Figures to meet. Verdicts use the exact ratio, as equal meets. */
export interface Objective extends Dependability {
  exactAvailability: Pick<Fraction, "n" | "d">;
  notes: Note[];
}

/** One portion's objective. An MTBSO that follows from an MTTSR may have no decimal, so it is kept as a ratio too. */
export interface GivenObjective extends Objective {
  exactMtbsoHours: Fraction | null;
}

export interface PortionObjective {
  type: PortionType;
  description: string;
  source: Source;
  objective: GivenObjective | null;
  effectiveLengthKm: number | null;
  notes: Note[];
}

export interface ObjectiveSpec extends OwnFigures {
  type?: Maybe<PortionType>;
  length?: Maybe<Length>;
}

/** The objective of every standard type, or of one Recommendation's types. */
export function listPortionObjectives(recommendation: Maybe<Recommendation>): PortionObjective[] {
  return PORTION_TYPES.map((type) => lookUp(type, null)).filter(
    ({ source }) => !recommendation || source.recommendation === recommendation,
  );
}

/** One standard type's objective. Refuses a type that depends on length without one. */
export function portionObjective(type: PortionType, length: Maybe<Length>): PortionObjective {
  if (!length && PORTION_STANDARDS[type].figures?.byLength) {
    throw badInput("length", `the objective of ${type} depends on its length (X.147 8.3). Give routeKm or airKm.`);
  }
  return lookUp(type, length);
}

/** A standard type's objective, or figures of one's own; never a mix, which would leave one of them unused. */
export function readObjective(spec: ObjectiveSpec): GivenObjective {
  if (!spec.type) {
    if (spec.length) throw badInput("length", "a length sets an objective only together with an X.147 type.");
    const { availability, mtbsoHours } = readOwnFigures(spec);
    return objectiveOf(availability, mtbsoHours, []);
  }
  if ((spec.availabilityPercent ?? spec.mtbsoHours ?? spec.mttsrHours) != null) {
    throw badInput([], `give either the type ${spec.type} or figures of your own, not both.`);
  }
  const { objective } = portionObjective(spec.type, spec.length);
  if (!objective) throw badInput("type", `I.355 sets no objective for ${spec.type}. Give figures of your own.`);
  return objective;
}

function lookUp(type: PortionType, given: Maybe<Length>): PortionObjective {
  const { figures, ...standard } = PORTION_STANDARDS[type];
  const length = given && within(["length"], () => effectiveLength(given));
  const km = figures?.byLength && length ? length.km : null;
  const notes = [
    ...standard.notes,
    ...(km === null ? noteIf(!!length, "LENGTH_UNUSED", `Length has no effect on ${type}.`) : (length?.notes ?? [])),
  ];
  const found = { ...standard, type, effectiveLengthKm: km && toNumber(km), notes };
  if (!figures) return { ...found, objective: null };
  if (figures.byLength && km === null) {
    const needed = note("LENGTH_NEEDED", "This objective depends on length. Ask portionObjective with one.");
    return { ...found, objective: null, notes: [...notes, needed] };
  }
  // X.147 8.3.2: k = 1 + the integer part of L / 100.
  const steps = km === null ? exact(0) : km.div(LENGTH_STEP.km).floor().add(1);
  const percent = exact(figures.availabilityPercent).sub(steps.mul(exact(LENGTH_STEP.percent)));
  return { ...found, objective: objectiveOf(percent.div(100), exact(figures.mtbsoHours), notes) };
}

function objectiveOf(availability: Fraction, mtbsoHours: Fraction | null, notes: Note[]): GivenObjective {
  const figures = dependabilityOf(availability, mtbsoHours && toNumber(mtbsoHours));
  return { ...figures, exactAvailability: availability, exactMtbsoHours: mtbsoHours, notes };
}
