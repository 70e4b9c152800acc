import { encodeId } from "../../core/public-ids.ts";
import { overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import type { Report } from "../../core/reports/report.ts";
import { formatTime } from "../../core/time/instants.ts";
import { meets } from "../../core/time/intervals.ts";
import { loadReport } from "../../store/reports/reports.ts";
import { clock, decimalsFor, link, percent } from "../format.ts";
import { submit } from "../forms/call-api.ts";
import { Input, PostForm, Select } from "../forms/fields.tsx";
import { formPage } from "../forms/form-page.ts";
import { Figure, Heading, VerdictBadge } from "../parts.tsx";
import { requireSubjectInView } from "../subject-in-view.ts";
import { creditText } from "./credit.tsx";
import { IssuedList, listIssuedOf } from "./issued-list.tsx";
import { Warnings } from "./report.tsx";

/** What must be as it was shown for a report to be issued. A running period's time moves on by itself. */
function fingerprintOf(report: Report): string {
  const time =
    report.to < report.periodEnd ? [] : [report.availableSeconds, report.unavailableSeconds, report.unknownSeconds];
  return [overallVerdictOf(report), creditText(report.credit, report), ...time].join(" ");
}

export const issuePage = formPage(async (c, access) => {
  const { store } = c.var;
  const about = await requireSubjectInView(c, access);
  const { kind, key, subject, period, timeZone } = about;
  const [report, issued] = await Promise.all([
    loadReport(store, subject, period.window),
    listIssuedOf(store, access, about),
  ]);
  return {
    title: "Issue a report",
    async save(form) {
      // A second click, or a colleague, would otherwise make a twin that can never be deleted.
      const [latest] = issued;
      if (latest && form.typed("latest") !== latest.id) {
        const when = clock(latest.issuedAt, timeZone);
        return form.fail(
          "",
          `A report was issued at ${when}, after this page was opened. Press Issue only for another.`,
        );
      }
      if (form.typed("figures") !== fingerprintOf(report))
        return form.fail("", "The figures have changed since this page was opened. Check them, and press Issue again.");
      const window = { from: formatTime(period.window.start), to: formatTime(period.window.end) };
      const input = { [kind]: key, ...window, comment: form.text("comment"), supersedes: form.text("supersedes") };
      const done = await submit<{ issuedReport: { pagePath: string } }>(
        form,
        c,
        "reportIssue",
        { input },
        "issuedReport { pagePath }",
      );
      return done && link(done.issuedReport.pagePath, { timeZone });
    },
    view(form) {
      const standing = issued.filter((each) => !each.isSuperseded && meets([period.window], each));
      const earlier = standing.map(
        ({ id, title, comment }) => [encodeId("IssuedReport", id), `${title} ${comment?.slice(0, 60) ?? ""}`] as const,
      );
      return (
        <>
          <Heading title={`Issue the report for ${period.title}`} above={<a href={about.report}>{about.title}</a>}>
            {`Issuing freezes these figures, in ${timeZone}, at an address of their own. An issued report never changes, and cannot be deleted.`}
          </Heading>
          {!period.next && (
            <p class="notice">The period has not ended. The report will stop at this moment, for good.</p>
          )}
          <dl class="figures">
            <Figure label="Verdict" value={<VerdictBadge verdict={overallVerdictOf(report)} />} />
            <Figure
              label="Availability"
              value={percent(report.availabilityPercent, decimalsFor(report.objective?.availabilityPercent))}
            />
            <Figure label="Coverage" value={percent(report.coveragePercent, 2)} />
            <Figure label="Credit" value={creditText(report.credit, report)} />
          </dl>
          <Warnings report={report} />
          {standing.length > 0 && (
            <div class="notice">
              Some or all of this time is in a report already. To correct one, choose it under “It replaces”.
              <IssuedList issued={standing} timeZone={timeZone} />
            </div>
          )}
          <PostForm form={form} button="Issue" back={about.report}>
            <input type="hidden" name="latest" value={issued[0]?.id ?? ""} />
            <input type="hidden" name="figures" value={fingerprintOf(report)} />
            <Input
              form={form}
              name="comment"
              label="Comment"
              size={56}
              hint="Such as an invoice's number. It is shown on the report."
            />
            {earlier.length > 0 && (
              <Select
                form={form}
                name="supersedes"
                label="It replaces"
                choices={[["", "No other report"], ...earlier]}
                hint="Both stay, and each links to the other."
              />
            )}
          </PostForm>
        </>
      );
    },
  };
});
