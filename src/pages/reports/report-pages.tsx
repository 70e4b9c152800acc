import type { Context } from "hono";
import { requireRole } from "../../core/access/access.ts";
import { normaliseKey } from "../../core/key.ts";
import { overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import type { SubjectKind } from "../../core/terms/subject.ts";
import { formatTime } from "../../core/time/instants.ts";
import { readTimeZone } from "../../core/time/time-zone.ts";
import type { AppEnv } from "../../http/env.ts";
import { requireReachable } from "../../store/access/reachable.ts";
import { listIssuedReports, requireIssuedReport, reviewIssuedReport } from "../../store/reports/issued-reports.ts";
import { loadReport } from "../../store/reports/reports.ts";
import { loadStatuses } from "../../store/reports/statuses.ts";
import { clock, decimalsFor, link, percent } from "../format.ts";
import { page } from "../layout.tsx";
import { MonthForm, StateMark, VerdictBadge } from "../parts.tsx";
import { readMonth } from "./period.ts";
import { ReportView } from "./report.tsx";

const MAX_ISSUED_LINKS = 200;

export async function subjectPage(c: Context<AppEnv>, kind: SubjectKind) {
  const { store, caller } = c.var;
  const access = requireRole(caller, "READ");
  const key = normaliseKey("key", c.req.query("key") ?? "");
  const month = readMonth(c.req.query(), store.now);
  const { timeZone } = month.query;
  const subject = await requireReachable(store, access, { kind, key }, ["key"]);
  const [report, [status], issued] = await Promise.all([
    loadReport(store, subject, month.window),
    loadStatuses(store, [subject]),
    listIssuedReports(store, { prefix: access.prefix, subject: { kind, key } }, { after: "", limit: MAX_ISSUED_LINKS }),
  ]);
  const csvQuery = link("", { [kind]: key, from: formatTime(month.window.start), to: formatTime(month.window.end) });
  const linkToPortion = (portion: string) => link("/portion", { key: portion, ...month.query });
  const body = (
    <>
      <ReportView of={{ kind, key, name: subject.name, report, timeZone, csvQuery, linkToPortion }}>
        <MonthForm path={`/${kind}`} month={month} kept={{ key }}>
          <input type="hidden" name="key" value={key} />
        </MonthForm>
        <p class="screen">
          Now: {status && <StateMark state={status.state} />}
          {status?.change && ` since ${clock(status.change.time, timeZone)}`}
          {subject.archivedAt !== null && " · archived"}
        </p>
      </ReportView>
      {issued.length > 0 && (
        <section class="screen">
          <h2>Issued reports</h2>
          <ul>
            {issued.toReversed().map(({ id, issuedAt, comment }) => (
              <li>
                <a href={`/issued/${id}`}>{`Issued ${clock(issuedAt, timeZone)}`}</a> {comment}
              </li>
            ))}
          </ul>
        </section>
      )}
    </>
  );
  return page(c, `${subject.name || key}, ${month.title}`, body);
}

export async function issuedPage(c: Context<AppEnv>, id: string) {
  const { store, caller } = c.var;
  const access = requireRole(caller, "READ");
  const { issued, report } = await requireIssuedReport(store, access, id);
  const review = await reviewIssuedReport(store, access, issued, report);
  const timeZone = readTimeZone("timeZone", c.req.query("timeZone") || report.schedule?.timeZone || "UTC");
  const body = (
    <ReportView of={{ ...issued, report, timeZone, csvQuery: link("", { issued: id }) }}>
      <p class="stamp">
        <strong>Issued</strong> {`${clock(issued.issuedAt, timeZone)} by ${issued.issuedBy.name}, as `}
        <code>{id}</code>. {issued.comment && `${issued.comment} · `}
        {!review
          ? `The ${issued.kind} can no longer be read.`
          : review.changed.length === 0 && "What is stored now gives the same figures."}
      </p>
      {review && review.changed.length > 0 && (
        <p class="notice" role="status">
          Evidence, exclusions or settings have changed since. The same period would now give{" "}
          {percent(review.current.availabilityPercent, decimalsFor(review.current.objective?.availabilityPercent))}{" "}
          <VerdictBadge verdict={overallVerdictOf(review.current)} />. The figures below are as issued.
        </p>
      )}
    </ReportView>
  );
  return page(c, `${issued.name || issued.key}, issued report`, body);
}
