import type { Actor } from "../access/access.ts";
import { isSameSetting } from "../terms/dated-terms.ts";
import type { SubjectAddress, SubjectKind } from "../terms/subject.ts";
import { formatTime } from "../time/instants.ts";
import type { Interval } from "../time/intervals.ts";

/** What is written to the change log. docs/corrections.md lists the actions. */
export interface NewChange {
  action: string;
  /** Null for a key or a notifier. */
  subject: SubjectAddress | null;
  /** What a key must reach to see it; by default its subject's scope. */
  scope?: string;
  /** The time whose figures it can alter; null for none. */
  bearing: Interval | null;
  before: object | null;
  after: object | null;
}

/** A row of the log, which numbers them in the order of their transactions. */
export interface Change extends Pick<NewChange, "action" | "before" | "after"> {
  id: number;
  at: number;
  by: Actor;
  kind: SubjectKind | null;
  key: string | null;
}

export const writtenTime = (time: number | null) => (time === null ? null : formatTime(time));

type Fields = Record<string, unknown>;

/** The fields in which two things differ, on each side; null if there are none. A missing side keeps the other whole. */
export function differingSides(
  before: Fields | null,
  after: Fields | null,
): Pick<NewChange, "before" | "after"> | null {
  if (!before || !after) return { before, after };
  const fields = Object.keys({ ...before, ...after }).filter(
    (field) => !isSameSetting(before[field], after[field]) || sizeOf(before[field]) !== sizeOf(after[field]),
  );
  const pick = (side: Fields) => Object.fromEntries(fields.map((field) => [field, side[field] ?? null]));
  return fields.length > 0 ? { before: pick(before), after: pick(after) } : null;
}

/** Of a list, with the fields of its items. `isSameSetting` takes a null field for a missing one. */
function sizeOf(value: unknown): number {
  return Array.isArray(value) ? value.flatMap((item) => Object.keys(Object(item))).length : 0;
}
