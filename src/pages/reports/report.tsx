import type { Child } from "hono/jsx";
import { mtbsoVerdictOf, overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import type { Report } from "../../core/reports/report.ts";
import type { Verdict } from "../../core/reports/verdict.ts";
import type { ExclusionReason } from "../../core/terms/exclusion.ts";
import { holidaysIn } from "../../core/terms/schedule.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import { toPercent } from "../../core/units.ts";
import { UNMETERED } from "../../core/work-meter.ts";
import { clock, decimalsFor, hours, NONE, objectivePercent, percent, span } from "../format.ts";
import { BudgetBar, budgetText, Figure, Table, Time, VerdictBadge, verdictInWords } from "../parts.tsx";
import { AvailabilityChart } from "./availability-chart.tsx";
import { splitIntoPeriods, TimelineChart } from "./timeline-chart.tsx";

export interface ReportProps extends SubjectAddress {
  name: string | null;
  report: Report;
  timeZone: string;
  /** The query string of its CSV files. */
  csvQuery: string;
  linkToPortion?(key: string): string;
}

const LISTED = 200;

const REASONS: Record<ExclusionReason, string> = {
  PLANNED_MAINTENANCE: "Planned maintenance",
  OUTSIDE_CAUSE: "Outside cause",
  PROBE_FAULT: "Probe fault",
};

const WHY: Record<Verdict, string> = {
  MET: "Even if all unknown time was unavailable",
  MISSED: "Even if all unknown time was available",
  INCONCLUSIVE: "The evidence allows both outcomes",
  NO_OBJECTIVE: "Set one with portionSet or serviceSet",
};

/** The figures above already say these. */
const SHOWN_AS_FIGURES = ["NO_FAILURE", "NO_OUTAGE", "UNKNOWN_TIME", "ASSUMED_AVAILABLE"];

/** The figures above may be wrong by much. */
const SHOWN_FIRST = ["OLD_SAMPLE_HELD"];

const doubtsOf = (report: Report) => report.notes.filter((note) => SHOWN_FIRST.includes(note.code));

/** `key` would be taken by JSX, so the whole comes as one property. */
export function ReportView({ of: props, children }: { of: ReportProps; children?: Child }) {
  const { kind, key, name, report, timeZone, csvQuery } = props;
  const objective = report.objective?.availabilityPercent;
  const places = decimalsFor(objective);
  const split = splitIntoPeriods(report.buckets, timeZone);
  const notes = report.notes.filter((note) => ![...SHOWN_AS_FIGURES, ...SHOWN_FIRST].includes(note.code));
  return (
    <article>
      <p class="kicker">{`Availability report · ${kind}${name ? ` · ${key}` : ""}`}</p>
      <h1>{name || key}</h1>
      <p class="lead">{`${clock(report.from, timeZone)} to ${clock(report.to, timeZone)}, ${timeZone}`}</p>
      {children}
      <Figures report={report} places={places} />
      {report.availabilityPercent === null && (
        <p class="notice">No state is known in this period. Choose another month, or send evidence to a webhook.</p>
      )}
      {doubtsOf(report).map((note) => (
        <p class="notice">{note.message}</p>
      ))}
      {report.portions.length > 0 && <Shares report={report} linkToPortion={props.linkToPortion} />}
      {split.periods.length > 0 && (
        <>
          <h2>{`Availability by ${split.unit.toLowerCase()}`}</h2>
          <AvailabilityChart periods={split.periods} objective={objective} places={places} />
          <h2>Timeline</h2>
          <TimelineChart {...split} timeZone={timeZone} places={places} />
        </>
      )}
      <Outages report={report} timeZone={timeZone} ofService={kind === "service"} />
      {report.exclusions.length > 0 && <Exclusions report={report} timeZone={timeZone} />}
      <h2>Notes</h2>
      <ul class="notes">
        <li>{describeSchedule(report)}</li>
        {notes.map((note) => (
          <li>{note.message}</li>
        ))}
        <li>Percentages and durations are cut off, never rounded up. The CSV files have every digit.</li>
      </ul>
      <p class="steps">
        <a href={`/export/reports.csv${csvQuery}`}>Report as CSV</a>
        <a href={`/export/outages.csv${csvQuery}`}>Outages as CSV</a>
      </p>
    </article>
  );
}

function whyVerdict(report: Report): string {
  if (overallVerdictOf(report) !== report.verdict) return "Outages came more often than the objective allows";
  if (report.objective && doubtsOf(report).length > 0) return "It rests on an old sample; see below";
  const settled = report.unknownSeconds === 0 && report.availabilityPercent !== null && report.objective;
  return settled ? "No time is unknown" : WHY[report.verdict];
}

function Figures({ report, places }: { report: Report; places: number }) {
  const { objective, errorBudget: budget } = report;
  const range = `${percent(report.worstCasePercent, places)} to ${percent(report.bestCasePercent, places)}`;
  return (
    <>
      <dl class="figures">
        <Figure
          label={report.to < report.periodEnd ? "Verdict so far" : "Verdict"}
          value={<VerdictBadge verdict={overallVerdictOf(report)} />}
        >
          {whyVerdict(report)}
        </Figure>
        <Figure label="Availability" value={percent(report.availabilityPercent, places)}>
          {objective
            ? `Objective ${objectivePercent(objective.availabilityPercent)}: ${verdictInWords(report.verdict)}`
            : "Of the time with a known state"}
        </Figure>
        <Figure label="Error budget" value={budgetText(budget)}>
          {budget && <BudgetBar budget={budget} />}
          {budget && `${span(budget.allowedSeconds)} allowed in the period`}
        </Figure>
        <Figure label="Coverage" value={percent(report.coveragePercent, 2)}>
          {report.unknownSeconds > 0 ? `True availability lies from ${range}` : "Of the time that counts"}
        </Figure>
      </dl>
      <dl class="figures minor">
        <Figure label="Available" value={span(report.availableSeconds)}>
          {report.assumedAvailableSeconds > 0 &&
            `${span(report.assumedAvailableSeconds)} of it assumed, as no outage was reported`}
        </Figure>
        <Figure label="Unavailable" value={span(report.unavailableSeconds)} />
        <Figure label="Unknown" value={span(report.unknownSeconds)} />
        <Figure label="Excluded" value={span(report.excludedSeconds)} />
        <Figure label="Unscheduled" value={span(report.unscheduledSeconds)} />
        <Figure label="Outages" value={String(report.outageCount)} />
        <Figure label="Mean time between outages" value={hours(report.mtbsoHours)}>
          {objective?.mtbsoHours &&
            `Objective ${hours(objective.mtbsoHours)}: ${verdictInWords(mtbsoVerdictOf(report))}`}
        </Figure>
        <Figure label="Mean time to restore" value={span(report.mttsrHours && report.mttsrHours * 3600)} />
      </dl>
    </>
  );
}

function Shares({ report, linkToPortion }: Pick<ReportProps, "report" | "linkToPortion">) {
  const rows = report.portions.map(({ portionKey, downSeconds, attributedSeconds, share }) => [
    linkToPortion ? <a href={linkToPortion(portionKey)}>{portionKey}</a> : portionKey,
    span(downSeconds),
    span(attributedSeconds),
    percent(toPercent(share), 1),
  ]);
  return (
    <>
      <h2>Whose downtime it was</h2>
      <Table
        label="Downtime by portion"
        headings={["Portion", "#Down in outages", "#Its part", "#Share"]}
        rows={rows}
      />
    </>
  );
}

function Outages({ report, timeZone, ofService }: { report: Report; timeZone: string; ofService: boolean }) {
  const rows = report.outages.slice(0, LISTED).map(({ start, end, unavailableMs, portions }) => [
    <Time at={start} zone={timeZone} />,
    <Time at={end} zone={timeZone} />,
    span(unavailableMs / 1000),
    ...(ofService
      ? [
          portions
            .filter((each) => each.attributedSeconds > 0)
            .map((each) => each.portionKey)
            .join(", "),
        ]
      : []),
  ]);
  const headings = ["Start", "End", "#Unavailable", ...(ofService ? ["Caused by"] : [])];
  return (
    <>
      <h2>Outages</h2>
      {rows.length === 0 ? <p>None was seen.</p> : <Table label="Outages" headings={headings} rows={rows} />}
      {report.outageCount > LISTED && (
        <p>{`These are the first ${LISTED} of ${report.outageCount}. The CSV file has all.`}</p>
      )}
    </>
  );
}

function Exclusions({ report, timeZone }: { report: Report; timeZone: string }) {
  const rows = report.exclusions.map(({ from, to, reason, comment, portionKey, ...record }) => [
    <Time at={from} zone={timeZone} />,
    to === null ? "Open" : <Time at={to} zone={timeZone} />,
    <>
      {REASONS[reason]}
      {portionKey && <small>{portionKey}</small>}
    </>,
    comment ?? NONE,
    <>
      {(record.updatedBy ?? record.createdBy).name}
      <small>
        <Time at={record.updatedAt ?? record.createdAt} zone={timeZone} />
      </small>
    </>,
  ]);
  return (
    <>
      <h2>Exclusions</h2>
      <Table label="Exclusions" headings={["From", "To", "Reason", "Comment", "Recorded by"]} rows={rows} />
    </>
  );
}

function describeSchedule({ schedule, from, periodEnd }: Report): string {
  if (!schedule) return "Service time is around the clock.";
  const shorten = (day: string) => day.charAt(0) + day.slice(1, 3).toLowerCase();
  const windows = schedule.windows.map(({ days, start, end }) => `${days.map(shorten).join(", ")} ${start} to ${end}`);
  const holidays = holidaysIn(schedule, { start: from, end: periodEnd }, UNMETERED).map((holiday) => holiday.date);
  const except = holidays.length > 0 ? `, except on ${holidays.join(", ")}` : "";
  return `Service time is ${windows.join("; ")} (${schedule.timeZone})${except}.`;
}
