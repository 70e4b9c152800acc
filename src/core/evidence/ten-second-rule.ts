import { SECONDS_TO_CHANGE } from "../standards/g821.ts";
import { append, type Interval } from "../time/intervals.ts";
import { SECOND_MS } from "../units.ts";
import type { State, Timeline } from "./timeline.ts";

export type TenSecondRule = "RETROACTIVE" | "ON_DETECTION";

/** Seconds in a row that are all severely errored, or of which none is. `errored` counts those with any error. */
export interface Stretch extends Interval {
  severe: boolean;
  errored: number;
}

export interface SecondsTimeline extends Timeline {
  /** Fewer than ten seconds at the very end that go against the state, and may yet change it. */
  unsettled: Interval | null;
}

export const DECIDING_MS = SECONDS_TO_CHANGE * SECOND_MS;

/** Joins stretches into runs of like seconds. A run ends at a second of the other kind, or at a missing one. */
export function likeRuns(stretches: readonly Stretch[]): (Interval & { severe: boolean })[] {
  const runs: { start: number; end: number; severe: boolean }[] = [];
  for (const { start, end, severe } of stretches) {
    const last = runs.at(-1);
    if (last?.end === start && last.severe === severe) last.end = end;
    else runs.push({ start, end, severe });
  }
  return runs;
}

/** Whether the state at `time` follows from these stretches, whatever came before them. */
export function settlesBefore(stretches: readonly Stretch[], time: number): boolean {
  let previousEnd = stretches[0]?.start;
  for (const { start, end } of likeRuns(stretches)) {
    if (start !== previousEnd) return true;
    if (end - start >= DECIDING_MS) return start + DECIDING_MS <= time;
    if (end > time) return false;
    previousEnd = end;
  }
  return true;
}

/** The latest instant from which these stretches give the same state at `time`; `time` if no second reaches it. */
export function decidingFrom(stretches: readonly Stretch[], time: number): number {
  let from = Math.floor(time / SECOND_MS) * SECOND_MS;
  for (const { start, end } of likeRuns(stretches).toReversed()) {
    if (start >= from) continue;
    if (end < from) break;
    if (from - start >= DECIDING_MS) return from - DECIDING_MS;
    from = start;
  }
  return from;
}

/**
 * When the channel was up and down, by G.821 Annex A or the paper's proposal. The state is unknown until ten like
 * seconds are seen (I.355 4.1).
 */
export function applyTenSecondRule(stretches: readonly Stretch[], rule: TenSecondRule): SecondsTimeline {
  const spans: Record<State, Interval[]> = { AVAILABLE: [], UNAVAILABLE: [], UNKNOWN: [] };
  let state: State = "UNKNOWN";
  let unsettled: Interval | null = null;
  let previousEnd = -Infinity;
  for (const { start, end, severe } of likeRuns(stretches)) {
    if (start !== previousEnd) state = "UNKNOWN";
    const shown = severe ? "UNAVAILABLE" : "AVAILABLE";
    const decides = end - start >= DECIDING_MS;
    const change = !decides ? end : rule === "RETROACTIVE" ? start : start + DECIDING_MS;
    append(spans[state], { start, end: change });
    if (decides) state = shown;
    append(spans[state], { start: change, end });
    unsettled = state === shown ? null : { start, end };
    previousEnd = end;
  }
  return { up: spans.AVAILABLE, down: spans.UNAVAILABLE, unsettled };
}
