import type { Child } from "hono/jsx";
import { encodeId } from "../../core/public-ids.ts";
import { SECOND_MS } from "../../core/units.ts";
import { NONE, share, span } from "../format.ts";
import { Confirm } from "../forms/fields.tsx";
import { writeLocalTime } from "../forms/local-time.ts";
import { ACTION, Table, Time } from "../parts.tsx";
import { REASONS } from "../terms/exclusion-pages.tsx";
import { creditText } from "./credit.tsx";
import type { ReportProps } from "./report.tsx";

const LISTED = 200;

type Props = { of: ReportProps };

export function Shares({ of: { report, portionName } }: Props) {
  const hasCredits = report.portions.some((part) => part.credit);
  const rows = report.portions.map(({ portionKey, downSeconds, attributedSeconds, credit, ...part }) => [
    portionName(portionKey),
    span(downSeconds),
    span(attributedSeconds),
    share(part.share),
    ...(hasCredits ? [creditText(credit, report)] : []),
  ]);
  const headings = [
    "Portion",
    "#Down in outages",
    "#Its part",
    "#Share",
    ...(hasCredits ? ["#Its supplier owes"] : []),
  ];
  return <Table label="Downtime by portion" headings={headings} rows={rows} />;
}

export function Outages({ of: { report, timeZone, kind, portionName, editing } }: Props) {
  const rows = report.outages.slice(0, LISTED).map(({ start, end, unavailableMs, portions }) => {
    const cells: Child[] = [
      <Time at={start} zone={timeZone} />,
      <Time at={end} zone={timeZone} />,
      span(unavailableMs / SECOND_MS),
    ];
    const causes = portions.filter((each) => each.attributedSeconds > 0);
    if (kind === "service")
      cells.push(
        causes.map((each, index) => (
          <>
            {index > 0 && ", "}
            {portionName(each.portionKey)}
          </>
        )),
      );
    const times = editing && { start: writeLocalTime(start, timeZone), end: writeLocalTime(end, timeZone) };
    if (times)
      cells.push(
        <a href={editing.to("/exclude", times)} aria-label={`Exclude the outage of ${times.start}`}>
          Exclude
        </a>,
      );
    return cells;
  });
  const headings = [
    "Start",
    "End",
    "#Unavailable",
    ...(kind === "service" ? ["Caused by"] : []),
    ...(editing ? [ACTION] : []),
  ];
  return (
    <>
      <h2>Outages</h2>
      {rows.length === 0 ? (
        <p>{report.ignoredOutages.length > 0 ? "None counts." : "None was seen."}</p>
      ) : (
        <Table label="Outages" headings={headings} rows={rows} />
      )}
      {report.outageCount > LISTED && (
        <p>{`These are the first ${LISTED} of ${report.outageCount}. The CSV file has all.`}</p>
      )}
    </>
  );
}

export function IgnoredOutages({ of: { report, timeZone } }: Props) {
  const { ignoredOutages: all } = report;
  const rows = all
    .slice(0, LISTED)
    .map(({ start, end, ignoredMs }) => [
      <Time at={start} zone={timeZone} />,
      <Time at={end} zone={timeZone} />,
      span(ignoredMs / SECOND_MS),
    ]);
  return (
    <>
      <h2>Outages too short to count</h2>
      <Table label="Short outages" headings={["Start", "End", "#Counted as available"]} rows={rows} />
      {all.length > LISTED && <p>{`These are the first ${LISTED} of ${all.length}.`}</p>}
    </>
  );
}

export function Exclusions({ of: { report, timeZone, portionName, editing } }: Props) {
  const rows = report.exclusions.map(({ id, from, to, reason, comment, portionKey, repeat, ...record }) => [
    <Time at={from} zone={timeZone} />,
    to === null ? "Open" : <Time at={to} zone={timeZone} />,
    <>
      {REASONS[reason]}
      {repeat && <small>Repeats</small>}
      {portionKey && <small>{portionName(portionKey)}</small>}
    </>,
    comment ?? NONE,
    <>
      {(record.updatedBy ?? record.createdBy).name}
      <small>
        <Time at={record.updatedAt ?? record.createdAt} zone={timeZone} />
      </small>
    </>,
    ...(editing
      ? [
          <Confirm label="Remove" action={editing.to("/exclude/remove")} name="id" value={encodeId("Exclusion", id)}>
            {`${repeat ? "All its occurrences, past ones too," : "The time"} will count again, for every portion and service that it names.`}
          </Confirm>,
        ]
      : []),
  ]);
  return (
    <>
      <h2>Exclusions</h2>
      <Table
        label="Exclusions"
        headings={["From", "To", "Reason", "Comment", "Recorded by", ...(editing ? [ACTION] : [])]}
        rows={rows}
      />
    </>
  );
}
