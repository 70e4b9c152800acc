import type { Child } from "hono/jsx";
import type { Terms } from "../../core/terms/dated-terms.ts";
import { valuesOver } from "../../core/terms/dated-terms.ts";
import { periodAround } from "../../core/time/calendar.ts";
import { DAY_MS } from "../../core/units.ts";
import { loadCalendarReports } from "../../store/reports/reports.ts";
import type { Store } from "../../store/store.ts";
import { decimalsFor, link, percent } from "../format.ts";
import { Table, VerdictBadge } from "../parts.tsx";
import type { SubjectInView } from "../subject-in-view.ts";
import { creditText } from "./credit.tsx";
import { monthAt } from "./period.ts";
import { standingOf } from "./standing.ts";

const LONGEST_MS = 3 * 366 * DAY_MS;

/** What is owed for each whole month that a quarter, a year or some dates touch. */
export async function monthlyCredits(store: Store, about: SubjectInView): Promise<Child> {
  const { kind, key, subject, period, timeZone } = about;
  const { start, end } = period.window;
  const window = {
    start: periodAround(start, "MONTH", timeZone).start,
    end: periodAround(end - 1, "MONTH", timeZone).end,
  };
  const hasCredits = valuesOver<Terms, "credits">(subject.terms, "credits", window).some(({ value }) => value);
  if (period.kind === "month" || !hasCredits || end - start > LONGEST_MS || start >= store.now) return null;
  const [reports = []] = await loadCalendarReports(store, [subject], { window, per: "MONTH", timeZone });
  const rows = reports.map((report) => {
    const month = monthAt(report.from, timeZone);
    return [
      <a href={link(`/${kind}`, { key, month, timeZone })}>{month}</a>,
      <VerdictBadge verdict={standingOf(report)} />,
      percent(report.availabilityPercent, decimalsFor(report.objective?.availabilityPercent)),
      `${creditText(report.credit, report)}${report.credit && report.to < report.periodEnd ? " so far" : ""}`,
    ];
  });
  return (
    <>
      <h2>Credit for each month</h2>
      <Table label="Monthly credits" headings={["Whole month", "Verdict", "#Availability", "#Owed"]} rows={rows} />
    </>
  );
}
