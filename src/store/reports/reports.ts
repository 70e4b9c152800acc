import type { Maybe } from "../../core/checks.ts";
import { leanReport } from "../../core/reports/lean-report.ts";
import { buildReport, type Report, type ReportBasis } from "../../core/reports/report.ts";
import { type Held, termsAt, timeZoneOver, valuesOver } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { datedScheduledTime } from "../../core/terms/schedule.ts";
import { isService, portionsUsed, type Service } from "../../core/terms/service.ts";
import { portionTargets, serviceTargets, type Target } from "../../core/terms/targets.ts";
import { type CalendarUnit, calendarPeriods } from "../../core/time/calendar.ts";
import { type Interval, type IntervalSet, instant } from "../../core/time/intervals.ts";
import type { Store } from "../store.ts";
import type { EvidenceReader } from "./histories.ts";
import { loadHistories, portionsBehind } from "./histories.ts";

export interface Calendar {
  window: Interval;
  per: CalendarUnit;
  /** By default the zone of each subject's first schedule in the window, else UTC. */
  timeZone?: Maybe<string>;
}

/** In a longer list, the portions' outages and timelines would not fit in memory together. */
const MOST_KEPT_WHOLE = 50;

export async function loadReports(store: Store, subjects: readonly (Portion | Service)[], window: Interval) {
  if (subjects.length === 0) return [];
  const basisOf = await loadBases(store, subjects, window);
  return subjects.map((subject): Report => {
    const build = (isKept: boolean) => buildReport(basisOf(subject, isKept), window, store.meter);
    return subjects.length <= MOST_KEPT_WHOLE || isService(subject)
      ? build(true)
      : leanReport(build(false), () => build(true));
  });
}

export async function loadCalendarReports(
  store: Store,
  subjects: readonly (Portion | Service)[],
  { window, per, timeZone }: Calendar,
): Promise<Report[][]> {
  const zoneOf = ({ terms }: Pick<ReportBasis, "terms">) => timeZone ?? timeZoneOver(terms, window);
  const zones = new Set(subjects.map(zoneOf));
  const periods = new Map([...zones].map((zone) => [zone, calendarPeriods(window, per, zone, store.now)]));
  const basisOf = await loadBases(store, subjects, window);
  return subjects.map((subject) => {
    const basis = basisOf(subject, true);
    return (periods.get(zoneOf(basis)) ?? []).map((period) => buildReport(basis, period, store.meter));
  });
}

export async function loadReport(store: Store, subject: Portion | Service, window: Interval): Promise<Report> {
  return (await loadReports(store, [subject], window))[0] as Report;
}

/** Each subject's target as it is now. */
export async function loadTargets(store: Store, subjects: readonly (Portion | Service)[]): Promise<Target[]> {
  const now = instant(store.now);
  const derived = subjects.filter((subject) => !termsAt(subject.terms, store.now).objective);
  const portions = await portionsBehind(store, derived, now);
  return subjects.flatMap((subject) => targetsOf(store, subject, portions, now).map((part) => part.value));
}

function targetsOf(
  { meter }: Store,
  subject: Portion | Service,
  portions: ReadonlyMap<string, Portion>,
  window: Interval,
): Held<Target>[] {
  meter.charge("termsPeriod", subject.terms.changes.length);
  if (!isService(subject)) return portionTargets(subject, window);
  return serviceTargets(subject, (key) => portions.get(key) as Portion, window, meter);
}

/** What each subject's reports are made from. */
export async function loadBases(
  store: Store,
  subjects: readonly (Portion | Service)[],
  window: Interval,
  behind?: ReadonlyMap<string, Portion>,
  read?: EvidenceReader,
): Promise<(subject: Portion | Service, isKept: boolean) => ReportBasis> {
  const portions = behind ?? (await portionsBehind(store, subjects, window));
  const suppliers = suppliersOf(subjects, portions, window);
  const historyOf = await loadHistories(store, [...subjects, ...suppliers.values()], portions, window, read);
  const bySchedule = new Map<string, IntervalSet>();
  const supplierBases = new Map<string, ReportBasis>();
  const supplierBasisOf = (key: string) => {
    const portion = suppliers.get(key);
    if (portion && !supplierBases.has(key)) supplierBases.set(key, basisOf(portion, true));
    return supplierBases.get(key);
  };
  function basisOf(subject: Portion | Service, isKept: boolean): ReportBasis {
    const { terms } = subject;
    const schedules = valuesOver(terms, "schedule", window);
    const name = JSON.stringify(schedules);
    const scheduled = bySchedule.get(name) ?? datedScheduledTime(schedules, store.meter);
    bySchedule.set(name, scheduled);
    const history = historyOf(subject, isKept);
    return {
      history,
      terms,
      scheduled,
      targets: targetsOf(store, subject, portions, window),
      now: store.now,
      supplierBasisOf,
    };
  }
  return basisOf;
}

/** The portions of these services that have credits of their own at some time in the window. */
function suppliersOf(
  subjects: readonly (Portion | Service)[],
  portions: ReadonlyMap<string, Portion>,
  window: Interval,
) {
  const keys = subjects.filter(isService).flatMap((service) => portionsUsed(service, window));
  const used = keys.map((key) => [key, portions.get(key) as Portion] as const);
  return new Map(used.filter(([, { terms }]) => valuesOver(terms, "credits", window).some((part) => part.value)));
}
