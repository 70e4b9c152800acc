import type { Context } from "hono";
import { requireRole } from "../../core/access/access.ts";
import { portionsOf } from "../../core/design/structure.ts";
import { normaliseKey } from "../../core/key.ts";
import { buildReport } from "../../core/reports/report.ts";
import type { Terms } from "../../core/terms/dated-terms.ts";
import { termsAt } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { isService } from "../../core/terms/service.ts";
import type { SubjectKind } from "../../core/terms/subject.ts";
import { formatTime } from "../../core/time/instants.ts";
import type { AppEnv } from "../../http/env.ts";
import { requireReachable } from "../../store/access/reachable.ts";
import { listOutageReports } from "../../store/evidence/outages/outage-reports.ts";
import { portionsBehind } from "../../store/reports/histories.ts";
import { loadBases } from "../../store/reports/reports.ts";
import { loadStatuses } from "../../store/reports/statuses.ts";
import { BlockDiagram, fitsDiagram } from "../design/block-diagram.tsx";
import { clock, link, share } from "../format.ts";
import { page } from "../layout.tsx";
import { Heading, ShareBar, StateMark, Time } from "../parts.tsx";
import { subjectInView } from "../subject-in-view.ts";
import { IssuedList, listIssuedOf } from "./issued-list.tsx";
import { monthlyCredits } from "./monthly-credits.tsx";
import { choosePeriod, PeriodForm } from "./period-form.tsx";
import { ReportView } from "./report.tsx";
import { SilenceAdvice } from "./silence-advice.tsx";
import { standingOf } from "./standing.ts";

/** So many of a service's portions are asked for their open outage reports, and so many reports are shown of each. */
const MOST_OPEN = 10;

export async function subjectPage(c: Context<AppEnv>, kind: SubjectKind) {
  const { store, caller } = c.var;
  const access = requireRole(caller, "READ");
  const key = normaliseKey("key", c.req.query("key") ?? "");
  const subject = await requireReachable(store, access, { kind, key }, ["key"]);
  const { period, form } = choosePeriod(c);
  const chooser = (
    <PeriodForm path={`/${kind}`} form={form} period={period} kept={{ key }}>
      <input type="hidden" name="key" value={key} />
    </PeriodForm>
  );
  if (!period)
    return page(
      c,
      subject.name || key,
      <>
        <Heading title={subject.name || key} />
        {chooser}
      </>,
      form.status,
    );

  const about = subjectInView(subject, period);
  const { window, timeZone } = period;
  const portions = await portionsBehind(store, [subject], window);
  const [basisOf, issued, credits] = await Promise.all([
    loadBases(store, [subject], window, portions),
    listIssuedOf(store, access, about),
    monthlyCredits(store, about),
  ]);
  const basis = basisOf(subject, true);
  const report = buildReport(basis, window, store.meter);
  const { structure } = termsAt<Terms>(subject.terms, Math.max(window.start, report.to - 1));
  const drawn = structure && fitsDiagram(structure) ? structure : null;
  const watched = [subject, ...(drawn ? portionsOf(drawn) : []).map((each) => portions.get(each) as Portion)];
  const [status, ...statuses] = await loadStatuses(store, watched);
  const states = new Map(statuses.map(({ state }, index) => [watched[index + 1]?.key as string, state]));
  const editing = access.role === "ADMIN" ? about : undefined;
  const mayBeOpen =
    kind === "portion" ? [key] : [...states.keys()].filter((each) => states.get(each) === "UNAVAILABLE");
  const open = await Promise.all(
    (editing ? mayBeOpen : [])
      .slice(0, MOST_OPEN)
      .map((each) => listOutageReports(store, each, { open: true, to: window.end }, { after: null, limit: MOST_OPEN })),
  );

  const portionName = (each: string) => (
    <a href={link("/portion", { key: each, ...period.query })}>{portions.get(each)?.name || each}</a>
  );
  const block = (each: string) => {
    const ratio = report.portions.find(({ portionKey }) => portionKey === each)?.share ?? 0;
    return (
      <>
        <strong>{portionName(each)}</strong>
        <StateMark state={states.get(each) ?? "UNKNOWN"} />
        <ShareBar ratio={ratio} />
        <small>{`${share(ratio)} of the downtime`}</small>
      </>
    );
  };
  const diagram = drawn && (
    <BlockDiagram
      structure={drawn}
      block={block}
      caption={`Each portion's state now, and its share of the service's downtime in the period.${
        report.notes.some(({ code }) => code === "STRUCTURE_CHANGED") ? " This is the last of its structures." : ""
      }`}
    />
  );
  const csvQuery = link("", { [kind]: key, from: formatTime(window.start), to: formatTime(window.end) });
  const standing = standingOf(report);
  const body = (
    <>
      <ReportView
        of={{
          kind,
          key,
          name: subject.name,
          report,
          standing,
          timeZone,
          csvQuery,
          portionName,
          diagram,
          editing,
          monthlyCredits: credits,
          termChanges: subject.terms.changes,
          targets: basis.targets,
        }}
      >
        {chooser}
        <p class="actions">
          {editing && report.from < store.now && (
            <a class="button" href={about.to("/issue")}>
              Issue this report
            </a>
          )}
          {editing && <a href={about.to("/terms")}>Terms and settings</a>}
          {editing && <a href={about.to("/exclude")}>Exclude time</a>}
          <a href={about.to("/changes")}>Changes that bear on it</a>
          <span class="now">
            Now: {status && <StateMark state={status.state} />}
            {status?.change && ` since ${clock(status.change.time, timeZone)}`}
            {subject.archivedAt !== null && " · archived"}
          </span>
        </p>
        {open.flat().map(({ portion, id, start }) => (
          <p class="notice screen">
            An outage of {portions.get(portion)?.name || portion} from <Time at={start} zone={timeZone} /> has no end,
            so it counts up to now. <a href={about.to("/close", { of: portion, id })}>Close it</a>
          </p>
        ))}
        {editing && !isService(subject) && (
          <SilenceAdvice portion={subject} report={report} settings={about.to("/settings")} />
        )}
      </ReportView>
      {issued.length > 0 && (
        <section class="screen">
          <h2>Issued reports</h2>
          <IssuedList issued={issued} timeZone={timeZone} />
        </section>
      )}
    </>
  );
  return page(c, `${about.title}, ${period.title}`, body);
}
