import { spanOf } from "../../terms/exclusion.ts";
import { formatTime } from "../../time/instants.ts";
import { contains, firstEndingAfter, subtract, toSet, union } from "../../time/intervals.ts";
import type { Happening } from "../event.ts";
import type { News, Sight } from "./sight.ts";

/** A time without evidence that is still going on. It is not told while an exclusion covers it. */
export type ToldSilence = { start: number; isTold: boolean } | null;

/**
 * Whether evidence has resumed or stopped since `before`. It stops when the state is unknown after live samples or
 * seconds gave one. Outage reports and imports are no steady evidence, so they neither stop nor resume.
 */
export function silenceNews(before: ToldSilence, sight: Sight): News<ToldSilence> {
  const { history, window } = sight;
  const present = window.end - 1;
  const isKnown = contains(history.up, present) || contains(history.down, present);
  if (isKnown && !before) return { told: null, happenings: [] };

  const heard = subtract(union(history.up, subtract(history.down, toSet(history.reported))), sight.heldByImports);
  const happenings: Happening[] = [];
  let silence = before;
  const next = silence && heard[firstEndingAfter(heard, silence.start)];
  if (silence && next) {
    const end = Math.max(silence.start, next.start);
    const details = { start: formatTime(silence.start), end: formatTime(end) };
    if (silence.isTold) happenings.push({ type: "EVIDENCE_RESUMED", time: end, details });
    silence = null;
  }

  const lastHeard = heard.at(-1)?.end ?? -Infinity;
  if (!silence && !isKnown && lastHeard > sight.horizon) silence = { start: lastHeard, isTold: false };
  const isExcused = history.exclusions.some((exclusion) => contains([spanOf(exclusion)], present));
  if (silence && !silence.isTold && !isKnown && !isExcused) {
    happenings.push({ type: "EVIDENCE_STOPPED", time: silence.start, details: { start: formatTime(silence.start) } });
    silence = { ...silence, isTold: true };
  }
  return { told: silence, happenings };
}
