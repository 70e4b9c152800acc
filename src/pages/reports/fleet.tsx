import { overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import { addressOf } from "../../core/terms/service.ts";
import { formatTime } from "../../core/time/instants.ts";
import { decimalsFor, link, objectivePercent, percent } from "../format.ts";
import { BudgetBar, budgetText, FirstSample, MonthForm, StateMark, Table, VerdictBadge } from "../parts.tsx";
import type { FleetRow, FleetView } from "./fleet-data.ts";
import type { Month } from "./period.ts";

interface Props {
  fleet: FleetView;
  month: Month;
  keyPrefix: string;
  origin: string;
  now: number;
}

export function FleetPage({ fleet, month, keyPrefix, origin, now }: Props) {
  const toPage = (page: number) => link("/fleet", { ...month.query, keyPrefix, page });
  const from = formatTime(month.window.start);
  const window = { from, to: formatTime(month.window.end), keyPrefix, archivedSince: from };
  return (
    <>
      <h1>{month.title}</h1>
      <p class="lead">
        Portions and services, worst first.
        {month.window.end > now &&
          " The month has not ended: verdicts judge the time so far, and budgets are for all of it."}
      </p>
      <MonthForm path="/fleet" month={month} kept={{ keyPrefix }}>
        <label>
          Key starts with <input name="keyPrefix" value={keyPrefix} size={14} />
        </label>
      </MonthForm>
      {fleet.rows.length === 0 ? (
        <Empty filtered={keyPrefix !== ""} origin={origin} />
      ) : (
        <div class="fleet">
          <p class="tally">
            {fleet.verdicts
              .filter(([, count]) => count > 0)
              .map(([verdict, count]) => (
                <span>
                  <strong>{count}</strong> <VerdictBadge verdict={verdict} />
                </span>
              ))}
          </p>
          {fleet.portions.meanAvailabilityPercent !== null && (
            <p>
              Over the portions that have a figure, the mean availability is{" "}
              <strong>{percent(fleet.portions.meanAvailabilityPercent, 4)}</strong>, and 95% were unavailable for at
              most <strong>{percent(fleet.portions.percentile95UnavailabilityPercent, 4)}</strong> of the time.
            </p>
          )}
          <Table
            label="Portions and services"
            headings={[
              "Name",
              "Now",
              "#Availability",
              "#Objective",
              "#Coverage",
              "#Month's error budget",
              month.window.end > now ? "Verdict so far" : "Verdict",
            ]}
            rows={fleet.rows.map((row) => cellsOf(row, month))}
          />
          <p class="steps">
            {fleet.page > 1 && <a href={toPage(fleet.page - 1)}>← Previous</a>}
            {fleet.pages > 1 && <span>{`Page ${fleet.page} of ${fleet.pages}`}</span>}
            {fleet.page < fleet.pages && <a href={toPage(fleet.page + 1)}>Next →</a>}
            <a href={link("/export/reports.csv", window)}>Reports as CSV</a>
            <a href={link("/export/outages.csv", window)}>Outages as CSV</a>
          </p>
        </div>
      )}
    </>
  );
}

function cellsOf({ subject, status, report }: FleetRow, month: Month) {
  const { objective, errorBudget } = report;
  const verdict = overallVerdictOf(report);
  const { kind, key } = addressOf(subject);
  return [
    <>
      <a href={link(`/${kind}`, { key, ...month.query })}>{subject.name || key}</a>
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
      <VerdictBadge verdict={verdict} />
      {verdict !== report.verdict && <small>too many outages</small>}
    </>,
  ];
}

function Empty({ filtered, origin }: { filtered: boolean; origin: string }) {
  if (filtered) return <p class="notice">No key starts with that. Keys are case-sensitive; try a shorter prefix.</p>;
  return (
    <section class="empty">
      <h2>Nothing is monitored yet</h2>
      <p>Send a sample, and its portion will show here:</p>
      <FirstSample origin={origin} />
      <p>
        To load a file, run <code>nineline import FILE</code>. To look around first, start with <code>--demo</code>.
      </p>
    </section>
  );
}
