import type { TermField, Terms } from "../../core/terms/dated-terms.ts";
import { valuesOver } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { isService } from "../../core/terms/service.ts";
import { formatTime } from "../../core/time/instants.ts";
import { ALL_TIME } from "../../core/time/intervals.ts";
import { SECOND_MS } from "../../core/units.ts";
import { span } from "../format.ts";
import { submit } from "../forms/call-api.ts";
import { Confirm, ErrorSummary } from "../forms/fields.tsx";
import { formPage } from "../forms/form-page.ts";
import { writeLocalTime } from "../forms/local-time.ts";
import { ACTION, Heading, Table } from "../parts.tsx";
import { requireSubjectInView } from "../subject-in-view.ts";
import { describeTerm } from "./describe-terms.ts";
import { writeLabel } from "./labels.ts";
import { TERM_FORMS } from "./term-forms.tsx";
import { termsOf } from "./term-page.tsx";

/** All the terms and settings of a portion or service. Its form takes back what was set for one date. */
export const termsPage = formPage(async (c, access) => {
  const about = await requireSubjectInView(c, access);
  const { kind, key, subject, timeZone } = about;
  const termRows = termsOf(kind).map((field) => {
    const { title } = TERM_FORMS[field];
    const values = valuesOver<Terms, TermField>(subject.terms, field, ALL_TIME).map(({ start, value }, index, all) => (
      <p>
        {all.length > 1 && <strong>{index === 0 ? "At first: " : `From ${writeLocalTime(start, timeZone)}: `}</strong>}
        {describeTerm(field, value)}{" "}
        {index > 0 && (
          <a
            class="screen"
            href={about.to(`/terms/${field}`, { at: formatTime(start) })}
            aria-label={`Correct ${title.toLowerCase()} from ${writeLocalTime(start, timeZone)}`}
          >
            Correct
          </a>
        )}
      </p>
    ));
    return [
      <strong>{title}</strong>,
      values,
      <a href={about.to(`/terms/${field}`)} aria-label={`Change ${title.toLowerCase()}`}>
        Change
      </a>,
    ];
  });
  const dateRows = subject.terms.changes.map(({ from, ...set }) => [
    writeLocalTime(from, timeZone),
    Object.keys(set)
      .map((field) => TERM_FORMS[field as TermField].title)
      .join(", "),
    <Confirm label="Take back" name="from" value={formatTime(from)}>
      The terms before this date will go on.
    </Confirm>,
  ]);
  return {
    title: `Terms of ${about.title}`,
    save: async (form) =>
      (await submit(form, c, `${kind}TermsDelete`, { key, from: form.typed("from") })) ? about.to("/terms") : null,
    view: (form) => (
      <>
        <Heading
          title={about.title}
          above={`Terms · ${kind} · ${key}`}
        >{`What its contract says. Dates are in ${timeZone}.`}</Heading>
        <ErrorSummary form={form} />
        <p class="actions">
          <a class="button" href={about.report}>{`See the report for ${about.period.title}`}</a>
        </p>
        <div class="terms">
          <Table label="Terms" headings={["Term", "Says", ACTION]} rows={termRows} />
        </div>
        {dateRows.length > 0 && (
          <>
            <h2>Dates on which terms change</h2>
            <Table label="Dates" headings={["From", "Sets", ACTION]} rows={dateRows} />
          </>
        )}
        <h2>Settings</h2>
        <ul>
          {describeSettings(subject, timeZone).map((line) => (
            <li>{line}</li>
          ))}
        </ul>
        <p class="screen">
          <a href={about.to("/settings")}>Change settings</a>
        </p>
      </>
    ),
  };
});

function describeSettings(subject: Portion | Service, timeZone: string): string[] {
  const { labels, monthlyIssue } = subject;
  const shared = [
    labels.length > 0 ? `Its labels are ${labels.map(writeLabel).join(", ")}.` : "It has no labels.",
    monthlyIssue
      ? `Each month's report is issued by itself, after ${monthlyIssue.afterDays} days.`
      : "Reports are issued only when you say so.",
  ];
  if (isService(subject)) return shared;
  const start = subject.monitoredFrom === null ? "its first evidence" : writeLocalTime(subject.monitoredFrom, timeZone);
  const silence = subject.whenSilent === "AVAILABLE" ? `available, from ${start} on` : "unknown";
  return [`Time without evidence is ${silence}.`, `A sample holds for ${span(subject.holdMs / SECOND_MS)}.`, ...shared];
}
