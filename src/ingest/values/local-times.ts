import { dayOf } from "../../core/time/instants.ts";
import { type OffsetSpan, offsetSpans } from "../../core/time/time-zone.ts";
import { DAY_MS } from "../../core/units.ts";

/** Turns a zone's wall-clock times, given as if they were UTC, into instants. */
export class LocalTimes {
  readonly timeZone: string;
  readonly #spansByDay = new Map<number, OffsetSpan[]>();

  constructor(timeZone: string) {
    this.timeZone = timeZone;
  }

  /** None where the clocks skip the time, and two, in order, where they repeat it. */
  instantsOf(wall: number): number[] {
    const day = dayOf(wall);
    let spans = this.#spansByDay.get(day);
    if (!spans) {
      spans = offsetSpans(this.timeZone, { start: (day - 1) * DAY_MS, end: (day + 2) * DAY_MS });
      this.#spansByDay.set(day, spans);
    }
    return spans
      .filter(({ start, end, offsetMs }) => start <= wall - offsetMs && wall - offsetMs < end)
      .map((span) => wall - span.offsetMs);
  }
}
