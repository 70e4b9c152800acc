import type { Objective } from "../design/portion-objective.ts";
import { toNumber } from "../math/exact.ts";
import { distinctNotes, type Note } from "../note.ts";
import type { Held } from "../terms/dated-terms.ts";
import type { Portion } from "../terms/portion.ts";
import { portionTargets, type Target } from "../terms/targets.ts";
import { duration, firstEndingAfter, type Interval, type IntervalSet, intersect } from "../time/intervals.ts";
import { changeNotes } from "./change-notes.ts";

/**
 * The one target for a window: the parts' availabilities weighted by their counted time, in exact arithmetic, with the
 * MTBSO of the first. If a part has no objective there is none. 99% for 10 days and 99.9% for 20 give 99.6%.
 */
export function meanTarget(targets: readonly Held<Target>[], window: Interval, counted: IntervalSet): Target {
  const parts = partsIn(targets, window);
  const first = (parts[0] as Held<Target>).value;
  if (parts.length === 1) return first;
  const lacking = parts.filter((part) => !part.value.objective);
  const notes = distinctNotes((lacking.length > 0 ? lacking : parts).flatMap((part) => part.value.notes));
  if (!first.objective || lacking.length > 0) return { objective: null, notes };

  let [n, d, totalMs] = [0n, 1n, 0n];
  for (const part of parts) {
    const own = (part.value.objective as Objective).exactAvailability;
    const ms = BigInt(duration(intersect(counted, [part])));
    const common = (d / gcd(d, own.d)) * own.d;
    [n, d, totalMs] = [n * (common / d) + ms * own.n * (common / own.d), common, totalMs + ms];
  }
  if (totalMs === 0n) return first;
  d *= totalMs;
  const ratios = { availability: toNumber({ s: 1n, n, d }), unavailability: toNumber({ s: 1n, n: d - n, d }) };
  return {
    objective: { ...ratios, mtbsoHours: first.objective.mtbsoHours, exactAvailability: { n, d }, notes },
    notes,
  };
}

/** A note if the figures to meet change within the window. */
export function objectiveChangeNotes(targets: readonly Held<Target>[], window: Interval): Note[] {
  const parts = partsIn(targets, window);
  const differing = parts.filter((part, i) => !isSameObjective(part.value.objective, parts[i - 1]?.value.objective));
  return changeNotes("objective", differing);
}

/** What an estimate from a portion's samples is judged against, as a report would be, with a note if that changes. */
export function objectiveOfEstimate(portion: Portion, window: Interval, counted: IntervalSet): Target {
  const targets = portionTargets(portion, window);
  return { objective: meanTarget(targets, window, counted).objective, notes: objectiveChangeNotes(targets, window) };
}

/** Those that meet the window. An empty window has the one in force at its start. */
function partsIn(targets: readonly Held<Target>[], window: Interval): Held<Target>[] {
  const first = Math.min(firstEndingAfter(targets, window.start), targets.length - 1);
  return targets.slice(first, Math.max(first, firstEndingAfter(targets, window.end - 1)) + 1);
}

function isSameObjective(a: Objective | null, b: Objective | null | undefined): boolean {
  if (!a || !b) return a === b;
  const [x, y] = [a.exactAvailability, b.exactAvailability];
  return x.n * y.d === y.n * x.d && a.mtbsoHours === b.mtbsoHours;
}

function gcd(a: bigint, b: bigint): bigint {
  let [larger, smaller] = [a, b];
  while (smaller > 0n) [larger, smaller] = [smaller, larger % smaller];
  return larger;
}
