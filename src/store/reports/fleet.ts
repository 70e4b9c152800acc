import { LIMITS } from "../../core/limits.ts";
import { FirstFew } from "../../core/math/first-few.ts";
import type { FleetFigures } from "../../core/reports/fleet.ts";
import { byAvailability, FleetTally, fleetEntryOf } from "../../core/reports/fleet.ts";
import type { Report } from "../../core/reports/report.ts";
import { buildReport } from "../../core/reports/report.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import type { Interval } from "../../core/time/intervals.ts";
import type { Store } from "../store.ts";
import type { SubjectFilter } from "../terms/subjects.ts";
import { inAffordableGroups, portionsByHash } from "./groups.ts";
import { loadBases } from "./reports.ts";

export interface Fleet extends FleetFigures {
  window: Interval;
  /** Of the least available portions, as many as a page may hold. */
  worstKeys: string[];
}

/** The figures over all the portions that match. Those archived before the window began do not count. */
export async function loadFleet(store: Store, filter: SubjectFilter, window: Interval): Promise<Fleet> {
  const tally = new FleetTally();
  const worst = new FirstFew(LIMITS.pageSize, byAvailability);
  const groups = portionsByHash(store, { ...filter, archivedSince: window.start });
  for await (const entries of summariesOf(store, groups, window, ({ key }, report) => fleetEntryOf(key, report))) {
    for (const each of entries) {
      tally.add(each);
      if (each.availabilityPercent !== null) worst.add(each);
    }
  }
  return { ...tally.figures, window, worstKeys: worst.items.map(({ key }) => key) };
}

/** What `summarise` keeps of each subject's report, a group at a time. */
export function summariesOf<Summary>(
  store: Store,
  groups: AsyncIterable<readonly (Portion | Service)[]>,
  window: Interval,
  summarise: (subject: Portion | Service, report: Report) => Summary,
): AsyncGenerator<Summary[]> {
  return inAffordableGroups(store, groups, async (own, subjects) => {
    const basisOf = await loadBases(own, subjects, window);
    return subjects.map((subject) => summarise(subject, buildReport(basisOf(subject, false), window, own.meter)));
  });
}
