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

/** Each subject's history up to now, and its exclusions for the whole period. */
export async function loadHistories(
  store: Store,
  subjects: readonly (Portion | Service)[],
  portions: ReadonlyMap<string, Portion>,
  period: Interval,
): Promise<History[]> {
  const window = elapsedPart(period, store.now);
  const services = subjects.filter(isService).map((service) => service.key);
  const [evidenceOf, portionExclusions, serviceExclusions] = await Promise.all([
    loadEvidence(store, portions, window),
    loadExclusions(store, "portion", [...portions.keys()], period),
    services.length > 0 ? loadExclusions(store, "service", services, period) : null,
  ]);
  const histories = new Map<string, History>();
  for (const [key, portion] of portions) {
    histories.set(key, portionHistory(portion, evidenceOf(key), portionExclusions.get(key) ?? [], window));
  }
  const historyOf = (key: string) => histories.get(key) as History;
  return subjects.map((subject) =>
    isService(subject)
      ? datedServiceHistory(
          valuesOver(subject.terms, "structure", period),
          historyOf,
          serviceExclusions?.get(subject.key) ?? [],
          store.meter,
        )
      : historyOf(subject.key),
  );
}
