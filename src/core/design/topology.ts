import { noteIf } from "../note.ts";
import { badInput, listSome, quote, within } from "../refusal.ts";
import type { WorkMeter } from "../work-meter.ts";
import { type EndToEnd, endToEnd, type PortionSpec, readPortions } from "./end-to-end.ts";
import type { Objective } from "./portion-objective.ts";
import { readStructure, type StructureInput } from "./structure.ts";
import { compileStructure } from "./structure-diagram.ts";
import { structureFigures } from "./structure-figures.ts";

/** The figures of portions in any nesting of series, parallel and k-of-n, exact also where paths share portions. */
export function topology(specs: readonly PortionSpec[], input: StructureInput, meter: WorkMeter): EndToEnd {
  const portions = readPortions(specs);
  const objectives = new Map<string, Objective>();
  for (const [index, { name, dependability }] of portions.entries()) {
    if (objectives.has(name)) throw badInput(["portions", index, "name"], `${quote(name)} names two portions.`);
    objectives.set(name, dependability);
  }
  const structure = within(["structure"], () =>
    readStructure(input, (name) => {
      if (objectives.has(name)) return name;
      throw badInput([], `${quote(name)} is not the name of any of the portions.`);
    }),
  );

  const figures = structureFigures(
    compileStructure(structure, meter),
    (name) => objectives.get(name) as Objective,
    meter,
  );
  const weighed = new Map(figures.portions.map((portion) => [portion.name, portion]));
  const unused = portions.filter((portion) => !weighed.has(portion.name)).map((portion) => portion.name);
  const result = endToEnd(
    figures.availability,
    figures.unavailability,
    portions.map((each) => weighed.get(each.name) ?? { ...each, birnbaumImportance: 0, singlePointOfFailure: false }),
  );
  result.notes.push(
    ...noteIf(unused.length > 0, "PORTION_UNUSED", `The structure does not use: ${listSome(unused)}.`),
    ...noteIf(
      figures.portions.some((portion) => !portion.singlePointOfFailure),
      "PERFECT_SWITCHING_ASSUMED",
      "Switching to a protection path is taken to be instant and never to fail.",
    ),
  );
  return result;
}
