import { overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import { addressOf } from "../../core/terms/service.ts";
import { formatTime } from "../../core/time/instants.ts";
import { decimalsFor, link, objectivePercent, percent } from "../format.ts";
import { BudgetBar, budgetText, Figure, FirstSample, StateMark, Table, VerdictBadge } from "../parts.tsx";
import type { FleetRow, FleetView } from "./fleet-data.ts";
import type { ReportPeriod } from "./period.ts";
import { standingOf } from "./standing.ts";

interface Props {
  fleet: FleetView;
  period: ReportPeriod;
  /** The filters, which its links keep. */
  kept: Record<"keyPrefix" | "search" | "label", string>;
  origin: string;
}

export function FleetList({ fleet, period, kept, origin }: Props) {
  if (fleet.rows.length === 0) return <Empty filtered={Object.values(kept).some(Boolean)} origin={origin} />;
  const toPage = (page: number) => link("/fleet", { ...period.query, ...kept, page });
  const from = formatTime(period.window.start);
  const window = { from, to: formatTime(period.window.end), keyPrefix: kept.keyPrefix, archivedSince: from };
  const { meanAvailabilityPercent: mean, percentile95UnavailabilityPercent: percentile } = fleet.portions;
  const unsearched = kept.search || kept.label ? ", without the search" : "";
  return (
    <div class="fleet">
      {mean !== null && percentile !== null && (
        <dl class="figures pair">
          <Figure label="Mean availability" value={percent(mean, 4)}>
            Over the portions that have a figure
          </Figure>
          <Figure label="95th percentile" value={percent(Number((100 - percentile).toPrecision(15)), 4)}>
            95% of those portions were at least this available
          </Figure>
        </dl>
      )}
      <p class="tally">
        {fleet.standings
          .filter(([, count]) => count > 0)
          .map(([standing, count]) => (
            <span>
              <strong>{count}</strong> <VerdictBadge verdict={standing} />
            </span>
          ))}
      </p>
      <Table
        label="Portions and services"
        headings={[
          "Name",
          "Now",
          "#Availability",
          "#Objective",
          "#Coverage",
          "#Error budget",
          period.next ? "Verdict" : "Verdict so far",
        ]}
        rows={fleet.rows.map((row) => cellsOf(row, period))}
      />
      <p class="steps">
        {fleet.page > 1 && <a href={toPage(fleet.page - 1)}>← Previous</a>}
        {fleet.pages > 1 && <span>{`Page ${fleet.page} of ${fleet.pages}`}</span>}
        {fleet.page < fleet.pages && <a href={toPage(fleet.page + 1)}>Next →</a>}
        <a href={link("/export/reports.csv", window)}>{`Reports as CSV${unsearched}`}</a>
        <a href={link("/export/outages.csv", window)}>{`Outages as CSV${unsearched}`}</a>
      </p>
    </div>
  );
}

function cellsOf({ subject, status, report }: FleetRow, period: ReportPeriod) {
  const { objective, errorBudget } = report;
  const verdict = overallVerdictOf(report);
  const { kind, key } = addressOf(subject);
  return [
    <>
      <a href={link(`/${kind}`, { key, ...period.query })}>{subject.name || key}</a>
      <small>
        {`${kind === "service" ? "Service" : "Portion"}${subject.name ? ` · ${key}` : ""}`}
        {subject.archivedAt !== null && " · archived"}
      </small>
    </>,
    <>
      <StateMark state={status.state} />
      {status.state === "UNKNOWN" && status.change && <small>was {status.change.previousState.toLowerCase()}</small>}
      {status.excluded && <small>in an exclusion</small>}
    </>,
    <strong>{percent(report.availabilityPercent, decimalsFor(objective?.availabilityPercent))}</strong>,
    objectivePercent(objective?.availabilityPercent),
    percent(report.coveragePercent, 1),
    <>
      {budgetText(errorBudget)}
      {errorBudget && <BudgetBar budget={errorBudget} />}
    </>,
    <>
      <VerdictBadge verdict={standingOf(report)} />
      {verdict !== report.verdict && <small>too many outages</small>}
    </>,
  ];
}

function Empty({ filtered, origin }: { filtered: boolean; origin: string }) {
  if (filtered)
    return (
      <p class="notice">
        Nothing matches. Labels and prefixes are case-sensitive; try fewer words or a shorter prefix.
      </p>
    );
  return (
    <section class="empty">
      <h2>Nothing is monitored yet</h2>
      <p>
        <a href="/import">Import a file</a> or send a sample, and its portions will show here:
      </p>
      <FirstSample origin={origin} />
      <p>
        To look around first, start with <code>--demo</code>.
      </p>
    </section>
  );
}
