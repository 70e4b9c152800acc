import type { Report } from "../../../core/reports/report.ts";
import { buildReport } from "../../../core/reports/report.ts";
import type { Portion } from "../../../core/terms/portion.ts";
import { newPortion } from "../../../core/terms/portion.ts";
import type { CalendarUnit } from "../../../core/time/calendar.ts";
import { calendarPeriods, periodAround } from "../../../core/time/calendar.ts";
import { readWindow } from "../../../core/time/window.ts";
import type { Store } from "../../store.ts";
import { findPortions } from "../../terms/portions.ts";
import { loadBases } from "../reports.ts";
import { withUnstored } from "./overlay.ts";
import type { UnstoredEvidence } from "./unstored-evidence.ts";
/** One portion's report on one period, without and with some evidence. */
export interface Forecast {
  portion: Portion;
  /** Null if the evidence would create the portion. */
  before: Report | null;
  after: Report;
}

const MOST_MONTHS = 12;

/** What storing the evidence would do in each month that it touches, or in each year if those are many. It stores nothing. */
export async function forecast(store: Store, { kept, span }: UnstoredEvidence, timeZone: string) {
  const [first, last] = [span.start, span.end - 1].map((time) => Math.min(time, store.now - 1)) as [number, number];
  const periodsBy = (unit: CalendarUnit) => {
    const window = readWindow({
      from: periodAround(first, unit, timeZone).start,
      to: periodAround(last, unit, timeZone).end,
    });
    return { unit, window, periods: calendarPeriods(window, unit, timeZone, store.now) };
  };
  const months = periodsBy("MONTH");
  const { unit, window, periods } = months.periods.length > MOST_MONTHS ? periodsBy("YEAR") : months;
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
    return periods.map((period) => ({
      portion,
      before: before && buildReport(before, period, store.meter),
      after: buildReport(after, period, store.meter),
    }));
  });
  return { unit, forecasts };
}
