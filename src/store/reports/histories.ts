import { datedServiceHistory } from "../../core/reports/dated-service-history.ts";
import type { History } from "../../core/reports/history.ts";
import { portionHistory } from "../../core/reports/portion-history.ts";
import { valuesOver } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { isService, portionsUsed, type Service } from "../../core/terms/service.ts";
import type { Interval } from "../../core/time/intervals.ts";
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

/** Each subject's history up to now, and its exclusions for the whole period. */
export async function loadHistories(
  store: Store,
  subjects: readonly (Portion | Service)[],
  portions: ReadonlyMap<string, Portion>,
  period: Interval,
): Promise<HistoryOf> {
  const window = elapsedPart(period, store.now);
  const services = subjects.filter(isService).map((service) => service.key);
  const load = () =>
    Promise.all([
      loadEvidence(store, portions, window),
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
