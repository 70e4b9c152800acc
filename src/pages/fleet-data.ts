import { LIMITS } from "../core/limits.ts";
import { Refusal } from "../core/refusal.ts";
import { overallVerdictOf } from "../core/reports/overall-verdict.ts";
import type { Report } from "../core/reports/report.ts";
import type { Status } from "../core/reports/status.ts";
import type { Verdict } from "../core/reports/verdict.ts";
import type { Portion } from "../core/terms/portion.ts";
import type { Service } from "../core/terms/service.ts";
import type { Interval } from "../core/time/intervals.ts";
import { inAffordableGroups, walkFleet } from "../store/reports/fleet.ts";
import { loadReports } from "../store/reports/reports.ts";
import { loadStatuses } from "../store/reports/statuses.ts";
import type { Store } from "../store/store.ts";
import type { SubjectFilter } from "../store/terms/subjects.ts";

type Summary = Pick<Report, "availabilityPercent" | "coveragePercent" | "objective" | "errorBudget">;

interface Ranked extends Summary {
  /** Of both objectives. */
  verdict: Verdict;
  missedOnMtbsoAlone: boolean;
  subject: Portion | Service;
}

export interface Fleet {
  rows: (Ranked & { status: Status })[];
  page: number;
  pages: number;
  verdicts: [Verdict, number][];
}

const ROWS_PER_PAGE = 50;
const SUBJECTS_PER_READ = 500;
const WORST_FIRST: Verdict[] = ["MISSED", "INCONCLUSIVE", "MET", "NO_OBJECTIVE"];

/** Worst first needs every report, so they are made in groups and only their summaries kept. */
export async function loadFleet(
  store: Store,
  filter: SubjectFilter,
  window: Interval,
  wantedPage: number,
): Promise<Fleet> {
  const ranked: Ranked[] = [];
  for await (const subjects of walkFleet(store, filter, SUBJECTS_PER_READ)) {
    if (ranked.length + subjects.length > LIMITS.fleetPageSubjects) {
      const advice = "Add ?keyPrefix=… to the address, or use /export/reports.csv.";
      throw new Refusal(
        "LIMIT_EXCEEDED",
        `This page ranks at most ${LIMITS.fleetPageSubjects} portions and services. ${advice}`,
      );
    }
    for await (const group of inAffordableGroups(store, subjects, (own, some) => loadReports(own, some, window))) {
      for (const [subject, report] of group) {
        const { availabilityPercent, coveragePercent, objective, errorBudget } = report;
        const verdict = overallVerdictOf(report);
        const verdicts = { verdict, missedOnMtbsoAlone: verdict !== report.verdict };
        ranked.push({ subject, ...verdicts, availabilityPercent, coveragePercent, objective, errorBudget });
      }
    }
  }
  ranked.sort(
    (a, b) =>
      WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict) ||
      (b.errorBudget?.spentPercent ?? 0) - (a.errorBudget?.spentPercent ?? 0) ||
      (a.availabilityPercent ?? 101) - (b.availabilityPercent ?? 101),
  );
  const pages = Math.max(1, Math.ceil(ranked.length / ROWS_PER_PAGE));
  const page = Math.min(wantedPage, pages);
  const shown = ranked.slice((page - 1) * ROWS_PER_PAGE, page * ROWS_PER_PAGE);
  const statuses = await loadStatuses(
    store,
    shown.map((row) => row.subject),
  );
  return {
    rows: shown.map((row, index) => ({ ...row, status: statuses[index] as Status })),
    page,
    pages,
    verdicts: WORST_FIRST.map((verdict) => [verdict, ranked.filter((row) => row.verdict === verdict).length]),
  };
}
