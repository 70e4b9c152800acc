import { z } from "zod";
import type { OutageCause } from "../../core/evidence/outage-report.ts";
import type { State } from "../../core/evidence/timeline.ts";
import { badInput, quote } from "../../core/refusal.ts";
import type { ExclusionReason } from "../../core/terms/exclusion.ts";

export const textOrNumber = z.union([z.string(), z.number()], "expected text or a number");
export const word = z.union([z.string(), z.number(), z.boolean()], "expected a word, a number, true or false");

function wordTable<Meaning>(entries: [Meaning, string][]): Map<string, Meaning> {
  return new Map(entries.flatMap(([meaning, words]) => words.split(" ").map((each) => [each, meaning] as const)));
}

/** Case, spaces, hyphens and underscores do not tell words apart, nor does 1.0 differ from 1. */
export function foldValue(value: unknown): string {
  return String(value)
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s|(?<=\p{L})[_-]|(?<=^[01])[.,]0+$/gu, "");
}

function lookUpWord<Meaning>(table: Map<string, Meaning>, value: unknown): Meaning | undefined {
  return table.get(String(value)) ?? table.get(foldValue(value));
}

/** With the words that spreadsheets write in other languages. */
const YES =
  "true yes y t 1 wahr vrai verdadero verdadeiro vero waar sant sand sann tosi prawda pravda igaz doğru adevărat истина істина αληθές ja oui sí sì sim";
const NO =
  "false no n f 0 falsch faux falso onwaar falskt falsk usann epätosi fałsz nepravda hamis yanlış fals ложь хибність ψευδές nein nee non não";

const STATE_WORDS = wordTable<State>([
  ["AVAILABLE", `AVAILABLE available up ok online on pass passed success reachable operational healthy ${YES}`],
  ["UNAVAILABLE", `UNAVAILABLE unavailable down offline off fail failed failure unreachable outage timeout ${NO}`],
  ["UNKNOWN", "UNKNOWN unknown nodata n/a na nan"],
]);

const FLAG_WORDS = wordTable([
  [true, YES],
  [false, NO],
]);

const PLANNED = "planned plannedwork plannedmaintenance plannedoutage maintenance scheduled scheduledmaintenance";
const EXTERNAL = "external externalcause outside outsidecause forcemajeure";

const CAUSE_WORDS = wordTable<OutageCause>([
  ["FAULT", "fault failure unplanned unscheduled"],
  ["PLANNED", PLANNED],
  ["MAINTENANCE_DAMAGE", "maintenancedamage"],
  ["EXTERNAL", EXTERNAL],
]);

const REASON_WORDS = wordTable<ExclusionReason>([
  ["PLANNED_MAINTENANCE", PLANNED],
  ["OUTSIDE_CAUSE", EXTERNAL],
  ["PROBE_FAULT", "probefault"],
]);

const NO_VALUE_WORDS = wordTable([[true, "null \\N none nil nat - – —"]]);
const STILL_OPEN_WORDS = wordTable([
  [true, "open ongoing stilldown stillopen unresolved notresolved inprogress offen laufend encours abierto"],
]);
const NOT_APPLICABLE_WORDS = wordTable([[true, "n/a na nan #n/a tbd"]]);

/** What programs write where a time must stand and there is none. */
const NO_TIME = /^(?:(?:000[01]|1899|1900|9999)-\d\d-\d\d|1970-01-01[T ]00:00|0$|-1$|\/Date\(-\d{14}\b)/;

/** The state for one of the usual words. Nearly every row of a large file is spared the table. */
export function lookUpState(value: unknown): State | undefined {
  return value === "up" || value === "1" || value === "AVAILABLE" ? "AVAILABLE" : lookUpWord(STATE_WORDS, value);
}

/** True or false, yes or no, 1 or 0. */
export function isFlag(value: unknown): boolean {
  return lookUpWord(FLAG_WORDS, value) !== undefined;
}

export function readFlag(field: string, value: unknown): boolean {
  const flag = lookUpWord(FLAG_WORDS, value);
  if (flag === undefined) throw badInput(field, `${quote(value)} is neither true nor false.`);
  return flag;
}

export function lookUpCause(value: unknown): OutageCause | undefined {
  return lookUpWord(CAUSE_WORDS, value);
}

export function lookUpReason(value: unknown): ExclusionReason | undefined {
  return lookUpWord(REASON_WORDS, value);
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
  return namesSomething(value) && !lookUpWord(STILL_OPEN_WORDS, value) && !NO_TIME.test(String(value));
}
