import { badInput, quote } from "../../core/refusal.ts";
import { UnreadableBody } from "../upload.ts";
import { lookUpState } from "../values/words.ts";
import { Column } from "./column.ts";
import type { Brief } from "./fields.ts";
import { flatten, isObject, type JsonObject } from "./json-fields.ts";
import { columnFor, matchFields } from "./match.ts";

/** A record, with the plain fields of the objects around it. */
export interface Item {
  record: unknown;
  outer: [string, unknown][];
}

/** A list or an object inside a document, with its first record. */
interface Nest {
  path: string;
  isList: boolean;
  first: unknown;
}

const DEEPEST = 4;
const MOST_NESTS = 50;
const WRAPPER =
  /(^|\.)(data|items|results?|records|rows|values?|entries|list|samples|outages|incidents|events|logs|states)$/i;

/** The dotted path of the records in a document that wraps them, or "" if the document is a record itself. */
export function findList<Field extends string>(document: unknown, isLone: boolean, brief: Brief<Field>): string {
  const { list } = brief.options;
  if (!isObject(document) || list === "") return "";
  const isOurs = ["start", "state", "test", "bitErrors"].some((field) => Object.hasOwn(document, field));
  if (list === undefined && isOurs) return "";
  const nests = nestsIn(document, "", 1).take(MOST_NESTS).toArray();
  const suggest = (some: Nest[]) => some.map(({ path }) => ({ option: "list", value: path }));
  if (list !== undefined) {
    if (itemsAt(document, list)) return list;
    throw new UnreadableBody(
      1,
      `The document has no list at ${quote(list)}.`,
      suggest(nests.filter((each) => each.isList)),
    );
  }
  if (nests.length === 0) return "";
  const top = judge(document, brief);
  if (top.fits && !isLone) return "";

  const judged = nests.map((nest) => ({ ...nest, ...judge(nest.first, brief) }));
  const lists = judged.filter(({ isList }) => isList);
  // A heartbeat that says "down" beside an empty list of results is a record.
  const saysDown = Object.values(document).some(
    (value) => typeof value === "string" && lookUpState(value) === "UNAVAILABLE",
  );
  const isBare = !saysDown && !top.namesPortion;
  const [candidates = []] = [
    lists.filter(({ fits }) => fits),
    top.hasTime ? [] : judged.filter(({ fits }) => fits).slice(-1),
    lists.filter(({ path, isDated }) => isDated && (WRAPPER.test(path) || !top.hasAny)),
    lists.filter(({ path, first }) => first === undefined && WRAPPER.test(path) && (isBare || !top.hasState)),
  ].filter((some) => some.length > 0);
  if (candidates.length < 2) return candidates[0]?.path ?? "";
  throw new UnreadableBody(1, "The document has several lists that could hold the records.", suggest(candidates));
}

/** The records at a path, which may lead through lists. Undefined if the document has no such path. */
export function itemsAt(value: unknown, path: string, passed = "", outer: Item["outer"] = []): Item[] | undefined {
  if (path === "")
    return (Array.isArray(value) ? value : value == null ? [] : [value]).map((record) => ({ record, outer }));
  if (Array.isArray(value)) {
    const parts = value.map((each) => itemsAt(each, path, passed, outer));
    return parts.length === 0 || parts.some(Boolean) ? parts.flatMap((items) => items ?? []) : undefined;
  }
  if (!isObject(value)) return undefined;
  const key = Object.keys(value).find((each) => path === each || path.startsWith(`${each}.`));
  if (key === undefined) return undefined;
  const { names, cells } = flatten(Object.fromEntries(Object.entries(value).filter(([name]) => name !== key)));
  const around = names.map((name, index): [string, unknown] => [passed + name, cells[index]]);
  const plain = around.filter(([, cell]) => typeof cell !== "object");
  return itemsAt(value[key], path.slice(key.length + 1), `${passed}${key}.`, [...outer, ...plain]);
}

export function lacksList(path: string) {
  return badInput([], `This document has no list at ${quote(path)}.`);
}

function* nestsIn(object: JsonObject, passed: string, depth: number): Generator<Nest> {
  for (const [key, value] of Object.entries(object)) {
    const isList = Array.isArray(value);
    const first = isList ? value[0] : value;
    if (!(isObject(first) || (isList && (first === undefined || Array.isArray(first))))) continue;
    yield { path: passed + key, isList, first };
    if (isObject(first) && depth < DEEPEST) yield* nestsIn(first, `${passed}${key}.`, depth + 1);
  }
}

/** How well one record has the fields that are needed. An end may be missing. */
function judge<Field extends string>(record: unknown, brief: Brief<Field>) {
  const { names, cells, standings } = flatten(isObject(record) || Array.isArray(record) ? record : []);
  const columns = names.map((name, index) => new Column(name, index, () => [cells[index]], standings[index]));
  const match = matchFields(brief, columns, "lone record");
  const has = (field: string | undefined) => !!field && columnFor(match, field)?.holdsObjects === false;
  const needed = brief.format.required.filter((field) => field !== "end" && !(field === "state" && brief.options.wide));
  return {
    fits: needed.every((field) => has(field) || (field === "bitErrors" && !!columnFor(match, field))),
    hasAny: needed.some(has),
    hasTime: has(needed[0]),
    hasState: has("state"),
    namesPortion: has("portion"),
    isDated: columns.some((column) => column.holdsTimes),
  };
}
