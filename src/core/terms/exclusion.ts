import type { Actor } from "../access/access.ts";
import { checkText, type Maybe } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { type Interval, type IntervalSet, toSet } from "../time/intervals.ts";
import { checkOrder } from "../time/window.ts";

export type ExclusionReason = "PLANNED_MAINTENANCE" | "OUTSIDE_CAUSE" | "PROBE_FAULT";

export interface ExclusionTerms {
  from: number;
  to: number | null;
  reason: ExclusionReason;
  comment: string | null;
}

export interface Exclusion extends ExclusionTerms {
  id: string;
  createdAt: number;
  createdBy: Actor;
  updatedAt: number | null;
  updatedBy: Actor | null;
  deletedAt: number | null;
  deletedBy: Actor | null;
}

/** An exclusion as one report used it. */
export interface AppliedExclusion extends Exclusion {
  /** In a service's report, the portion whose probe was at fault. Null for the subject's own. */
  portionKey: string | null;
}

export function readExclusionTerms(input: {
  from: number;
  to?: Maybe<number>;
  reason: ExclusionReason;
  comment?: Maybe<string>;
}): ExclusionTerms {
  const { from, to = null, reason, comment } = input;
  if (to !== null) checkOrder(from, to);
  return { from, to, reason, comment: comment ? checkText("comment", comment, LIMITS.commentCharacters) : null };
}

export function isProbeFault(exclusion: ExclusionTerms): boolean {
  return exclusion.reason === "PROBE_FAULT";
}

/** The exclusion's interval. One without an end lasts to `openUntil`. */
export function spanOf({ from, to }: ExclusionTerms, openUntil = Infinity): Interval {
  return { start: from, end: to ?? openUntil };
}

/** Time that does not count. An exclusion without an end lasts to `openUntil`. */
export function excludedTime(exclusions: readonly ExclusionTerms[], openUntil: number): IntervalSet {
  return toSet(exclusions.filter((each) => !isProbeFault(each)).map((each) => spanOf(each, openUntil)));
}

/** Time that counts, but in which the evidence is not to be believed. */
export function probeFaultTime(exclusions: readonly ExclusionTerms[]): IntervalSet {
  return toSet(exclusions.filter(isProbeFault).map((each) => spanOf(each)));
}
