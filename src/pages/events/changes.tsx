import type { Context } from "hono";
import { requireRole } from "../../core/access/access.ts";
import type { Change } from "../../core/events/change.ts";
import { isService, portionsUsed } from "../../core/terms/service.ts";
import type { AppEnv } from "../../http/env.ts";
import type { ChangeFilter } from "../../store/events/changes.ts";
import { listChanges } from "../../store/events/changes.ts";
import { link } from "../format.ts";
import { page } from "../layout.tsx";
import { Heading, Table, Time } from "../parts.tsx";
import { requireSubjectInView } from "../subject-in-view.ts";
import { describeAction, describeSides } from "./describe-change.ts";

const PER_PAGE = 100;

interface ChangeList {
  shown: Change[];
  /** The address of the page with the next ones. */
  next: string | null;
}

/** The changes after `since`, or after the page's parameter `after`. */
export async function loadChangeList(c: Context<AppEnv>, filter: ChangeFilter, since = 0): Promise<ChangeList> {
  const after = Math.max(since, Number.parseInt(c.req.query("after") ?? "", 10) || 0);
  const found = await listChanges(c.var.store, filter, { after, limit: PER_PAGE + 1 });
  const shown = found.slice(0, PER_PAGE);
  return {
    shown,
    next: found.length > PER_PAGE ? link(c.req.path, { ...c.req.query(), after: shown.at(-1)?.id }) : null,
  };
}

export function ChangeTable({ list, timeZone }: { list: ChangeList; timeZone: string }) {
  const rows = list.shown.map((change) => [
    <>
      <Time at={change.at} zone={timeZone} />
      <small>{change.by.name}</small>
    </>,
    <>
      {describeAction(change.action)}
      <small>{change.key}</small>
    </>,
    describeSides(change, timeZone).map((line) => <p>{line}</p>),
  ]);
  return (
    <div class="changes">
      <Table label="Changes" headings={["When, and by whom", "What", "Details"]} rows={rows} />
      {list.next && (
        <p class="steps">
          <a href={list.next}>Later changes →</a>
        </p>
      )}
    </div>
  );
}

export async function changesPage(c: Context<AppEnv>) {
  const access = requireRole(c.var.caller, "READ");
  const about = await requireSubjectInView(c, access);
  const { kind, key, subject, period, timeZone } = about;
  const portions = isService(subject) ? portionsUsed(subject, period.window) : [];
  const subjects = [{ kind, key }, ...portions.map((each) => ({ kind: "portion" as const, key: each }))];
  const list = await loadChangeList(c, { access, subjects, bearingOn: period.window });
  const title = `Changes that bear on ${period.title}`;
  const body = (
    <>
      <Heading title={title} above={<a href={about.report}>{about.title}</a>}>
        {`What was done that can alter this report's figures, oldest first, in ${timeZone}. Evidence that is sent outside an import is not listed.`}
      </Heading>
      {list.shown.length === 0 ? <p>There is none.</p> : <ChangeTable list={list} timeZone={timeZone} />}
    </>
  );
  return page(c, title, body);
}
