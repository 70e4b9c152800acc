import type { Context } from "hono";
import { requireRole } from "../../core/access/access.ts";
import { reaches } from "../../core/access/reach.ts";
import { scheduleChangesOf } from "../../core/reports/issued-basis.ts";
import { overallVerdictOf } from "../../core/reports/overall-verdict.ts";
import { readTimeZone } from "../../core/time/time-zone.ts";
import type { AppEnv } from "../../http/env.ts";
import {
  changesBearingOn,
  findSuccessors,
  requireIssuedReport,
  reviewIssuedReport,
} from "../../store/reports/issued-reports.ts";
import { ChangeTable, loadChangeList } from "../events/changes.tsx";
import { clock, decimalsFor, link, percent } from "../format.ts";
import { page } from "../layout.tsx";
import { VerdictBadge } from "../parts.tsx";
import { creditText } from "./credit.tsx";
import { ReportView } from "./report.tsx";

export async function issuedPage(c: Context<AppEnv>, id: string) {
  const { store, caller } = c.var;
  const access = requireRole(caller, "READ");
  const { issued, ...frozen } = await requireIssuedReport(store, access, id);
  const { report, basis } = frozen;
  const timeZone = readTimeZone("timeZone", c.req.query("timeZone") || report.schedule?.timeZone || "UTC");
  const { filter, since } = changesBearingOn(access, issued, frozen);
  const [review, [successor], changes] = await Promise.all([
    reviewIssuedReport(store, access, issued, report),
    findSuccessors(store, [id]),
    loadChangeList(c, filter, since),
  ]);
  const names = new Map(basis?.portions.map(({ key, settings }) => [key, (settings as { name?: string }).name]));
  const portionName = (key: string) => names.get(key) || key;
  const other = (each: string, text: string) => <a href={link(`/issued/${each}`, { timeZone })}>{text}</a>;
  const body = (
    <>
      <ReportView
        of={{
          ...issued,
          report,
          termChanges: basis ? scheduleChangesOf(basis) : [],
          standing: overallVerdictOf(report),
          timeZone,
          csvQuery: link("", { issued: id }),
          portionName,
        }}
      >
        <p class="stamp">
          <strong>Issued</strong> {`${clock(issued.issuedAt, timeZone)} by ${issued.issuedBy.name}, as `}
          <code>{id}</code>.{" "}
          {issued.comment && (
            <>
              <q>{issued.comment}</q>{" "}
            </>
          )}
          {issued.supersedes && <>It replaces {other(issued.supersedes, "an earlier report")}. </>}
          {!review
            ? `The ${issued.kind} can no longer be read.`
            : review.changed.length === 0 && "What is stored now gives the same figures."}
        </p>
        {successor && reaches(access, successor.scope) && (
          <p class="notice">
            This report is superseded by {other(successor.id, `that of ${clock(successor.issuedAt, timeZone)}`)}.
          </p>
        )}
        {review && review.changed.length > 0 && (
          <p class="notice" role="status">
            Evidence, exclusions or settings have changed since. The same period would now give{" "}
            {percent(review.current.availabilityPercent, decimalsFor(review.current.objective?.availabilityPercent))}{" "}
            <VerdictBadge verdict={overallVerdictOf(review.current)} />
            {review.current.credit && ` and a credit of ${creditText(review.current.credit, report)}`}. The figures
            below are as issued.
          </p>
        )}
      </ReportView>
      {changes.shown.length > 0 && (
        <>
          <h2>{basis ? "Changes since it was issued" : "Changes that bear on it"}</h2>
          <ChangeTable list={changes} timeZone={timeZone} />
        </>
      )}
    </>
  );
  return page(c, `${issued.name || issued.key}, issued report`, body);
}
