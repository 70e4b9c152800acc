import { z } from "zod";
import type { OutageCause } from "../../core/evidence/outage-report.ts";
import type { State } from "../../core/evidence/timeline.ts";
import { badInput, quote } from "../../core/refusal.ts";

export const textOrNumber = z.union([z.string(), z.number()], "expected text or a number");
export const word = z.union([z.string(), z.number(), z.boolean()], "expected a word, a number, true or false");

function wordTable<Meaning>(entries: [Meaning, string][]): Map<string, Meaning> {
  return new Map(entries.flatMap(([meaning, words]) => words.split(" ").map((each) => [each, meaning] as const)));
}

/** Case, spaces, hyphens and underscores do not tell words apart, nor does 1.0 differ from 1. */
function lookUpWord<Meaning>(table: Map<string, Meaning>, value: unknown): Meaning | undefined {
  const text = String(value);
  return (
    table.get(text) ??
    table.get(
      text
        .normalize("NFKC")
        .toLowerCase()
        .replace(/\s|(?<=\p{L})[_-]|(?<=^[01])[.,]0+$/gu, ""),
    )
  );
}

/** With the words that spreadsheets write in other languages. */
const YES = "true yes y t 1 wahr vrai verdadero vero waar";
const NO = "false no n f 0 falsch faux falso onwaar";

const STATE_WORDS = wordTable<State>([
  ["AVAILABLE", `AVAILABLE available up ok online on pass passed success reachable operational healthy ${YES}`],
  ["UNAVAILABLE", `UNAVAILABLE unavailable down offline off fail failed failure unreachable outage timeout ${NO}`],
  ["UNKNOWN", "UNKNOWN unknown nodata n/a na nan"],
]);

const FLAG_WORDS = wordTable([
  [true, YES],
  [false, NO],
]);

const CAUSE_WORDS = wordTable<OutageCause>([
  ["FAULT", "fault failure unplanned unscheduled"],
  ["PLANNED", "planned plannedwork plannedmaintenance plannedoutage maintenance scheduled scheduledmaintenance"],
  ["MAINTENANCE_DAMAGE", "maintenancedamage"],
  ["EXTERNAL", "external externalcause outside outsidecause forcemajeure"],
]);

const NO_VALUE_WORDS = wordTable([[true, "null none nil nat - – —"]]);
const STILL_OPEN_WORDS = wordTable([[true, "open ongoing"]]);
const NOT_APPLICABLE_WORDS = wordTable([[true, "n/a na nan #n/a tbd"]]);

/** Nearly every row of a large file has one of the first three words, which are spared the table. */
export function readState(value: unknown): State {
  if (value === "up" || value === "1" || value === "AVAILABLE") return "AVAILABLE";
  const state = lookUpWord(STATE_WORDS, value);
  if (state) return state;
  throw badInput("state", `${quote(value)} is no state. Use AVAILABLE, UNAVAILABLE or UNKNOWN, up or down, or 1 or 0.`);
}

export function readFlag(field: string, value: unknown): boolean {
  const flag = lookUpWord(FLAG_WORDS, value);
  if (flag === undefined) throw badInput(field, `${quote(value)} is neither true nor false.`);
  return flag;
}

export function lookUpCause(value: unknown): OutageCause | undefined {
  return lookUpWord(CAUSE_WORDS, value);
}

/** For a field that may be left out: exports write words such as NULL there. NaN is a failed value. */
export function isGiven(value: unknown): boolean {
  return value != null && !lookUpWord(NO_VALUE_WORDS, value);
}

/** For text and times, where pandas writes NaN for an empty cell. */
export function namesSomething(value: unknown): boolean {
  return isGiven(value) && !lookUpWord(NOT_APPLICABLE_WORDS, value);
}

export function isEndGiven(value: unknown): boolean {
  return namesSomething(value) && !lookUpWord(STILL_OPEN_WORDS, value);
}
