import { checkLength, checkRange, checkText, type Maybe, withChanges } from "../checks.ts";
import { type ObjectiveSpec, readObjective } from "../design/portion-objective.ts";
import { LIMITS } from "../limits.ts";
import { badInput, mapWithin, quote, within } from "../refusal.ts";
import { SECOND_MS, toMilliseconds } from "../units.ts";
import type { CreditTermsInput } from "./credits/credit-terms.ts";
import { readCreditTerms } from "./credits/credit-terms.ts";
import { type DatedTerms, NO_TERMS, withoutPeriod, withTerms } from "./dated-terms.ts";
import type { IssueProgress, MonthlyIssue, MonthlyIssueInput } from "./monthly-issue.ts";
import { NO_PROGRESS, progressAfterChange, readMonthlyIssue } from "./monthly-issue.ts";
import { readSchedule, type Schedule } from "./schedule.ts";

export type SubjectKind = "portion" | "service";

export interface SubjectAddress {
  kind: SubjectKind;
  key: string;
}

export interface Label {
  name: string;
  value: string;
}

/** What portions and services share: both are things to report on. */
export interface Subject extends IssueProgress {
  key: string;
  name: string | null;
  terms: DatedTerms;
  labels: Label[];
  monthlyIssue: MonthlyIssue | null;
  createdAt: number;
  archivedAt: number | null;
}

export interface SubjectInput {
  name?: Maybe<string>;
  objective?: Maybe<ObjectiveSpec>;
  schedule?: Maybe<Schedule>;
  minOutageSeconds?: Maybe<number>;
  credits?: Maybe<CreditTermsInput>;
  labels?: Maybe<readonly Label[]>;
  monthlyIssue?: Maybe<MonthlyIssueInput>;
  effectiveFrom?: Maybe<number>;
}

/** What one call sets. Undefined keeps a value and null clears it. */
export interface Changes<Thing extends Subject> {
  /** These have no dates: they hold for all time. */
  settings: Partial<Omit<Thing, "terms">>;
  terms: Partial<Thing["terms"]["first"]>;
  /** From when the terms hold; null for all time. */
  from: number | null;
}

/** A subject with nothing set. */
export function newSubject(key: string, now: number): Subject {
  const terms = { first: NO_TERMS, changes: [] };
  return { key, name: null, terms, labels: [], monthlyIssue: null, ...NO_PROGRESS, createdAt: now, archivedAt: null };
}

/** The checked changes that portions and services share. */
export function readSubjectChanges(input: SubjectInput) {
  const { name, objective, schedule, minOutageSeconds, credits, labels, monthlyIssue, effectiveFrom } = input;
  if (objective) within(["objective"], () => readObjective(objective));
  return {
    settings: {
      name: name && checkText("name", name, LIMITS.nameCharacters),
      labels: labels === undefined ? undefined : readLabels(labels ?? []),
      monthlyIssue: monthlyIssue && within(["monthlyIssue"], () => readMonthlyIssue(monthlyIssue)),
    },
    terms: {
      objective,
      schedule: schedule && within(["schedule"], () => readSchedule(schedule)),
      minOutageSeconds: minOutageSeconds === undefined ? undefined : readMinOutageSeconds(minOutageSeconds ?? 0),
      credits: credits && within(["credits"], () => readCreditTerms(credits)),
    },
    from: effectiveFrom ?? null,
  };
}

/** The subject as the changes leave it. */
export function applyChanges<Thing extends Subject>(
  old: Thing,
  { settings, terms, from }: Changes<Thing>,
  now: number,
): Thing {
  const changed = { ...old, ...withChanges(old, settings), terms: withTerms(old.terms, terms, from) };
  return { ...changed, ...progressAfterChange(old, changed, now) };
}

/** The subject as if no terms had been set for this date. */
export function deletePeriod<Thing extends Subject>(old: Thing, from: number, now: number): Thing {
  const changed = { ...old, terms: withoutPeriod(old.terms, from) };
  return { ...changed, ...progressAfterChange(old, changed, now) };
}

/** The minimum length of an outage, to the millisecond. */
export function readMinOutageSeconds(seconds: number): number {
  checkRange("minOutageSeconds", seconds, { atLeast: 0, atMost: LIMITS.minOutageSeconds });
  return toMilliseconds(seconds) / SECOND_MS;
}

export function readLabels(labels: readonly Label[]): Label[] {
  const names = new Set<string>();
  const read = (field: string, text: string) => checkText(field, text.trim().normalize("NFC"), LIMITS.nameCharacters);
  return mapWithin("labels", checkLength("labels", labels, 0, LIMITS.labels), (label) => {
    const name = read("name", label.name);
    if (name === "") throw badInput("name", "the name is empty.");
    if (names.has(name)) throw badInput("name", `${quote(name)} is given twice.`);
    names.add(name);
    return { name, value: read("value", label.value) };
  });
}
