import { endToEnd } from "../design/end-to-end.ts";
import { type Objective, type ObjectiveSpec, readObjective } from "../design/portion-objective.ts";
import { portionsOf, type Structure } from "../design/structure.ts";
import { compileStructure } from "../design/structure-diagram.ts";
import { exactAvailability, structureFigures } from "../design/structure-figures.ts";
import { type Note, note } from "../note.ts";
import { listSome } from "../refusal.ts";
import type { Interval } from "../time/intervals.ts";
import type { WorkMeter } from "../work-meter.ts";
import { type Held, termsAt, valuesOver } from "./dated-terms.ts";
import type { Portion } from "./portion.ts";
import type { Service } from "./service.ts";

/** The objective that reports judge against, with where it comes from or why there is none. */
export interface Target {
  objective: Objective | null;
  notes: Note[];
}

/** A portion's target in each part of the window. */
export function portionTargets({ terms }: Portion, window: Interval): Held<Target>[] {
  return valuesOver(terms, "objective", window).map((part) => ({ ...part, value: ownTarget(part.value) }));
}

/** A service's target in each part of the window: its own, else the one that its structure makes of its portions'. */
export function serviceTargets(
  { terms }: Service,
  portionOf: (key: string) => Portion,
  window: Interval,
  meter: WorkMeter,
): Held<Target>[] {
  return valuesOver(terms, "objective", window).flatMap((own) =>
    own.value
      ? [{ ...own, value: ownTarget(own.value) }]
      : valuesOver(terms, "structure", own).flatMap((part) => derivedTargets(part, portionOf, meter)),
  );
}

function ownTarget(spec: ObjectiveSpec | null): Target {
  const objective = spec && readObjective(spec);
  return { objective, notes: objective?.notes ?? [note("NO_OBJECTIVE", "There is no objective to judge against.")] };
}

/** The time of one structure, cut wherever the objective of one of its portions changes. */
function derivedTargets(part: Held<Structure>, portionOf: (key: string) => Portion, meter: WorkMeter): Held<Target>[] {
  const portions = portionsOf(part.value).map(portionOf);
  const edges = portions.flatMap(({ terms }) => valuesOver(terms, "objective", part).map((each) => each.start));
  const starts = [...new Set(edges)].sort((a, b) => a - b);
  meter.charge("termsPeriod", (starts.length - 1) * portions.length);
  return starts.map((start, index) => {
    const objectives = new Map(
      portions.map(({ key, terms }) => [key, ownTarget(termsAt(terms, start).objective).objective]),
    );
    return { start, end: starts[index + 1] ?? part.end, value: derivedTarget(part.value, objectives, meter) };
  });
}

function derivedTarget(structure: Structure, objectives: Map<string, Objective | null>, meter: WorkMeter): Target {
  const lacking = [...objectives.keys()].filter((key) => !objectives.get(key));
  if (lacking.length > 0) {
    const message = `The service has no objective of its own, and these portions have none: ${listSome(lacking)}.`;
    return { objective: null, notes: [note("NO_OBJECTIVE", message)] };
  }
  const objectiveOf = (key: string) => objectives.get(key) as Objective;
  const module = compileStructure(structure, meter);
  const figures = structureFigures(module, objectiveOf, meter);
  const derived = endToEnd(figures.availability, figures.unavailability, figures.portions);
  const notes = [note("OBJECTIVE_DERIVED", "The objective follows from those of the portions."), ...derived.notes];
  return {
    objective: { ...derived.total, exactAvailability: exactAvailability(module, objectiveOf, meter), notes },
    notes,
  };
}
