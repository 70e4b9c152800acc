import { checkText, type Maybe } from "../checks.ts";
import { type ObjectiveSpec, readObjective } from "../design/portion-objective.ts";
import { LIMITS } from "../limits.ts";
import { badInput, within } from "../refusal.ts";
import { readHoldMs } from "./sample.ts";

export type Silence = "UNKNOWN" | "AVAILABLE";

/** What portions and services share: both are things to report on. */
export interface Subject {
  key: string;
  name: string | null;
  objective: ObjectiveSpec | null;
  createdAt: number;
}

export interface Portion extends Subject {
  holdMs: number;
  whenSilent: Silence;
  monitoredFrom: number | null;
}

export interface SubjectInput {
  name?: Maybe<string>;
  objective?: Maybe<ObjectiveSpec>;
}

export interface PortionInput extends SubjectInput {
  holdSeconds?: Maybe<number>;
  whenSilent?: Maybe<Silence>;
  monitoredFrom?: Maybe<number>;
}

/** In changes, undefined keeps a setting and null clears it. */
export function readSubjectChanges({ name, objective }: SubjectInput): Partial<Subject> {
  if (objective) within(["objective"], () => readObjective(objective));
  return { name: name && checkText("name", name, LIMITS.nameCharacters), objective };
}

export function readPortionChanges(input: PortionInput): Partial<Portion> {
  const holdSeconds = notNull("holdSeconds", input.holdSeconds);
  return {
    ...readSubjectChanges(input),
    holdMs: holdSeconds === undefined ? undefined : readHoldMs("holdSeconds", holdSeconds),
    whenSilent: notNull("whenSilent", input.whenSilent),
    monitoredFrom: input.monitoredFrom,
  };
}

export function notNull<T>(field: string, value: Maybe<T>): T | undefined {
  if (value === null)
    throw badInput(field, "this cannot be cleared. Give a value, or leave it out to keep the old one.");
  return value;
}
