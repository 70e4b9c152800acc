import { type DiagramNode, FALSE, TRUE } from "../math/decision-diagram.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { WeighedPortion } from "./end-to-end.ts";
import type { Objective } from "./portion-objective.ts";
import { type Module, STRUCTURE_ADVICE } from "./structure-diagram.ts";

export interface StructureFigures {
  availability: number;
  unavailability: number;
  portions: WeighedPortion[];
}

type ExactRatio = Objective["exactAvailability"];

/** A difference that is at least this share of its terms has lost three digits at most. */
const SAFE_DIFFERENCE = 1e-3;

/** Availability, unavailability and each portion's importance, each summed from positive terms to keep its digits. */
export function structureFigures(
  module: Module,
  objectiveOf: (name: string) => Objective,
  meter: WorkMeter,
): StructureFigures {
  if (typeof module === "string") {
    const dependability = objectiveOf(module);
    const portion = { name: module, dependability, birnbaumImportance: 1, singlePointOfFailure: true };
    return {
      availability: dependability.availability,
      unavailability: dependability.unavailability,
      portions: [portion],
    };
  }
  const { nodes } = module;
  const inputs = module.inputs.map((input) => structureFigures(input, objectiveOf, meter));
  const nodeAt = (index: number) => nodes[index] as DiagramNode;
  const mix = (level: number, ifUp: number, ifDown: number) => {
    const input = inputs[level] as StructureFigures;
    return input.availability * ifUp + input.unavailability * ifDown;
  };
  const chancesOf = (leaf: number) => {
    const chances = new Float64Array(nodes.length).fill(1, leaf, leaf + 1);
    for (let i = TRUE + 1; i < nodes.length; i++) {
      const { level, high, low } = nodeAt(i);
      chances[i] = mix(level, chances[high] as number, chances[low] as number);
    }
    return (index: number) => chances[index] as number;
  };
  const [up, down] = [chancesOf(TRUE), chancesOf(FALSE)];

  /** The chance that `better` is up while `worse`, which implies it, is down. */
  const known = new Map<number, number>();
  function gain(better: number, worse: number): number {
    if (better === worse) return 0;
    const [larger, smaller] = up(better) < down(worse) ? [up(better), up(worse)] : [down(worse), down(better)];
    if (larger - smaller >= SAFE_DIFFERENCE * larger) return larger - smaller;
    const pair = better * nodes.length + worse;
    if (!known.has(pair)) {
      meter.spend(100, STRUCTURE_ADVICE);
      const level = Math.min(nodeAt(better).level, nodeAt(worse).level);
      const next = (index: number, side: "high" | "low") =>
        nodeAt(index).level === level ? nodeAt(index)[side] : index;
      const [ifUp, ifDown] = [
        gain(next(better, "high"), next(worse, "high")),
        gain(next(better, "low"), next(worse, "low")),
      ];
      known.set(pair, mix(level, ifUp, ifDown));
    }
    return known.get(pair) as number;
  }

  const root = nodes.length - 1;
  const reach = new Float64Array(nodes.length).fill(1, root);
  const importance = new Float64Array(inputs.length);
  for (let i = root; i > TRUE; i--) {
    const { level, high, low } = nodeAt(i);
    const chance = reach[i] as number;
    importance[level] = (importance[level] as number) + chance * gain(high, low);
    reach[high] = (reach[high] as number) + mix(level, chance, 0);
    reach[low] = (reach[low] as number) + mix(level, 0, chance);
  }

  const vital = vitalLevels(nodes);
  const portions = inputs.flatMap((input, level) =>
    input.portions.map((portion) => ({
      ...portion,
      birnbaumImportance: Math.min(1, portion.birnbaumImportance * (importance[level] as number)),
      singlePointOfFailure: portion.singlePointOfFailure && vital.has(level),
    })),
  );
  return { availability: up(root), unavailability: down(root), portions };
}

/** The inputs whose failure alone takes the whole down. With all else up, only FALSE itself is down. */
function vitalLevels(nodes: readonly DiagramNode[]): Set<number> {
  const vital = new Set<number>();
  for (let index = nodes.length - 1; index > TRUE; ) {
    const { level, high, low } = nodes[index] as DiagramNode;
    if (low === FALSE) vital.add(level);
    index = high;
  }
  return vital;
}

/** A structure's availability as an exact ratio, for verdicts. */
export function exactAvailability(
  module: Module,
  objectiveOf: (name: string) => Objective,
  meter: WorkMeter,
): ExactRatio {
  if (typeof module === "string") return objectiveOf(module).exactAvailability;
  const inputs = module.inputs.map((input) => exactAvailability(input, objectiveOf, meter));
  const d = inputs.reduce((product, input) => product * input.d, 1n);
  const bytes = d.toString(16).length / 2;
  meter.spend(module.nodes.length * (50 + 8 * bytes), STRUCTURE_ADVICE);
  // Each value is a chance times d. A node's children do not depend on its input, so the division is exact.
  const values = [0n, d];
  for (const { level, high, low } of module.nodes.slice(TRUE + 1)) {
    const input = inputs[level] as ExactRatio;
    values.push((input.n * (values[high] as bigint) + (input.d - input.n) * (values[low] as bigint)) / input.d);
  }
  return { n: values.at(-1) as bigint, d };
}
