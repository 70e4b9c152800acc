import { FirstFew } from "../../core/math/first-few.ts";
import type { FleetEntry, FleetFigures } from "../../core/reports/fleet.ts";
import { byAvailability, FleetTally, fleetEntryOf } from "../../core/reports/fleet.ts";
import type { Report } from "../../core/reports/report.ts";
import type { Status } from "../../core/reports/status.ts";
import type { Verdict } from "../../core/reports/verdict.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { addressOf } from "../../core/terms/service.ts";
import type { SubjectAddress, SubjectKind } from "../../core/terms/subject.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { PORTIONS_PER_GROUP, summariesOf } from "../../store/reports/fleet.ts";
import { inAffordableGroups, portionsByHash, subjectsByKey } from "../../store/reports/groups.ts";
import { loadReports } from "../../store/reports/reports.ts";
import { loadStatuses } from "../../store/reports/statuses.ts";
import type { Store } from "../../store/store.ts";
import { findPortions } from "../../store/terms/portions.ts";
import { findServices, listServices } from "../../store/terms/services.ts";
import type { SubjectFilter } from "../../store/terms/subjects.ts";

/** What decides a row's place. */
interface Rank extends FleetEntry, SubjectAddress {
  spentPercent: number;
}

export interface FleetRow {
  subject: Portion | Service;
  report: Report;
  status: Status;
}

export interface FleetView {
  rows: FleetRow[];
  page: number;
  pages: number;
  /** Of portions and services together. */
  verdicts: [Verdict, number][];
  portions: FleetFigures;
}

const ROWS_PER_PAGE = 50;
const SERVICES_PER_READ = 500;
const WORST_FIRST: Verdict[] = ["MISSED", "INCONCLUSIVE", "MET", "NO_OBJECTIVE"];

const worstFirst = (a: Rank, b: Rank) =>
  WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict) ||
  b.spentPercent - a.spentPercent ||
  byAvailability(a, b);

function rankOf(subject: Portion | Service, report: Report): Rank {
  return {
    ...fleetEntryOf(subject.key, report),
    ...addressOf(subject),
    spentPercent: report.errorBudget?.spentPercent ?? 0,
  };
}

/** Worst first needs every report. Only the ranks up to the page are kept, and its own reports are made again. */
export async function loadFleetView(
  store: Store,
  filter: SubjectFilter,
  window: Interval,
  wantedPage: number,
): Promise<FleetView> {
  const tallies = { portion: new FleetTally(), service: new FleetTally() };
  const first = new FirstFew(wantedPage * ROWS_PER_PAGE, worstFirst);
  const lists = [
    subjectsByKey(store, filter, SERVICES_PER_READ, [listServices]),
    portionsByHash(store, filter, PORTIONS_PER_GROUP),
  ];
  for (const groups of lists) {
    for await (const ranks of summariesOf(store, groups, window, rankOf)) {
      for (const rank of ranks) {
        tallies[rank.kind].add(rank);
        first.add(rank);
      }
    }
  }
  const [portions, services] = [tallies.portion.figures, tallies.service.figures];
  const pages = Math.max(1, Math.ceil((portions.count + services.count) / ROWS_PER_PAGE));
  const page = Math.min(wantedPage, pages);
  return {
    rows: await loadRows(store, first.items.slice((page - 1) * ROWS_PER_PAGE, page * ROWS_PER_PAGE), window),
    page,
    pages,
    verdicts: WORST_FIRST.map((verdict) => [verdict, portions.verdicts[verdict] + services.verdicts[verdict]]),
    portions,
  };
}

async function loadRows(store: Store, shown: readonly SubjectAddress[], window: Interval): Promise<FleetRow[]> {
  const keysOf = (kind: SubjectKind) => shown.filter((each) => each.kind === kind).map(({ key }) => key);
  const found = {
    portion: await findPortions(store, keysOf("portion")),
    service: await findServices(store, keysOf("service")),
  };
  const subjects = shown.flatMap(({ kind, key }): Portion | Service | never[] => found[kind].get(key) ?? []);
  const groups = inAffordableGroups(store, [subjects], async (own, some) => {
    const [reports, statuses] = [await loadReports(own, some, window), await loadStatuses(own, some)];
    return some.map((subject, index) => ({
      subject,
      report: reports[index] as Report,
      status: statuses[index] as Status,
    }));
  });
  return (await Array.fromAsync(groups)).flat();
}
