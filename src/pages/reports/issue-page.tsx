import type { Access } from "../../core/access/access.ts";
import { encodeId } from "../../core/public-ids.ts";
import { overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import { formatTime } from "../../core/time/instants.ts";
import { listIssuedReports } from "../../store/reports/issued-reports.ts";
import { loadReport } from "../../store/reports/reports.ts";
import type { Store } from "../../store/store.ts";
import { clock, decimalsFor, link, percent } from "../format.ts";
import { submit } from "../forms/call-api.ts";
import { Input, PostForm, Select } from "../forms/fields.tsx";
import { formPage } from "../forms/form-page.ts";
import { Figure, Heading, VerdictBadge } from "../parts.tsx";
import { requireSubjectInView } from "../subject-in-view.ts";
import { creditText } from "./credit.tsx";

const MOST_ISSUED = 200;

/** A portion's or service's issued reports, newest first. */
export async function listIssuedOf(store: Store, { prefix }: Access, { kind, key }: SubjectAddress) {
  const issued = await listIssuedReports(store, { prefix, subject: { kind, key } }, { after: "", limit: MOST_ISSUED });
  const superseded = new Set(issued.map(({ supersedes }) => supersedes));
  return issued.toReversed().map((each) => ({ ...each, isSuperseded: superseded.has(each.id) }));
}

export const issuePage = formPage(async (c, access) => {
  const { store } = c.var;
  const about = await requireSubjectInView(c, access);
  const { kind, key, subject, period, timeZone } = about;
  return {
    title: "Issue a report",
    async save(form) {
      // A second click, or a colleague, would otherwise make a twin that can never be deleted.
      const [latest] = await listIssuedOf(store, access, about);
      if (latest && form.typed("latest") !== latest.id) {
        const when = clock(latest.issuedAt, timeZone);
        return form.fail(
          "",
          `A report was issued at ${when}, after this page was opened. Press Issue only for another.`,
        );
      }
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
    async view(form) {
      const [report, issued] = await Promise.all([
        loadReport(store, subject, period.window),
        listIssuedOf(store, access, about),
      ]);
      const earlier = issued
        .filter((each) => !each.isSuperseded)
        .map(
          ({ id, issuedAt, comment }) =>
            [
              encodeId("IssuedReport", id),
              `Issued ${clock(issuedAt, timeZone)} ${comment?.slice(0, 60) ?? ""}`,
            ] as const,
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
          <PostForm form={form} button="Issue" back={about.report}>
            <input type="hidden" name="latest" value={issued[0]?.id ?? ""} />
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
