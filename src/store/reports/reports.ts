import type { Maybe } from "../../core/checks.ts";
import type { History } from "../../core/reports/history.ts";
import { buildReport, type Report, type ReportBasis } from "../../core/reports/report.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { scheduledTime } from "../../core/terms/schedule.ts";
import { isService, ownTarget, type Service, serviceTarget, type Target } from "../../core/terms/service.ts";
import { type CalendarUnit, calendarPeriods } from "../../core/time/calendar.ts";
import type { Interval, IntervalSet } from "../../core/time/intervals.ts";
import type { Store } from "../store.ts";
import { loadHistories, portionsBehind } from "./histories.ts";

export interface Calendar {
  window: Interval;
  per: CalendarUnit;
  /** By default the zone of each subject's schedule, else UTC. */
  timeZone?: Maybe<string>;
}

export async function loadReports(store: Store, subjects: readonly (Portion | Service)[], window: Interval) {
  return (await loadBases(store, subjects, window)).map((basis) => buildReport(basis, window, store.meter));
}

export async function loadCalendarReports(
  store: Store,
  subjects: readonly (Portion | Service)[],
  { window, per, timeZone }: Calendar,
): Promise<Report[][]> {
  const zoneOf = ({ schedule }: Pick<ReportBasis, "schedule">) => timeZone ?? schedule?.timeZone ?? "UTC";
  const zones = new Set(subjects.map(zoneOf));
  const periods = new Map([...zones].map((zone) => [zone, calendarPeriods(window, per, zone, store.now)]));
  return (await loadBases(store, subjects, window)).map((basis) =>
    (periods.get(zoneOf(basis)) ?? []).map((period) => buildReport(basis, period, store.meter)),
  );
}

export async function loadReport(store: Store, subject: Portion | Service, window: Interval): Promise<Report> {
  return (await loadReports(store, [subject], window))[0] as Report;
}

export async function loadTargets(store: Store, subjects: readonly (Portion | Service)[]): Promise<Target[]> {
  const derived = subjects.filter((subject) => !subject.objective);
  const portions = await portionsBehind(store, derived);
  return subjects.map((subject) => targetOf(store, subject, portions));
}

function targetOf({ meter }: Store, subject: Portion | Service, portions: ReadonlyMap<string, Portion>): Target {
  return isService(subject) ? serviceTarget(subject, (key) => portions.get(key) as Portion, meter) : ownTarget(subject);
}

async function loadBases(
  store: Store,
  subjects: readonly (Portion | Service)[],
  window: Interval,
): Promise<ReportBasis[]> {
  if (subjects.length === 0) return [];
  const portions = await portionsBehind(store, subjects);
  const histories = await loadHistories(store, subjects, portions, window);
  const bySchedule = new Map<string, IntervalSet>();
  return subjects.map((subject, index) => {
    const { schedule } = subject;
    const name = JSON.stringify(schedule);
    const scheduled = bySchedule.get(name) ?? scheduledTime(schedule, window, store.meter);
    bySchedule.set(name, scheduled);
    const history = histories[index] as History;
    return { history, schedule, scheduled, target: targetOf(store, subject, portions), now: store.now };
  });
}
