import { exact } from "../math/exact.ts";
import { dayOf } from "../time/instants.ts";
import type { IntervalSet } from "../time/intervals.ts";
import { intersect } from "../time/intervals.ts";
import type { OffsetSpan } from "../time/time-zone.ts";
import { offsetSpans } from "../time/time-zone.ts";
import { DAY_MS, HOUR_MS, ratioOrNull, SECOND_MS } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { Report } from "./report.ts";
import type { Verdict } from "./verdict.ts";
import { availabilityVerdict } from "./verdict.ts";
/** What was achieved in one hour of the local day, on all the days of a window together. */
export interface HourOfDay {
  hour: number;
  availableSeconds: number;
  unavailableSeconds: number;
  unknownSeconds: number;
  availabilityPercent: number | null;
  verdict: Verdict;
}

const HOURS = 24;

/** A report's counted time by the hour that the zone's clocks show. X.137 1.8 asks for the objective in each. */
export function hoursOfDay({ buckets, objective }: Report, timeZone: string, meter: WorkMeter): HourOfDay[] {
  const spans = offsetSpans(timeZone, buckets.window);
  meter.charge("termsPeriod", spans.length);
  const [up, down, counted] = [buckets.up, buckets.down, buckets.counted].map((set) => {
    meter.charge("interval", 2 * set.length);
    return durationByHour(set, spans);
  });
  const target = objective && { exactAvailability: exact(objective.availabilityPercent).div(100) };
  return Array.from({ length: HOURS }, (_, hour) => {
    const [upMs = 0, downMs = 0, countedMs = 0] = [up?.[hour], down?.[hour], counted?.[hour]];
    const unknownMs = countedMs - upMs - downMs;
    return {
      hour,
      availableSeconds: upMs / SECOND_MS,
      unavailableSeconds: downMs / SECOND_MS,
      unknownSeconds: unknownMs / SECOND_MS,
      availabilityPercent: ratioOrNull(100 * upMs, upMs + downMs),
      verdict: availabilityVerdict(upMs, downMs, unknownMs, target),
    };
  });
}

function durationByHour(set: IntervalSet, spans: readonly OffsetSpan[]): number[] {
  const totals = new Array<number>(HOURS).fill(0);
  let wholeDays = 0;
  for (const span of spans) {
    for (const { start, end } of intersect(set, [span])) {
      const days = Math.floor((end - start) / DAY_MS);
      wholeDays += days;
      // What is left after the whole days, on a clock that starts at the interval's midnight.
      let time = start + span.offsetMs - dayOf(start + span.offsetMs) * DAY_MS;
      const last = time + end - start - days * DAY_MS;
      for (let hour = Math.floor(time / HOUR_MS); time < last; hour++) {
        const next = Math.min((hour + 1) * HOUR_MS, last);
        totals[hour % HOURS] = (totals[hour % HOURS] as number) + next - time;
        time = next;
      }
    }
  }
  return totals.map((ms) => ms + wholeDays * HOUR_MS);
}
