import type { ObjectiveSpec } from "../design/portion-objective.ts";
import type { Structure } from "../design/structure.ts";
import { LIMITS } from "../limits.ts";
import { badInput, Refusal } from "../refusal.ts";
import { formatTime } from "../time/instants.ts";
import type { Interval } from "../time/intervals.ts";
import type { CreditTerms } from "./credits/credit-terms.ts";
import type { Schedule } from "./schedule.ts";

/** The settings that can change on a date. Only a service has a structure. */
export interface Terms {
  objective: ObjectiveSpec | null;
  schedule: Schedule | null;
  structure: Structure | null;
  minOutageSeconds: number;
  credits: CreditTerms | null;
}

export type TermField = keyof Terms;

/** What holds where nothing was set. Its keys are the list of terms. */
export const NO_TERMS: Terms = { objective: null, schedule: null, structure: null, minOutageSeconds: 0, credits: null };
export const TERM_FIELDS = Object.keys(NO_TERMS) as TermField[];

/** The terms that were set for one date. Each holds up to the next change of the same field. */
export type TermsChange<T = Terms> = Partial<T> & { from: number };

/** Terms over time: those that hold from the start, and the changes in order of their dates. */
export interface DatedTerms<T = Terms> {
  first: T;
  changes: TermsChange<T>[];
}

/** All the terms from one change up to the next. The first period has no start. */
export type TermsPeriod<T = Terms> = T & { from: number | null };

/** A value with the time in which it holds. */
export interface Held<Value> extends Interval {
  value: Value;
}

/** The terms in force at an instant. */
export function termsAt<T extends Terms>({ first, changes }: DatedTerms<T>, time: number): T {
  let terms = first;
  for (const { from, ...set } of changes) {
    if (from > time) break;
    terms = { ...terms, ...set };
  }
  return terms;
}

/** Every period, in order. */
export function periodsOf<T extends Terms>({ first, changes }: DatedTerms<T>): TermsPeriod<T>[] {
  let period: TermsPeriod<T> = { ...first, from: null };
  const periods = [period];
  for (const change of changes) {
    period = { ...period, ...change };
    periods.push(period);
  }
  return periods;
}

/** The window, cut wherever one term takes another value. Even an empty window has one part. */
export function valuesOver<T extends Terms, Field extends TermField>(
  terms: DatedTerms<T>,
  field: Field,
  window: Interval,
): Held<T[Field]>[] {
  const parts: Held<T[Field]>[] = [];
  let start = window.start;
  let value: T[Field] = terms.first[field];
  for (const change of terms.changes) {
    const next = change[field] as T[Field] | undefined;
    if (next === undefined) continue;
    if (change.from > window.start) {
      if (change.from >= window.end) break;
      if (isSameSetting(value, next)) continue;
      parts.push({ start, end: change.from, value });
      start = change.from;
    }
    value = next;
  }
  parts.push({ start, end: window.end, value });
  return parts;
}

/** The time zone of the first schedule in the window, else UTC. */
export function timeZoneOver(terms: DatedTerms, window: Interval): string {
  return valuesOver(terms, "schedule", window).find((part) => part.value)?.value?.timeZone ?? "UTC";
}

/**
 * The terms with the given ones set from a date. Without a date they hold for all time, in place of every change of
 * the same fields. Undefined keeps a term.
 */
export function withTerms<T extends Terms>(
  terms: DatedTerms<T>,
  given: Partial<T>,
  from: number | null,
): DatedTerms<T> {
  const set = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) as Partial<T>;
  if (Object.keys(set).length === 0) return terms;
  if (from === null) {
    const kept = terms.changes.map((change) => Object.entries(change).filter(([field]) => !(field in set)));
    const changes = kept.filter((entries) => entries.length > 1).map((entries) => Object.fromEntries(entries));
    return checkSize({ first: { ...terms.first, ...set }, changes: changes as TermsChange<T>[] });
  }
  const change = { ...terms.changes.find((each) => each.from === from), ...set, from };
  const changes = [...terms.changes.filter((each) => each.from !== from), change].sort((a, b) => a.from - b.from);
  return checkSize({ first: terms.first, changes });
}

/** The terms as if nothing had been set for this date. */
export function withoutPeriod<T extends Terms>({ first, changes }: DatedTerms<T>, from: number): DatedTerms<T> {
  const kept = changes.filter((change) => change.from !== from);
  if (kept.length < changes.length) return { first, changes: kept };
  throw new Refusal("NOT_FOUND", `no period starts at ${formatTime(from)}. The field terms lists them.`, ["from"]);
}

/** Whether two values say the same. The order of fields does not matter, and a null or false one is as if left out. */
export function isSameSetting(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return (a ?? false) === (b ?? false);
  return Object.keys({ ...a, ...b }).every((field) => isSameSetting(Reflect.get(a, field), Reflect.get(b, field)));
}

function checkSize<T extends Terms>(terms: DatedTerms<T>): DatedTerms<T> {
  const advice = "Delete a period that is no longer needed.";
  if (terms.changes.length > LIMITS.termChanges) {
    throw badInput([], `the terms would change on more than ${LIMITS.termChanges} dates. ${advice}`);
  }
  if (terms.changes.length > 0 && new TextEncoder().encode(JSON.stringify(terms)).length > LIMITS.termBytes) {
    throw badInput([], `the terms of all periods would take over ${LIMITS.termBytes} bytes. ${advice}`);
  }
  return terms;
}
