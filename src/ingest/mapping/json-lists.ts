import type { Suggestion } from "../../core/note.ts";
import { badInput, listSome, quote } from "../../core/refusal.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { isDated } from "../values/kinds.ts";
import { lookUpState } from "../values/words.ts";
import { Column, OBJECT_KEY } from "./column.ts";
import { speaksOf } from "./column-names.ts";
import type { Brief } from "./fields.ts";
import { flatten, isObject, type JsonObject } from "./json-fields.ts";
import { recordsInColumns } from "./json-tables.ts";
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
const MOST_SUGGESTED = 10;
const WRAPPER =
  /(^|\.)(data|items|results?|records|rows|values?|entries|list|samples|outages|incidents|events|logs|states)$/i;

/** The dotted path of the records in a document that wraps them, or "" if the document is a record itself. */
export function findList<Field extends string>(
  document: unknown,
  isLone: boolean,
  brief: Brief<Field>,
  upload: Upload,
): string {
  const { list } = brief.options;
  if (!isObject(document) || list === "") return "";
  const isOurs = ["start", "state", "test", "bitErrors"].some((field) => Object.hasOwn(document, field));
  if (list === undefined && isOurs) return "";
  const nests = nestsIn(document, "", 1).take(MOST_NESTS).toArray();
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

  const judged = nests.map((nest) => ({ ...nest, ...judge(firstInColumns(nest.first, brief) ?? nest.first, brief) }));
  const lists = judged.filter(({ isList }) => isList);
  const isBare = isBareWrapper(document, top);
  const innermost = (some: typeof judged) =>
    some.filter(({ path }) => !some.some((each) => each.path.startsWith(`${path}.`)));
  const [candidates = []] = [
    lists.filter(({ fits }) => fits),
    top.hasTime
      ? []
      : innermost(judged.filter(({ fits, path }) => fits && (isBare || !top.hasState || WRAPPER.test(path)))),
    innermost(lists.filter(({ path, isDated }) => isDated && (WRAPPER.test(path) || !top.hasAny))),
    lists.filter(({ path, first }) => first === undefined && WRAPPER.test(path) && (isBare || !top.hasState)),
  ].filter((some) => some.length > 0);
  if (candidates.length > 1) {
    throw new UnreadableBody(
      1,
      "The document has several lists that could hold the records.",
      suggestLists(candidates),
    );
  }
  const path = candidates[0]?.path ?? "";
  const isApart = (other: string) => !`${other}.`.startsWith(`${path}.`) && !path.startsWith(`${other}.`);
  const unread = innermost(lists.filter((each) => path !== "" && each.isDated && isApart(each.path)));
  if (unread.length > 0) {
    const reason = `Of the lists with times, ${quote(path)} was read, and not ${listSome(unread.map((each) => each.path))}.`;
    upload.note("LISTS_NOT_READ", reason, suggest(unread));
  }
  return path;
}

function suggest(nests: readonly Nest[]): Suggestion[] {
  return nests.slice(0, MOST_SUGGESTED).map(({ path }) => ({ option: "list", value: path }));
}

/** All at once, if they differ only in names that are keys. "planned" and "unplanned" are lists of different things. */
function suggestLists(nests: readonly Nest[]): Suggestion[] {
  const parentOf = ({ path }: Nest) => path.replace(/[^.]*$/, "");
  const areAlike = new Set(nests.map((nest) => `${parentOf(nest)} ${Object.keys(nest.first ?? {})}`)).size === 1;
  const areKeyed = areAlike && !nests.some(({ path }) => WRAPPER.test(path) || speaksOf(path, "excused"));
  const all = { option: "list", value: `${parentOf(nests[0] as Nest)}*`, means: "for all of them" };
  return [...(areKeyed ? [all] : []), ...suggest(nests)];
}

/** A heartbeat that names its portion or says "down" is a record, whatever lists it has. */
function isBareWrapper(document: JsonObject, { namesPortion }: { namesPortion: boolean }): boolean {
  const saysDown = (value: unknown) => typeof value === "string" && lookUpState(value) === "UNAVAILABLE";
  return !namesPortion && !Object.values(document).some(saysDown);
}

/** The first record of an object that has a list for each column, unless the object is a record itself. */
export function firstInColumns<Field extends string>(object: unknown, brief: Brief<Field>): unknown {
  if (!isObject(object) || brief.format.times.length === 0 || typeof (object.state ?? {}) !== "object")
    return undefined;
  const record = recordsInColumns(object, 1)?.[0]?.record;
  if (!record) return undefined;
  const [own, inner] = [judge(object, brief), judge(record, brief)];
  const hasOwnTime = Object.values(object).some(isDated);
  const isRecord = own.hasTime || (!inner.fits && (hasOwnTime || (own.hasState && !isBareWrapper(object, own))));
  return isRecord ? undefined : record;
}

/** The records at a path, which may lead through lists, and by * through each field. Undefined if the document has no such path. */
export function itemsAt(value: unknown, path: string, passed = "", outer: Item["outer"] = []): Item[] | undefined {
  if (path === "")
    return (Array.isArray(value) ? value : value == null ? [] : [value]).map((record) => ({ record, outer }));
  if (Array.isArray(value)) {
    const parts = value.map((each) => itemsAt(each, path, passed, outer));
    return parts.length === 0 || parts.some(Boolean) ? parts.flatMap((items) => items ?? []) : undefined;
  }
  if (!isObject(value)) return undefined;
  const key = Object.keys(value).find((each) => path === each || path.startsWith(`${each}.`));
  if (key === undefined && /^\*(\.|$)/.test(path)) {
    return Object.entries(value)
      .filter(([, inner]) => typeof inner === "object")
      .flatMap(([name, inner]) => itemsAt(inner, path.slice(2), passed, [...outer, [OBJECT_KEY, name]]) ?? []);
  }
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
