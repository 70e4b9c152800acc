import type { State } from "../../core/evidence/timeline.ts";
import type { ProgramChange } from "./nagios-lines.ts";

export type NagiosEvent = { time: number } & (
  | { kind: "listing" | "alert"; portion: string; state: State; soft: boolean }
  | { kind: ProgramChange; lineBefore: number }
);

/** A long listing runs over several seconds, but never rests for this long. */
const LISTING_PAUSE_MS = 5000;

export interface StateChange {
  time: number;
  state: State;
}

/**
 * Gives each portion's hard states to `emit`, one for each second that has any. The last in a second stands: of two
 * samples the store would keep the down, which would then hold past its recovery.
 */
export function replayNagios(events: NagiosEvent[], emit: (portion: string, change: StateChange) => void) {
  const latest = new Map<string, StateChange>();
  const known = new Set<string>();
  const set = (portion: string, time: number, state: State) => {
    const before = latest.get(portion);
    if (before && before.time < time) emit(portion, before);
    latest.set(portion, { time, state });
    if (state === "UNKNOWN") known.delete(portion);
    else known.add(portion);
  };
  let [stops, timeBefore, reloading] = [0, 0, false];
  const stop = (time: number) => {
    if (known.size > 0) stops++;
    for (const portion of known) set(portion, time, "UNKNOWN");
  };
  /** Those that the listing under way has not named. If it ends so, they are no longer monitored. */
  let listing: { time: number; last: number; missing: Set<string> } | undefined;
  const endListing = () => {
    for (const portion of listing?.missing ?? []) set(portion, listing?.time ?? 0, "UNKNOWN");
    listing = undefined;
  };

  // Rotated files are often joined in the order of their names, which begin with the month.
  for (const event of events.sort((a, b) => a.time - b.time)) {
    const { time } = event;
    if (listing && (!("portion" in event) || time - listing.last > LISTING_PAUSE_MS)) endListing();
    if ("portion" in event) {
      const { kind, portion, state, soft } = event;
      if (kind === "listing") listing = { ...(listing ?? { time, missing: new Set(known) }), last: time };
      listing?.missing.delete(portion);
      // A soft problem leaves the hard state as it was, and only follows a good one.
      const hard = known.has(portion) ? latest.get(portion)?.state : undefined;
      if (!soft || kind === "listing") set(portion, time, soft ? (hard ?? "AVAILABLE") : state);
    } else {
      if (event.kind === "stop") stop(time);
      // A start with no stop before it follows a crash, at some time after the last line.
      if (event.kind === "start" && !reloading) stop(Math.min(time, Math.max(timeBefore, event.lineBefore)));
      reloading = event.kind === "reload";
    }
    timeBefore = time;
  }
  endListing();
  for (const [portion, change] of latest) emit(portion, change);
  return { stops, leftDown: [...known].filter((portion) => latest.get(portion)?.state === "UNAVAILABLE") };
}
