import { and, desc, eq, getTableColumns, gt, sql } from "drizzle-orm";
import type { Access } from "../../core/access/access.ts";
import { reaches, requireScope, scopeOf } from "../../core/access/reach.ts";
import { quote, Refusal } from "../../core/refusal.ts";
import type { IssuedBasis } from "../../core/reports/issued-basis.ts";
import { changedFields, completeReport, type IssuedReport } from "../../core/reports/issued-report.ts";
import type { Report } from "../../core/reports/report.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import { sum } from "../../core/units.ts";
import type { ChangeFilter } from "../events/changes.ts";
import type { PageRequest } from "../paging.ts";
import { isAmong, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { issuedReports as table } from "../tables.ts";
import { findPortions } from "../terms/portions.ts";
import { findServices } from "../terms/services.ts";
import { loadReport } from "./reports.ts";

export interface StoredIssuedReport extends IssuedReport {
  bytes: number;
}

export const BODY_VERSION = 1;
const { body: _, ...HEAD } = getTableColumns(table);

export async function findIssuedReport({ db }: Store, id: string): Promise<StoredIssuedReport | undefined> {
  return (await db.run((orm) => orm.select(HEAD).from(table).where(eq(table.id, id))))[0];
}

interface IssuedFilter {
  prefix: string;
  subject: SubjectAddress | null;
}

const matching = ({ prefix, subject }: IssuedFilter) =>
  and(
    startsWith(table.scope, prefix),
    subject ? and(eq(table.kind, subject.kind), eq(table.key, subject.key)) : undefined,
  );

export function listIssuedReports(
  { db }: Store,
  filter: IssuedFilter,
  page: PageRequest,
): Promise<StoredIssuedReport[]> {
  const matches = and(gt(table.id, page.after), matching(filter));
  return db.run((orm) => orm.select(HEAD).from(table).where(matches).orderBy(table.id).limit(page.limit));
}

/** The newest first, each with the period that it is about. */
export function listLatestIssued({ db }: Store, filter: IssuedFilter, limit: number) {
  const columns = {
    ...HEAD,
    start: sql<number>`${table.body} ->> '$.report.from'`.as("period_start"),
    end: sql<number>`${table.body} ->> '$.report.periodEnd'`.as("period_end"),
  };
  return db.run((orm) => orm.select(columns).from(table).where(matching(filter)).orderBy(desc(table.id)).limit(limit));
}

export interface Frozen {
  report: Report;
  /** Null for one that release 1.0.0 issued. */
  basis: IssuedBasis | null;
}

export async function loadFrozenReports({ db, meter }: Store, heads: readonly StoredIssuedReport[]): Promise<Frozen[]> {
  meter.charge("query");
  meter.charge("packedByte", sum(heads.map((head) => head.bytes)));
  const ids = heads.map((head) => head.id);
  const rows = await db.run((orm) =>
    orm.select({ id: table.id, body: table.body }).from(table).where(isAmong(table.id, ids)),
  );
  const bodies = new Map(rows.map((row) => [row.id, row.body]));
  return ids.map((id) => {
    const { version, report, basis = null } = JSON.parse(bodies.get(id) as string);
    if (version === BODY_VERSION) return { report: completeReport(report), basis };
    throw new Refusal(
      "UNREADABLE_DATA",
      `An issued report has the unknown format version ${version}. Upgrade Nineline.`,
    );
  });
}

export async function requireIssuedReport(store: Store, access: Access, id: string) {
  const issued = await findIssuedReport(store, id);
  if (!issued) throw new Refusal("NOT_FOUND", `There is no issued report ${quote(id)}.`);
  const [frozen] = await loadFrozenReports(store, [requireScope(access, issued)]);
  return { issued, ...(frozen as Frozen) };
}

/** The report on the same time from what is stored now; null if its subject is gone or out of reach. */
export async function reviewIssuedReport(store: Store, access: Access, issued: IssuedReport, frozen: Report) {
  const subject = (await (issued.kind === "portion" ? findPortions : findServices)(store, [issued.key])).get(
    issued.key,
  );
  if (!subject || !reaches(access, scopeOf(subject))) return null;
  const window = { start: frozen.from, end: frozen.periodEnd };
  const current = await loadReport({ ...store, now: issued.issuedAt }, subject, window);
  return { current, changed: changedFields(frozen, current) };
}

/** The report that supersedes each of these, if one does. */
export async function findSuccessors(
  { db }: Store,
  ids: readonly string[],
): Promise<(StoredIssuedReport | undefined)[]> {
  const found = await db.run((orm) => orm.select(HEAD).from(table).where(isAmong(table.supersedes, ids)));
  return ids.map((id) => found.find(({ supersedes }) => supersedes === id));
}

/** Which rows of the change log came after the report, and can alter its figures. */
export function changesBearingOn(
  access: Access,
  issued: IssuedReport,
  { report, basis }: Frozen,
): { filter: ChangeFilter; since: number } {
  const portions = basis?.portions.map(({ key }) => key) ?? report.portions.map(({ portionKey }) => portionKey);
  const subjects = [issued, ...portions.map((key) => ({ kind: "portion" as const, key }))];
  return {
    filter: { access, subjects, bearingOn: { start: report.from, end: report.periodEnd } },
    since: basis?.lastChange ?? 0,
  };
}
