import { datedServiceHistory } from "../../core/reports/dated-service-history.ts";
import type { History } from "../../core/reports/history.ts";
import type { Evidence } from "../../core/reports/portion-history.ts";
import { portionHistory } from "../../core/reports/portion-history.ts";
import { cutsShortOutage, longestMinimumMs, withoutShortOutages } from "../../core/reports/short-outages.ts";
import { valuesOver } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { isService, portionsUsed, type Service } from "../../core/terms/service.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { ALL_TIME } from "../../core/time/intervals.ts";
import { elapsedPart } from "../../core/time/window.ts";
import { loadEvidence } from "../evidence/evidence.ts";
import type { Store } from "../store.ts";
import { loadExclusions } from "../terms/exclusions.ts";
import { deletedMeanwhile, findPortions } from "../terms/portions.ts";

/** The portions among the subjects, and those that the services among them use in the window. */
export async function portionsBehind(store: Store, subjects: readonly (Portion | Service)[], window: Interval) {
  const used = new Set(subjects.filter(isService).flatMap((service) => portionsUsed(service, window)));
  const portions: Map<string, Portion> = await findPortions(store, [...used]);
  const gone = [...used].find((key) => !portions.has(key));
  if (gone) throw deletedMeanwhile(gone);
  for (const subject of subjects) {
    if (!isService(subject)) portions.set(subject.key, subject);
  }
  return portions;
}

/** A subject's history. A portion's is made anew at each call, unless the caller says that it keeps it. */
export type HistoryOf = (subject: Portion | Service, isKept: boolean) => History;

/** Gives the evidence that histories are made from. */
export type EvidenceReader = (
  store: Store,
  portions: ReadonlyMap<string, Portion>,
  window: Interval,
) => Promise<(key: string, isKept: boolean) => Evidence>;

/**
 * Each subject's history up to now under its minimum length of an outage, and its exclusions for the whole period.
 * The few subjects with a short outage at an edge of the period are read again, with enough time around it.
 */
export async function loadHistories(
  store: Store,
  subjects: readonly (Portion | Service)[],
  portions: ReadonlyMap<string, Portion>,
  period: Interval,
  read: EvidenceReader = loadEvidence,
): Promise<HistoryOf> {
  const measuredOf = await loadMeasuredHistories(store, subjects, portions, period, read);
  const minimumOf = ({ terms }: Portion | Service) => longestMinimumMs(terms, period);
  const strict = new Set(subjects.filter((subject) => minimumOf(subject) > 0));
  if (strict.size === 0) return measuredOf;

  const cut = [...strict].filter((each) =>
    cutsShortOutage(measuredOf(each, false), period, minimumOf(each), store.now),
  );
  const margin = cut.reduce((longest, subject) => Math.max(longest, minimumOf(subject)), 0);
  const wider = { start: period.start - margin, end: period.end + margin };
  const widerOf =
    cut.length > 0
      ? await loadMeasuredHistories(store, cut, await portionsBehind(store, cut, wider), wider, read)
      : measuredOf;
  const widened = new Set(cut);
  return (subject, isKept) => {
    const measured = (widened.has(subject) ? widerOf : measuredOf)(subject, isKept);
    if (!strict.has(subject)) return measured;
    store.meter.charge("interval", measured.down.length);
    return withoutShortOutages(measured, valuesOver(subject.terms, "minOutageSeconds", ALL_TIME), store.now);
  };
}

/** The same with every outage, however short. */
async function loadMeasuredHistories(
  store: Store,
  subjects: readonly (Portion | Service)[],
  portions: ReadonlyMap<string, Portion>,
  period: Interval,
  read: EvidenceReader,
): Promise<HistoryOf> {
  const window = elapsedPart(period, store.now);
  const services = subjects.filter(isService).map((service) => service.key);
  const load = () =>
    Promise.all([
      read(store, portions, window),
      loadExclusions(store, "portion", [...portions.keys()], period),
      services.length > 0 ? loadExclusions(store, "service", services, period) : null,
    ]);
  // For one portion, round trips are most of a report's time.
  const [evidenceOf, portionExclusions, serviceExclusions] = await (portions.size === 1
    ? store.db.together(load)
    : load());
  const kept = new Map<string, History>();
  const ofPortion = (key: string, isKept = true) => {
    const history =
      kept.get(key) ??
      portionHistory(portions.get(key) as Portion, evidenceOf(key, isKept), portionExclusions.get(key) ?? [], window);
    if (isKept) kept.set(key, history);
    return history;
  };
  return (subject, isKept) => {
    if (!isService(subject)) return ofPortion(subject.key, isKept);
    const structures = valuesOver(subject.terms, "structure", period);
    return datedServiceHistory(
      structures,
      (key) => ofPortion(key),
      serviceExclusions?.get(subject.key) ?? [],
      store.meter,
    );
  };
}
