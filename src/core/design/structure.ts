import { checkLength, checkRange, type Maybe } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { badInput, mapWithin, within } from "../refusal.ts";

/** Exactly one field is set. */
export interface StructureInput {
  portion?: Maybe<string>;
  series?: Maybe<readonly StructureInput[]>;
  parallel?: Maybe<readonly StructureInput[]>;
  atLeast?: Maybe<{ count: number; of: readonly StructureInput[] }>;
}

/** Up when at least `need` of its members are. */
export interface Gate {
  need: number;
  members: Structure[];
}

/** A portion's name, or a gate. A name that stands twice is one portion. Services are stored in this form. */
export type Structure = string | Gate;

/** The checked structure, as gates. `readName` checks each portion's name, and gives its proper spelling. */
export function readStructure(input: StructureInput, readName: (name: string) => string): Structure {
  let parts = 0;
  function read({ portion, series, parallel, atLeast }: StructureInput, depth: number): Structure {
    if (depth > LIMITS.structureDepth) throw badInput([], `it is nested over ${LIMITS.structureDepth} levels deep.`);
    if (++parts > LIMITS.structureParts) throw badInput([], `the whole has over ${LIMITS.structureParts} parts.`);
    const membersOf = (field: string, list: readonly StructureInput[]) =>
      mapWithin(field, checkLength(field, list, 1, LIMITS.structureParts), (member) => read(member, depth + 1));
    if (series) return { need: series.length, members: membersOf("series", series) };
    if (parallel) return { need: 1, members: membersOf("parallel", parallel) };
    if (!atLeast) return within(["portion"], () => readName(portion ?? ""));
    return within(["atLeast"], () => {
      const members = membersOf("of", atLeast.of);
      return { need: checkRange("count", atLeast.count, { atLeast: 1, atMost: members.length }), members };
    });
  }
  return read(input, 1);
}

/** Each portion, once for each place in which it stands. */
export function mentions(structure: Structure): string[] {
  return typeof structure === "string" ? [structure] : structure.members.flatMap(mentions);
}

/** Each portion of a structure, once. */
export function portionsOf(structure: Structure): string[] {
  return [...new Set(mentions(structure))];
}

/** The structure as `readStructure` would take it. */
export function writeStructure(structure: Structure): StructureInput {
  if (typeof structure === "string") return { portion: structure };
  const { need } = structure;
  const of = structure.members.map(writeStructure);
  return need === of.length ? { series: of } : need === 1 ? { parallel: of } : { atLeast: { count: need, of } };
}
