import { excludedTime } from "../../terms/exclusion.ts";
import { formatTime } from "../../time/instants.ts";
import type { Interval, IntervalSet } from "../../time/intervals.ts";
import { contains, firstEndingAfter, meets, subtract, toSet, union } from "../../time/intervals.ts";
import type { Happening } from "../event.ts";
import type { News, Sight } from "./sight.ts";

export interface ToldOutages {
  /** The one that was going on. Nothing is said of one that an import brought. */
  open: { start: number; isImported: boolean } | null;
  past: IntervalSet;
  /** Those that ended by this time are forgotten, and are no news. */
  forgottenUntil: number;
}

export const NO_OUTAGES_TOLD: ToldOutages = { open: null, past: [], forgottenUntil: 0 };

/** So many are remembered. One look takes no more new ones, and leaves the rest to the next. */
const MOST_OUTAGES = 100;

/**
 * The outages that started or ended since `before` was told; null if it takes a longer history to say when.
 * An outage is an unbroken unavailable stretch, from its first to its last instant that is not excluded.
 */
export function outageNews(before: ToldOutages, sight: Sight): News<ToldOutages> | null {
  const { history, window } = sight;
  const excluded = excludedTime(history.exclusions, Infinity);
  const horizon = Math.max(sight.horizon, before.forgottenUntil);
  const happenings: Happening[] = [];
  const ended: Interval[] = [];
  let { open } = before;

  const own = open && stretchAt(history.down, Math.max(open.start, window.start));
  if (open && (!own || own.end < window.end)) {
    const end = own && subtract([own], excluded).at(-1)?.end;
    if (!end && open.start < window.start) return null;
    if (!open.isImported) happenings.push(outageEnded(open.start, own && end ? { end, after: own.end } : null, sight));
    if (own) ended.push(own);
    open = null;
  }

  for (const stretch of history.down) {
    const isGoingOn = stretch.end >= window.end;
    if (stretch === own || stretch.end <= horizon || (!isGoingOn && meets(before.past, stretch))) continue;
    if (ended.length === MOST_OUTAGES) break;
    const counted = subtract([stretch], excluded);
    const [start, end] = [counted[0]?.start, counted.at(-1)?.end];
    if (start === undefined || end === undefined) continue;
    const mayBeTooShort = isGoingOn && stretch.end - stretch.start <= sight.minOutageMs;
    if ((mayBeTooShort ? stretch.start : start) <= window.start) return null;
    if (mayBeTooShort) continue;

    const isImported = contains(sight.imported, stretch.start);
    if (isGoingOn) open = { start, isImported };
    else ended.push(stretch);
    if (isImported) continue;
    happenings.push({ type: "OUTAGE_STARTED", time: start, details: { start: formatTime(start) } });
    if (!isGoingOn) happenings.push(outageEnded(start, { end, after: stretch.end }, sight));
  }

  if (open === before.open && ended.length === 0) return { told: before, happenings };
  const past = union(before.past, toSet(ended)).filter(({ end }) => end > horizon);
  const forgottenUntil = past.at(-MOST_OUTAGES - 1)?.end ?? horizon;
  return { told: { open, past: past.slice(-MOST_OUTAGES), forgottenUntil }, happenings };
}

function stretchAt(down: IntervalSet, time: number): Interval | null {
  const stretch = down[firstEndingAfter(down, time)];
  return stretch && stretch.start <= time ? stretch : null;
}

/** An outage that no longer counts has no end. `after` is the first instant that is not unavailable. */
function outageEnded(start: number, ending: { end: number; after: number } | null, sight: Sight): Happening {
  const stateAfter = ending && (contains(sight.history.up, ending.after) ? "AVAILABLE" : "UNKNOWN");
  const details = { start: formatTime(start), end: ending && formatTime(ending.end), stateAfter };
  return { type: "OUTAGE_ENDED", time: ending?.end ?? sight.window.end - 1, details };
}
