import { LIMITS } from "../limits.ts";
import { DecisionDiagram, type DiagramNode } from "../math/decision-diagram.ts";
import { Refusal } from "../refusal.ts";
import type { WorkMeter } from "../work-meter.ts";
import { type Gate, mentions, type Structure } from "./structure.ts";

/** A part of a structure that shares no portion with the rest: a portion, or a diagram over smaller such parts. */
export type Module = string | { inputs: Module[]; nodes: DiagramNode[] };

/** A gate over the inputs of one module, which are known by their numbers. */
interface InputGate {
  need: number;
  members: (number | InputGate)[];
}

export const STRUCTURE_ADVICE = "Share fewer portions between paths, or work out a part of the structure on its own.";
const WORK_PER_STEP = 20;

/** The structure as nested decision diagrams. The work grows with how tangled its shared portions are. */
export function compileStructure(whole: Structure, meter: WorkMeter): Module {
  const places = Map.groupBy(mentions(whole), (name) => name);
  let steps = 0;
  function onStep(): void {
    meter.spend(WORK_PER_STEP, STRUCTURE_ADVICE);
    if (++steps <= LIMITS.diagramSteps) return;
    throw new Refusal("LIMIT_EXCEEDED", `The structure needs over ${LIMITS.diagramSteps} steps. ${STRUCTURE_ADVICE}`);
  }

  function standsAlone(part: Structure): boolean {
    const own = mentions(part);
    meter.spend(20 * own.length, STRUCTURE_ADVICE);
    return Map.groupBy(own, (name) => name)
      .entries()
      .every(([name, found]) => found.length === places.get(name)?.length);
  }

  function compile(part: Structure): Module {
    if (typeof part === "string") return part;
    const inputs: Structure[] = [];
    const inputFor = (input: Structure) => (inputs.includes(input) ? inputs.indexOf(input) : inputs.push(input) - 1);
    function overInputs({ need, members }: Gate): InputGate {
      const { true: alone = [], false: tangled = [] } = Object.groupBy(members, (member) => `${standsAlone(member)}`);
      const rest = tangled.map((member) => (typeof member === "string" ? inputFor(member) : overInputs(member)));
      // In a series or a parallel, the members that stand alone act as one.
      const joinable = tangled.length > 0 && alone.length > 1 && (need === 1 || need === members.length);
      if (!joinable) return { need, members: [...rest, ...alone.map(inputFor)] };
      const joined = inputFor({ need: need === 1 ? 1 : alone.length, members: alone });
      return { need: need === 1 ? 1 : rest.length + 1, members: [...rest, joined] };
    }

    const root = overInputs(part);
    const order = orderInputs(root, meter);
    const levels = new Map(order.map((input, level) => [input, level]));
    const diagram = new DecisionDiagram(onStep);
    const build = (member: number | InputGate): number =>
      typeof member === "number"
        ? diagram.variable(levels.get(member) as number)
        : diagram.atLeast(member.need, member.members.map(build));
    const nodes = diagram.extract(build(root));
    return { nodes, inputs: order.map((input) => compile(inputs[input] as Structure)) };
  }

  return compile(whole);
}

/**
 * A diagram is as wide as the undecided gates have states. So the next shared input is the one that leaves fewest
 * gates half decided, and a gate's other inputs follow as soon as its shared ones are in.
 */
function orderInputs(root: InputGate, meter: WorkMeter): number[] {
  const inputsUnder = (gate: InputGate): number[] =>
    gate.members.flatMap((member) => (typeof member === "number" ? member : inputsUnder(member)));
  const gatesUnder = (gate: InputGate): InputGate[] => [
    ...gate.members.flatMap((member) => (typeof member === "number" ? [] : gatesUnder(member))),
    gate,
  ];
  const places = Map.groupBy(inputsUnder(root), (input) => input);
  const isShared = (input: number) => (places.get(input)?.length ?? 0) > 1;
  let open = gatesUnder(root).map((gate) => ({
    own: gate.members.filter((member): member is number => typeof member === "number" && !isShared(member)),
    waiting: new Set(inputsUnder(gate).filter(isShared)),
    begun: false,
  }));

  const order: number[] = [];
  for (;;) {
    order.push(...open.flatMap((gate) => (gate.waiting.size === 0 ? gate.own : [])));
    open = open.filter((gate) => gate.waiting.size > 0);
    if (open.length === 0) return order;
    const gains = new Map<number, number>();
    for (const { waiting, begun } of open) {
      meter.spend(5 * waiting.size, STRUCTURE_ADVICE);
      const gain = (begun ? 1 : -1) / waiting.size;
      for (const input of waiting) gains.set(input, (gains.get(input) ?? 0) + (begun || waiting.size > 1 ? gain : 0));
    }
    const [next] = gains.entries().reduce((best, each) => (each[1] > best[1] ? each : best));
    order.push(next);
    for (const gate of open) gate.begun = gate.waiting.delete(next) || gate.begun;
  }
}
