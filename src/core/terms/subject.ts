import { checkLength, checkText, type Maybe } from "../checks.ts";
import { type ObjectiveSpec, readObjective } from "../design/portion-objective.ts";
import { LIMITS } from "../limits.ts";
import { badInput, mapWithin, quote, within } from "../refusal.ts";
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
export interface Subject {
  key: string;
  name: string | null;
  objective: ObjectiveSpec | null;
  schedule: Schedule | null;
  labels: Label[];
  createdAt: number;
  archivedAt: number | null;
}

export interface SubjectInput {
  name?: Maybe<string>;
  objective?: Maybe<ObjectiveSpec>;
  schedule?: Maybe<Schedule>;
  labels?: Maybe<readonly Label[]>;
}

/** In changes, undefined keeps a setting and null clears it. */
export function readSubjectChanges({ name, objective, schedule, labels }: SubjectInput): Partial<Subject> {
  if (objective) within(["objective"], () => readObjective(objective));
  return {
    name: name && checkText("name", name, LIMITS.nameCharacters),
    objective,
    schedule: schedule && within(["schedule"], () => readSchedule(schedule)),
    labels: labels === undefined ? undefined : readLabels(labels ?? []),
  };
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
