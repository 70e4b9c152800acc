import { badInput, quote } from "../../core/refusal.ts";
import { UnreadableBody } from "../upload.ts";
import { checkJsonSize, checkRecordLength, JsonScanner } from "./json-scanner.ts";
import { countLineEnds, peek, type Text } from "./text.ts";

/** `row` counts from 1: the place in an array, or the line on which the record starts. */
export interface JsonRecord {
  row: number;
  /** For an item of an array. */
  line?: number;
  json: string;
}

const LOOK_BEHIND = 200;

export type JsonLayout = "JSON array" | "JSON object" | "NDJSON";

/** A table's title may also start with a bracket, but not go on as JSON does. */
export function startsAsJson(start: string): boolean {
  return /^(\{|\[\s*([[\]{"]|\d+\s*,|null|$))/.test(start);
}

export function jsonRecords(text: Text): { layout: JsonLayout; records: () => Iterable<JsonRecord> } {
  const start = peek(text);
  if (start.startsWith("[")) return { layout: "JSON array", records: () => arrayItems(text) };
  const [first, second] = lines(text);
  // The lines of NDJSON each start a record; those inside an indented object do not, unless it has opened a list.
  const ending = first?.json.trimEnd().at(-1);
  const indented = second && (ending === "[" || (ending !== "}" && !second.json.startsWith("{")));
  const records = () => (indented ? indentedObjects(text) : lines(text));
  const [, another] = indented ? records() : [first, second];
  return { layout: another ? "NDJSON" : "JSON object", records };
}

/** A whole number that a float would round, such as a large id, is kept as its digits. */
function keepDigits(_: string, value: unknown, context?: { source?: string }): unknown {
  return typeof value === "number" && !Number.isSafeInteger(value) && /^\d+$/.test(context?.source ?? "")
    ? context?.source
    : value;
}

export function parseJson(json: string): unknown {
  checkJsonSize(json);
  try {
    return JSON.parse(json, /[:,[]\s*\d{16}/.test(json) ? keepDigits : undefined);
  } catch (error) {
    throw badInput(
      [],
      `${quote(json.trim())} is not valid JSON: ${(error as Error).message.split(/, (?:\.\.\.)?"/)[0]}.`,
    );
  }
}

function* lines(text: Text): Generator<JsonRecord> {
  let row = 0;
  let unfinished = "";
  for (const piece of text()) {
    const parts = piece.split("\n");
    parts[0] = unfinished + parts[0];
    unfinished = parts.pop() ?? "";
    checkRecordLength(unfinished.length);
    for (const json of parts) {
      row++;
      if (/\S/.test(json)) yield { row, json };
    }
  }
  if (/\S/.test(unfinished)) yield { row: row + 1, json: unfinished };
}

/** One object over several lines, or several in a row, as jq prints them. */
function* indentedObjects(text: Text): Generator<JsonRecord> {
  const scanner = new JsonScanner();
  let record: JsonRecord | null = null;
  for (const { row, json } of lines(text)) {
    record ??= { row, json: "" };
    record.json += `${json}\n`;
    checkRecordLength(record.json.length);
    scanner.next(json, 0, -Infinity);
    if (scanner.depth > 0) continue;
    yield record;
    record = null;
    scanner.startRecord();
  }
  if (record) yield record;
}

function* arrayItems(text: Text): Generator<JsonRecord> {
  const scanner = new JsonScanner();
  let row = 1;
  let json = "";
  let closed = false;
  let line = 1;
  for (const piece of text()) {
    let from = 0;
    while (!closed) {
      const at = scanner.next(piece, from, 1);
      json += piece.slice(from, at < 0 ? undefined : at);
      checkRecordLength(json.length);
      if (at < 0) break;
      from = at + 1;
      if (piece[at] === "[") continue;
      closed = piece[at] !== ",";
      if (!closed || /\S/.test(json))
        yield { row: row++, line: line + countLineEnds(json.slice(0, json.search(/\S|$/))), json };
      line += countLineEnds(json);
      json = "";
      scanner.startRecord();
    }
    if (closed && /\S/.test(piece.slice(from)))
      throw new UnreadableBody(row, "There is more text after the JSON array.");
  }
  if (!closed) throw new UnreadableBody(row, "The JSON array is not closed. Was the body cut short?");
}

/**
 * The items of the lists named `name` that open at `depth`, without parsing the whole. At the end, `onRest` gets the
 * text with those lists emptied.
 */
export function* itemsAtDepth(
  text: Text,
  depth: number,
  name: string,
  onRest: (json: string) => void,
): Generator<JsonRecord> {
  const scanner = new JsonScanner();
  const opensList = new RegExp(`"${name}"\\s*:\\s*\\[$`);
  let [row, rest, json] = [1, "", ""];
  let inList = false;
  for (const piece of text()) {
    for (let from = 0, at = 0; at >= 0; from = at + 1) {
      at = scanner.next(piece, from, depth);
      const passed = piece.slice(from, at < 0 ? undefined : at + 1);
      if (inList) json += passed;
      else rest += passed;
      checkRecordLength(json.length + rest.length);
      if (at < 0) continue;
      if (!inList) {
        inList = piece[at] === "[" && opensList.test(rest.slice(-LOOK_BEHIND));
        continue;
      }
      if (/\S/.test(json.slice(0, -1))) yield { row: row++, json: json.slice(0, -1) };
      json = "";
      scanner.startRecord();
      inList = piece[at] === ",";
      if (!inList) rest += piece[at];
    }
  }
  onRest(rest);
}
