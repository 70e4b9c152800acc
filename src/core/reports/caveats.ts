import { isComplete, type SettledFault, spanOfFault } from "../evidence/outage-report.ts";
import { STALE_AFTER_MS } from "../evidence/sample-runs.ts";
import { type Note, note } from "../note.ts";
import { formatTime } from "../time/instants.ts";
import { type Interval, type IntervalSet, intersect } from "../time/intervals.ts";
import { DAY_MS } from "../units.ts";

/** A note for every report whose counted time meets the interval. */
export interface Caveat extends Interval {
  note: Note;
}

const PLANNED_OUTAGE_COUNTED = note(
  "PLANNED_OUTAGE_COUNTED",
  "An outage that was reported as planned or external counts as unavailable. Only an exclusion takes time out.",
);
const PARTIAL_FAULT = note(
  "PARTIAL_FAULT",
  "A fault lost only part of the traffic. That counts in exchangeInaccessibility, and not as unavailable time.",
);

export function stillOpen(portion: string, start: number): Caveat {
  const message = `An outage of ${portion} from ${formatTime(start)} is still open. Its end may have been lost.`;
  return { start, end: Infinity, note: note("OUTAGE_STILL_OPEN", message) };
}

/** What a reader must know of one outage report. */
export function faultCaveats(portion: string, fault: SettledFault): Caveat[] {
  const during = (said: Note) => [{ ...spanOfFault(fault), note: said }];
  if (!isComplete(fault)) return fault.lostFraction > 0 ? during(PARTIAL_FAULT) : [];
  return [
    ...(fault.end === null ? [stillOpen(portion, fault.start)] : []),
    ...(fault.endInferred ? during(endInferred(portion, fault)) : []),
    ...(fault.cause === "PLANNED" || fault.cause === "EXTERNAL" ? during(PLANNED_OUTAGE_COUNTED) : []),
  ];
}

function endInferred(portion: string, fault: SettledFault): Note {
  const { start, end } = spanOfFault(fault);
  return note(
    "OUTAGE_END_INFERRED",
    `The end of an outage of ${portion} from ${formatTime(start)} was never sent. It is inferred from the same ` +
      `alert's next start, ${formatTime(end)}, and may have been earlier.`,
  );
}

/** For the part of `unconfirmed` in which a sample that says "available", and holds through `held`, is long past. */
export function staleSampleCaveats(portion: string, held: Interval, unconfirmed: IntervalSet): Caveat[] {
  const said = note(
    "OLD_SAMPLE_HELD",
    `Available time of ${portion} rests on one sample of ${formatTime(held.start)}, which holds until the next. ` +
      `None followed within ${STALE_AFTER_MS / DAY_MS} days. Check that its sender was still running.`,
  );
  const stale = intersect(unconfirmed, [{ start: held.start + STALE_AFTER_MS, end: held.end }]);
  return stale.map((interval) => ({ ...interval, note: said }));
}
