import { endToEnd } from "../design/end-to-end.ts";
import { type Objective, readObjective } from "../design/portion-objective.ts";
import { portionsOf, type Structure } from "../design/structure.ts";
import { compileStructure } from "../design/structure-diagram.ts";
import { exactAvailability, structureFigures } from "../design/structure-figures.ts";
import { type Note, note } from "../note.ts";
import { listSome } from "../refusal.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { Portion } from "./portion.ts";
import type { Subject, SubjectAddress } from "./subject.ts";

/** An end-to-end connection made of stored portions. */
export interface Service extends Subject {
  structure: Structure;
  /** What its key and those of its portions all start with. A confined key must reach this. */
  scope: string;
}

/** The objective that reports judge against, with where it comes from or why there is none. */
export interface Target {
  objective: Objective | null;
  notes: Note[];
}

export function isService(subject: Portion | Service): subject is Service {
  return "structure" in subject;
}

export function addressOf(subject: Portion | Service): SubjectAddress {
  return { kind: isService(subject) ? "service" : "portion", key: subject.key };
}

export function ownTarget({ objective: spec }: Subject): Target {
  const objective = spec && readObjective(spec);
  return { objective, notes: objective?.notes ?? [note("NO_OBJECTIVE", "There is no objective to judge against.")] };
}

/** Its own objective, else the one that its structure makes of its portions'. */
export function serviceTarget(service: Service, portionOf: (key: string) => Portion, meter: WorkMeter): Target {
  if (service.objective) return ownTarget(service);
  const objectives = new Map(portionsOf(service.structure).map((key) => [key, ownTarget(portionOf(key)).objective]));
  const lacking = [...objectives.keys()].filter((key) => !objectives.get(key));
  if (lacking.length > 0) {
    const message = `The service has no objective of its own, and these portions have none: ${listSome(lacking)}.`;
    return { objective: null, notes: [note("NO_OBJECTIVE", message)] };
  }
  const objectiveOf = (key: string) => objectives.get(key) as Objective;
  const module = compileStructure(service.structure, meter);
  const figures = structureFigures(module, objectiveOf, meter);
  const derived = endToEnd(figures.availability, figures.unavailability, figures.portions);
  const notes = [note("OBJECTIVE_DERIVED", "The objective follows from those of the portions."), ...derived.notes];
  return {
    objective: { ...derived.total, exactAvailability: exactAvailability(module, objectiveOf, meter), notes },
    notes,
  };
}
