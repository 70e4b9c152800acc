import { checkLength, checkText, type Maybe } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { distinctNotes, type Note, noteIf } from "../note.ts";
import { listSome, mapWithin } from "../refusal.ts";
import { ratioOrNull, sum } from "../units.ts";
import type { Dependability } from "./dependability.ts";
import { type GivenObjective, type Objective, type ObjectiveSpec, readObjective } from "./portion-objective.ts";

export interface PortionSpec extends ObjectiveSpec {
  name?: Maybe<string>;
}

export interface NamedPortion {
  name: string;
  dependability: Objective;
}

export interface GivenPortion extends NamedPortion {
  dependability: GivenObjective;
}

export interface WeighedPortion extends NamedPortion {
  birnbaumImportance: number;
  singlePointOfFailure: boolean;
}

export interface PortionContribution extends WeighedPortion {
  downtimeShare: number | null;
}

export interface EndToEnd {
  total: Dependability;
  portions: PortionContribution[];
  notes: Note[];
}

/** Each portion's name and objective. One without a name is named by its type and position. */
export function readPortions(specs: readonly PortionSpec[], field = "portions"): GivenPortion[] {
  return mapWithin(field, checkLength(field, specs, 1, LIMITS.portionsPerCalculation), (spec, index) => ({
    name: checkText("name", spec.name ?? `${spec.type ?? "portion"} #${index + 1}`, LIMITS.nameCharacters),
    dependability: readObjective(spec),
  }));
}

/**
 * The MTBSO, shares of downtime and notes of any structure. The whole fails when a portion fails while it is critical,
 * so its failure frequency is Σ importance × availability / MTBSO, and its MTBSO is availability over that. For a
 * series this is X.137 equation B-1.
 */
export function endToEnd(availability: number, unavailability: number, portions: WeighedPortion[]): EndToEnd {
  const relevant = portions.filter((portion) => portion.birnbaumImportance > 0);
  const withoutMtbso = relevant.filter((portion) => portion.dependability.mtbsoHours === null);
  const frequency = sum(
    relevant.map((p) => (p.birnbaumImportance * p.dependability.availability) / (p.dependability.mtbsoHours ?? NaN)),
  );
  const mtbsoHours = Number.isNaN(availability / frequency) ? null : availability / frequency;
  const criticality = (portion: WeighedPortion) => portion.birnbaumImportance * portion.dependability.unavailability;
  const totalCriticality = sum(portions.map(criticality));

  return {
    total: { availability: Math.min(availability, 1), unavailability: Math.min(unavailability, 1), mtbsoHours },
    portions: portions.map((p) => ({ ...p, downtimeShare: ratioOrNull(criticality(p), totalCriticality) })),
    notes: [
      ...noteIf(
        portions.length > 1,
        "INDEPENDENCE_ASSUMED",
        "The portions are taken to fail independently (X.137 B.2).",
      ),
      ...noteIf(
        withoutMtbso.length > 0,
        "MTBSO_UNKNOWN",
        `The whole has no MTBSO or MTTSR, as these portions have none: ${listSome(withoutMtbso.map((p) => p.name))}.`,
      ),
      ...noteIf(unavailability === 0, "NEVER_FAILS", "The whole never fails, or too rarely for a Float to hold."),
      ...noteIf(availability === 0, "NEVER_AVAILABLE", "The whole is available too rarely for a Float to hold."),
      ...distinctNotes(portions.flatMap((portion) => portion.dependability.notes)),
    ],
  };
}
