import type { Actor } from "../access/access.ts";
import { checkText, type Maybe } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { badInput } from "../refusal.ts";
import { LAST_TIME } from "../time/instants.ts";
import { type Interval, type IntervalSet, toSet } from "../time/intervals.ts";
import { checkOrder } from "../time/window.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { Repeat, RepeatInput } from "./repeat.ts";
import { occurrencesIn, readRepeat } from "./repeat.ts";

export type ExclusionReason = "PLANNED_MAINTENANCE" | "OUTSIDE_CAUSE" | "PROBE_FAULT";

export interface ExclusionTerms {
  from: number;
  to: number | null;
  reason: ExclusionReason;
  comment: string | null;
  /** If it is set, `from` and `to` are those of one occurrence: as stored, the first. */
  repeat: Repeat | null;
}

export interface ExclusionInput {
  from: number;
  to?: Maybe<number>;
  reason: ExclusionReason;
  comment?: Maybe<string>;
  repeat?: Maybe<RepeatInput>;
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

/** An exclusion as one report used it. One that repeats is used once for each occurrence. */
export interface AppliedExclusion extends Exclusion {
  /** In a service's report, the portion whose probe was at fault. Null for the subject's own. */
  portionKey: string | null;
}

/** The checked terms. */
export function readExclusionTerms(input: ExclusionInput, meter: WorkMeter): ExclusionTerms {
  const { from, to = null, reason, comment, repeat } = input;
  if (to !== null) checkOrder(from, to);
  else if (repeat) throw badInput("to", "an exclusion that repeats needs the end of its first occurrence.");
  return {
    from,
    to,
    reason,
    comment: comment ? checkText("comment", comment, LIMITS.commentCharacters) : null,
    repeat: repeat ? readRepeat(repeat, spanOf(input), meter) : null,
  };
}

/** A time by which all of the exclusion has ended. */
export function lastEndOf({ from, to, repeat }: ExclusionTerms): number {
  if (to === null || repeat?.latestStart === null) return LAST_TIME;
  return repeat ? repeat.latestStart + to - from : to;
}

/** A function that gives an exclusion once for each of its occurrences in the window. Like ones are worked out once. */
export function occurrenceFinder(window: Interval, meter: WorkMeter): (exclusion: Exclusion) => Exclusion[] {
  const known = new Map<string, Interval[]>();
  return (exclusion) => {
    const { from, to, repeat } = exclusion;
    if (!repeat) return [exclusion];
    const name = JSON.stringify([from, to, repeat]);
    const occurrences = known.get(name) ?? occurrencesIn(repeat, spanOf(exclusion), window, meter);
    known.set(name, occurrences);
    meter.charge("row", occurrences.length);
    return occurrences.map(({ start, end }) => ({ ...exclusion, from: start, to: end }));
  };
}

export function isProbeFault(exclusion: ExclusionTerms): boolean {
  return exclusion.reason === "PROBE_FAULT";
}

/** The exclusion's interval. One without an end lasts to `openUntil`. */
export function spanOf({ from, to }: ExclusionInput, openUntil = Infinity): Interval {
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
