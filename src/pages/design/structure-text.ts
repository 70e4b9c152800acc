// A structure as people type it. Lines are in series. In a line, "a + b" is a series, "a | b" a choice of paths, and
// "2 of (a, b, c)" needs that many. A name that holds one of these marks stands in double quotes.

import type { Structure, StructureInput } from "../../core/design/structure.ts";
import { LIMITS } from "../../core/limits.ts";
import { badInput, quote } from "../../core/refusal.ts";

export const STRUCTURE_HINT =
  "One stage to a line, from end to end. Part paths that protect each other with |, and join the portions of one " +
  "path with +, as in: cable-a | radio-1 + radio-2. Brackets and 2 of (a, b, c) work too.";

const TOKEN = /"(?:[^"\\]|\\["\\])*"|\d+ of ?\(|[+|(),"]|[^+|(),"\s][^+|(),"]*/g;
const MARK = /^[+|(),"]$/;

export function readStructureText(text: string): StructureInput {
  const lines = text.split("\n").filter((line) => line.trim());
  if (lines.length === 0) throw badInput([], "name at least one portion.");
  return joined(
    "series",
    lines.map((line) => readLine(line.trim())),
  );
}

const joined = (kind: "series" | "parallel", members: StructureInput[]) =>
  members.length === 1 ? (members[0] as StructureInput) : { [kind]: members };

function readLine(line: string): StructureInput {
  const tokens = (line.match(TOKEN) ?? []).reverse();
  const fault = (wanted: string) =>
    badInput(
      [],
      `in ${quote(line)}, ${wanted} must come ${tokens.length > 0 ? `before ${quote(tokens.at(-1))}` : "at the end"}.`,
    );
  const take = (mark: string) => tokens.at(-1) === mark && tokens.pop();
  const listOf = (mark: string, read: () => StructureInput) => {
    const members = [read()];
    while (take(mark)) members.push(read());
    return members;
  };
  const paths = (depth: number) =>
    joined(
      "parallel",
      listOf("|", () =>
        joined(
          "series",
          listOf("+", () => part(depth)),
        ),
      ),
    );
  function part(depth: number): StructureInput {
    if (depth > LIMITS.structureDepth) throw badInput([], `it is nested over ${LIMITS.structureDepth} levels deep.`);
    const token = tokens.at(-1) ?? ")";
    if (token !== "(" && MARK.test(token)) throw fault("a name");
    tokens.pop();
    if (!token.endsWith("("))
      return { portion: token.startsWith('"') ? token.slice(1, -1).replace(/\\(.)/g, "$1") : token.trim() };
    const inner =
      token === "("
        ? paths(depth + 1)
        : { atLeast: { count: Number.parseInt(token, 10), of: listOf(",", () => paths(depth + 1)) } };
    if (!take(")")) throw fault("a closing bracket");
    return inner;
  }
  const whole = paths(1);
  if (tokens.length > 0) throw fault("+, | or a new line");
  return whole;
}

export function writeStructureText(structure: Structure): string {
  const stages =
    typeof structure !== "string" && structure.need === structure.members.length ? structure.members : [structure];
  return stages.map((stage) => writePart(stage, false)).join("\n");
}

function writePart(part: Structure, isInner: boolean): string {
  if (typeof part === "string") return /[+|(),"]|^\d+ of$/.test(part) ? `"${part.replace(/["\\]/g, "\\$&")}"` : part;
  const { need, members } = part;
  if (need > 1 && need < members.length)
    return `${need} of (${members.map((each) => writePart(each, false)).join(", ")})`;
  const text = members.map((each) => writePart(each, true)).join(need === 1 ? " | " : " + ");
  return isInner ? `(${text})` : text;
}
