import { FirstFew } from "../../core/math/first-few.ts";
import type { FleetEntry, FleetFigures } from "../../core/reports/fleet.ts";
import { byAvailability, FleetTally, fleetEntryOf } from "../../core/reports/fleet.ts";
import type { Report } from "../../core/reports/report.ts";
import type { Status } from "../../core/reports/status.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { addressOf } from "../../core/terms/service.ts";
import type { SubjectAddress, SubjectKind } from "../../core/terms/subject.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { sum } from "../../core/units.ts";
import { summariesOf } from "../../store/reports/fleet.ts";
import { inAffordableGroups, portionsByHash, subjectsByKey } from "../../store/reports/groups.ts";
import { loadReports } from "../../store/reports/reports.ts";
import { loadStatuses } from "../../store/reports/statuses.ts";
import type { Store } from "../../store/store.ts";
import { findPortions } from "../../store/terms/portions.ts";
import { findServices, listServices } from "../../store/terms/services.ts";
import type { SubjectFilter } from "../../store/terms/subjects.ts";
import { writeLabel } from "../terms/labels.ts";
import type { Standing } from "./standing.ts";
import { standingOf } from "./standing.ts";

/** What decides a row's place. */
interface Rank extends FleetEntry, SubjectAddress {
  standing: Standing;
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
  standings: [Standing, number][];
  portions: FleetFigures;
}

const ROWS_PER_PAGE = 50;
const SERVICES_PER_READ = 500;
const WORST_FIRST: Standing[] = ["MISSED", "BEHIND", "INCONCLUSIVE", "MET", "NO_OBJECTIVE"];

const worstFirst = (a: Rank, b: Rank) =>
  WORST_FIRST.indexOf(a.standing) - WORST_FIRST.indexOf(b.standing) ||
  b.spentPercent - a.spentPercent ||
  byAvailability(a, b);

function rankOf(subject: Portion | Service, report: Report): Rank {
  return {
    ...fleetEntryOf(subject.key, report),
    ...addressOf(subject),
    standing: standingOf(report),
    spentPercent: report.errorBudget?.spentPercent ?? 0,
  };
}

/** Worst first needs every report. Only the ranks up to the page are kept, and its own reports are made again. */
export async function loadFleetView(
  store: Store,
  filter: SubjectFilter & { search: string },
  window: Interval,
  wantedPage: number,
): Promise<FleetView> {
  const tally = new FleetTally();
  const counts = new Map(WORST_FIRST.map((standing) => [standing, 0]));
  const first = new FirstFew(wantedPage * ROWS_PER_PAGE, worstFirst);
  const lists = [subjectsByKey(store, filter, SERVICES_PER_READ, listServices), portionsByHash(store, filter)];
  for (const groups of lists) {
    for await (const ranks of summariesOf(store, matching(groups, filter.search), window, rankOf)) {
      for (const rank of ranks) {
        if (rank.kind === "portion") tally.add(rank);
        counts.set(rank.standing, (counts.get(rank.standing) ?? 0) + 1);
        first.add(rank);
      }
    }
  }
  const pages = Math.max(1, Math.ceil(sum([...counts.values()]) / ROWS_PER_PAGE));
  const page = Math.min(wantedPage, pages);
  return {
    rows: await loadRows(store, first.items.slice((page - 1) * ROWS_PER_PAGE, page * ROWS_PER_PAGE), window),
    page,
    pages,
    standings: [...counts],
    portions: tally.figures,
  };
}

/** Those that have every word of the search in their key, name or labels, in any case. SQLite folds only ASCII. */
async function* matching(groups: AsyncIterable<readonly (Portion | Service)[]>, search: string) {
  const fold = (text: string) => text.normalize("NFC").toLowerCase();
  const words = fold(search).split(/\s+/).filter(Boolean);
  const matches = ({ key, name, labels }: Portion | Service) => {
    const text = fold([key, name, ...labels.map(writeLabel)].join("\n"));
    return words.every((word) => text.includes(word));
  };
  for await (const group of groups) yield words.length > 0 ? group.filter(matches) : group;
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
