import type { Child } from "hono/jsx";
import { relatedParameters } from "../../core/design/dependability.ts";
import type { Buckets } from "../../core/reports/buckets.ts";
import { hoursOfDay } from "../../core/reports/hours-of-day.ts";
import { meanTarget } from "../../core/reports/mean-objective.ts";
import { mtbsoVerdictOf, overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import type { Report } from "../../core/reports/report.ts";
import type { Held, TermsChange } from "../../core/terms/dated-terms.ts";
import { NO_TERMS, valuesOver } from "../../core/terms/dated-terms.ts";
import { holidaysIn } from "../../core/terms/schedule.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import type { Target } from "../../core/terms/targets.ts";
import { UNMETERED } from "../../core/work-meter.ts";
import { clock, decimalsFor, hours, objectivePercent, percent, span } from "../format.ts";
import { BudgetBar, budgetText, Figure, Heading, VerdictBadge, verdictInWords } from "../parts.tsx";
import type { SubjectInView } from "../subject-in-view.ts";
import { describeWindows } from "../terms/describe-terms.ts";
import { AvailabilityChart } from "./availability-chart.tsx";
import { CreditView } from "./credit.tsx";
import { HoursChart } from "./hours-chart.tsx";
import { Exclusions, IgnoredOutages, Outages, Shares } from "./report-tables.tsx";
import type { Standing } from "./standing.ts";
import { splitIntoPeriods, TimelineChart } from "./timeline-chart.tsx";

export interface ReportProps extends SubjectAddress {
  name: string | null;
  report: Report;
  termChanges: TermsChange[];
  /** An issued report has none: it keeps only their mean. */
  targets?: Held<Target>[];
  timeZone: string;
  /** The query string of its CSV files. */
  csvQuery: string;
  standing: Standing;
  /** What one of a service's portions is called. */
  portionName(key: string): Child;
  diagram?: Child;
  monthlyCredits?: Child;
  /** Set if the reader may change what the report rests on. */
  editing?: SubjectInView;
}

const WHY: Record<Standing, string> = {
  MET: "Even if all unknown time was unavailable",
  MISSED: "Even if all unknown time was available",
  BEHIND: "Short of the objective so far, with error budget left",
  INCONCLUSIVE: "The evidence allows both outcomes",
  NO_OBJECTIVE: "Its terms have none for this period",
};

/** The figures above already say these. */
const SHOWN_AS_FIGURES = ["NO_FAILURE", "NO_OUTAGE", "UNKNOWN_TIME", "ASSUMED_AVAILABLE"];

/** The figures may be wrong by much, or not what the reader takes them for. */
const SHOWN_FIRST = ["OLD_SAMPLE_HELD", "CREDITS_CHANGED"];

export const Warnings = ({ report }: { report: Report }) => (
  <>
    {report.notes
      .filter((note) => SHOWN_FIRST.includes(note.code))
      .map((note) => (
        <p class="notice">{note.message}</p>
      ))}
  </>
);

/** `key` would be taken by JSX, so the whole comes as one property. */
export function ReportView({ of: props, children }: { of: ReportProps; children?: Child }) {
  const { kind, key, name, report, timeZone, csvQuery } = props;
  const places = decimalsFor(report.objective?.availabilityPercent);
  const split = splitIntoPeriods(report.buckets, timeZone);
  const notes = report.notes.filter((note) => ![...SHOWN_AS_FIGURES, ...SHOWN_FIRST].includes(note.code));
  return (
    <article>
      <Heading
        title={name || key}
        above={`Availability report · ${kind}${name ? ` · ${key}` : ""}`}
      >{`${clock(report.from, timeZone)} to ${clock(report.to, timeZone)}, ${timeZone}`}</Heading>
      {children}
      <Figures report={report} standing={props.standing} places={places} />
      {report.availabilityPercent === null && (
        <p class="notice">No state is known in this period. Choose another, or import or send evidence.</p>
      )}
      <Warnings report={report} />
      {props.monthlyCredits}
      {report.credit && <CreditView credit={report.credit} period={report} timeZone={timeZone} />}
      {(props.diagram || report.portions.length > 0) && <h2>Whose downtime it was</h2>}
      {props.diagram}
      {report.portions.length > 0 && <Shares of={props} />}
      {split.periods.length > 0 && (
        <>
          <h2>{`Availability by ${split.unit.toLowerCase()}`}</h2>
          <AvailabilityChart
            periods={split.periods}
            objectives={split.periods.map(({ buckets }) => objectiveOfPart(props, buckets))}
            places={places}
          />
          <h2>Timeline</h2>
          <TimelineChart {...split} timeZone={timeZone} places={places} />
        </>
      )}
      {report.availabilityPercent !== null && (
        <HoursChart hours={hoursOfDay(report, timeZone, UNMETERED)} timeZone={timeZone} places={places} />
      )}
      <Outages of={props} />
      {report.ignoredOutages.length > 0 && <IgnoredOutages of={props} />}
      {report.exclusions.length > 0 && <Exclusions of={props} />}
      <h2>Notes</h2>
      <ul class="notes">
        <li>{describeSchedules(props)}</li>
        {notes.map((note) => (
          <li>{note.message}</li>
        ))}
        <li>Availabilities and durations are cut off, never rounded up. The CSV files have every digit.</li>
      </ul>
      <p class="steps">
        <a href={`/export/reports.csv${csvQuery}`}>Report as CSV</a>
        <a href={`/export/outages.csv${csvQuery}`}>Outages as CSV</a>
      </p>
    </article>
  );
}

/** The availability that a report on this part alone would be judged against, where that is known. */
function objectiveOfPart({ report, targets }: ReportProps, { window, counted }: Buckets): number | undefined {
  if (!report.notes.some(({ code }) => code === "OBJECTIVE_CHANGED")) return report.objective?.availabilityPercent;
  const objective = targets && meanTarget(targets, window, counted).objective;
  return objective ? relatedParameters(objective).availabilityPercent : undefined;
}

function whyVerdict(report: Report, standing: Standing): string {
  if (overallVerdictOf(report) !== report.verdict) return "Outages came more often than the objective allows";
  if (standing === "BEHIND") return WHY.BEHIND;
  if (report.objective && report.notes.some(({ code }) => code === "OLD_SAMPLE_HELD"))
    return "It rests on an old sample; see below";
  const settled = report.unknownSeconds === 0 && report.availabilityPercent !== null && report.objective;
  return settled ? "No time is unknown" : WHY[report.verdict];
}

function Figures({ report, standing, places }: { report: Report; standing: Standing; places: number }) {
  const { objective, errorBudget: budget } = report;
  const soFar = report.to < report.periodEnd ? " so far" : "";
  const range = `${percent(report.worstCasePercent, places)} to ${percent(report.bestCasePercent, places)}`;
  return (
    <>
      <dl class="figures">
        <Figure
          label={report.to < report.periodEnd ? "Verdict so far" : "Verdict"}
          value={<VerdictBadge verdict={standing} />}
        >
          {whyVerdict(report, standing)}
        </Figure>
        <Figure label="Availability" value={percent(report.availabilityPercent, places)}>
          {objective
            ? `Objective ${objectivePercent(objective.availabilityPercent)}: ${verdictInWords(report.verdict)}${soFar}`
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
            `Objective ${hours(objective.mtbsoHours)}: ${verdictInWords(mtbsoVerdictOf(report))}${soFar}`}
        </Figure>
        <Figure label="Mean time to restore" value={span(report.mttsrHours && report.mttsrHours * 3600)} />
      </dl>
    </>
  );
}

function describeSchedules({ report, termChanges, timeZone }: ReportProps): string {
  const terms = { first: { ...NO_TERMS, schedule: report.schedule }, changes: termChanges };
  const parts = valuesOver(terms, "schedule", { start: report.from, end: report.periodEnd });
  const sentences = parts.map(({ value, ...part }, index) => {
    const lead = index === 0 ? "Service time is" : `From ${clock(part.start, timeZone)} it is`;
    if (!value) return `${lead} around the clock.`;
    const holidays = holidaysIn(value, part, UNMETERED).map((holiday) => holiday.date);
    return `${lead} ${describeWindows(value)}${holidays.length > 0 ? `, except on ${holidays.join(", ")}` : ""}.`;
  });
  return sentences.join(" ");
}
