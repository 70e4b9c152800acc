import type { Report } from "../../../core/reports/report.ts";
import { buildReport } from "../../../core/reports/report.ts";
import type { Portion } from "../../../core/terms/portion.ts";
import { newPortion } from "../../../core/terms/portion.ts";
import type { CalendarUnit } from "../../../core/time/calendar.ts";
import { calendarPeriods, periodAround } from "../../../core/time/calendar.ts";
import { meets } from "../../../core/time/intervals.ts";
import { readWindow } from "../../../core/time/window.ts";
import type { Store } from "../../store.ts";
import { findPortions } from "../../terms/portions.ts";
import { loadBases } from "../reports.ts";
import { allOutageReports, withUnstored } from "./overlay.ts";
import type { UnstoredEvidence } from "./unstored-evidence.ts";

/** One portion's report on one period, without and with some evidence. */
export interface Forecast {
  portion: Portion;
  /** Null if the evidence would create the portion. */
  before: Report | null;
  after: Report;
}

const MOST_MONTHS = 12;

/**
 * What storing the evidence would do in each month that it touches, or in each year if those are many, and in any other
 * whose time it changes: by a hold, an open outage or a report that it replaces. It stores nothing.
 */
export async function forecast(store: Store, { kept, span }: UnstoredEvidence, timeZone: string) {
  const { now } = store;
  const touched = { start: Math.min(span.start, now - 1), end: Math.min(span.end, now) };
  const windowOf = (unit: CalendarUnit, first: number, last: number) =>
    readWindow({ from: periodAround(first, unit, timeZone).start, to: periodAround(last, unit, timeZone).end });
  const months = calendarPeriods(windowOf("MONTH", touched.start, touched.end - 1), "MONTH", timeZone, now);
  const unit: CalendarUnit = months.length > MOST_MONTHS ? "YEAR" : "MONTH";
  // An outage that grows past the minimum counts in the period before, too.
  const first = Math.min(touched.start, await firstReplaced(store, kept));
  const window = windowOf(unit, Math.max(0, periodAround(first, unit, timeZone).start - 1), now - 1);
  const periods = calendarPeriods(window, unit, timeZone, now);
  const stored = await findPortions(store, [...kept.keys()]);
  const portions = [...kept].map(
    ([key, { whenSilent }]): Portion => stored.get(key) ?? { ...newPortion(key, store.now), whenSilent },
  );
  const beforeOf = stored.size > 0 ? await loadBases(store, [...stored.values()], window) : null;
  const afterOf = await loadBases(store, portions, window, undefined, withUnstored(kept));
  const forecasts = portions.flatMap((portion): Forecast[] => {
    const [before, after] = [
      beforeOf && stored.has(portion.key) ? beforeOf(portion, true) : null,
      afterOf(portion, true),
    ];
    return periods.flatMap((period) => {
      const [was, will] = [before && buildReport(before, period, store.meter), buildReport(after, period, store.meter)];
      return meets([touched], period) || differs(was, will) ? { portion, before: was, after: will } : [];
    });
  });
  return { unit, forecasts };
}

/** For a new portion, only downtime is worth a row. */
function differs(before: Report | null, after: Report): boolean {
  if (!before) return after.unavailableSeconds > 0;
  return before.availableSeconds !== after.availableSeconds || before.unavailableSeconds !== after.unavailableSeconds;
}

/** The earliest start of the stored outage reports whose ids are sent again. */
async function firstReplaced(store: Store, kept: UnstoredEvidence["kept"]): Promise<number> {
  let first = Infinity;
  for (const [key, { outages }] of kept) {
    const ids = new Set(outages.map(({ id }) => id));
    const stored = ids.size > 0 ? await allOutageReports(store, key) : [];
    first = Math.min(first, stored.find(({ id }) => ids.has(id))?.start ?? Infinity);
  }
  return first;
}
