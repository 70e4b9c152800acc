import { and, eq, getTableColumns, gt, type SQL, sql } from "drizzle-orm";
import { type Access, type Actor, actorOf } from "../../core/access/access.ts";
import { reaches, requireScope, scopeOf } from "../../core/access/reach.ts";
import { LIMITS } from "../../core/limits.ts";
import { badInput, quote, Refusal } from "../../core/refusal.ts";
import { changedFields, completeReport, type IssuedReport } from "../../core/reports/issued-report.ts";
import type { Report } from "../../core/reports/report.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { addressOf, type Service } from "../../core/terms/service.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { sum } from "../../core/units.ts";
import { newId } from "../ids.ts";
import type { PageRequest } from "../paging.ts";
import { isAmong, jsonRowChunks, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { issuedReports as table } from "../tables.ts";
import { findPortions } from "../terms/portions.ts";
import { findServices } from "../terms/services.ts";
import { loadReport } from "./reports.ts";

export interface StoredIssuedReport extends IssuedReport {
  bytes: number;
}

const VERSION = 1;
/** A larger body is bound by itself, as escaping it into a list could take it past the size of a value. */
const LARGE_BYTES = 250_000;
const { body: _, ...HEAD } = getTableColumns(table);

/** An issued report that is ready to be stored. */
export interface FrozenReport {
  issued: StoredIssuedReport;
  body: string;
}

export async function issueReport(
  store: Store,
  subject: Portion | Service,
  window: Interval,
  comment: string | null,
  actor: Actor,
): Promise<StoredIssuedReport> {
  const frozen = freezeReport(store, subject, await loadReport(store, subject, window), comment, actor);
  await store.db.batch(insertIssuedReports([frozen]));
  return frozen.issued;
}

export function freezeReport(
  { now }: Store,
  subject: Portion | Service,
  report: Report,
  comment: string | null,
  actor: Actor,
): FrozenReport {
  const body = JSON.stringify({ version: VERSION, report });
  const head = {
    ...addressOf(subject),
    scope: scopeOf(subject),
    name: subject.name,
    comment,
    issuedBy: actorOf(actor),
  };
  const issued = { ...head, id: newId(now), issuedAt: now, bytes: Buffer.byteLength(body) };
  if (issued.bytes > LIMITS.issuedReportBytes) {
    throw badInput(
      [],
      `the report takes over ${LIMITS.issuedReportBytes} bytes to store. Issue it in shorter periods.`,
    );
  }
  return { issued, body };
}

/** Statements that store them, and are safe to repeat. */
export function insertIssuedReports(reports: readonly FrozenReport[]): SQL[] {
  const columns = Object.entries(getTableColumns(table));
  const names = sql.raw(columns.map(([, column]) => `"${column.name}"`).join());
  const isLarge = ({ issued }: FrozenReport) => issued.bytes > LARGE_BYTES;
  const rows = reports.map((each) => {
    const row: Record<string, unknown> = { ...each.issued, body: isLarge(each) ? "" : each.body };
    return columns.map(([field]) => row[field]);
  });
  const values = sql.raw(columns.map((_, index) => `value ->> ${index}`).join());
  return [
    ...jsonRowChunks(rows).map(
      (chunk) =>
        sql`insert into issued_reports (${names}) select ${values} from ${chunk} where true on conflict do nothing`,
    ),
    ...reports
      .filter(isLarge)
      .map(({ issued, body }) => sql`update issued_reports set body = ${body} where id = ${issued.id}`),
  ];
}

export async function findIssuedReport({ db }: Store, id: string): Promise<StoredIssuedReport | undefined> {
  return (await db.run((orm) => orm.select(HEAD).from(table).where(eq(table.id, id))))[0];
}

export function listIssuedReports(
  { db }: Store,
  { prefix, subject }: { prefix: string; subject: SubjectAddress | null },
  page: PageRequest,
): Promise<StoredIssuedReport[]> {
  const matches = and(
    gt(table.id, page.after),
    startsWith(table.scope, prefix),
    subject ? and(eq(table.kind, subject.kind), eq(table.key, subject.key)) : undefined,
  );
  return db.run((orm) => orm.select(HEAD).from(table).where(matches).orderBy(table.id).limit(page.limit));
}

export async function loadFrozenReports({ db, meter }: Store, heads: readonly StoredIssuedReport[]): Promise<Report[]> {
  meter.charge("query");
  meter.charge("packedByte", sum(heads.map((head) => head.bytes)));
  const ids = heads.map((head) => head.id);
  const rows = await db.run((orm) =>
    orm.select({ id: table.id, body: table.body }).from(table).where(isAmong(table.id, ids)),
  );
  const bodies = new Map(rows.map((row) => [row.id, row.body]));
  return ids.map((id) => {
    const { version, report } = JSON.parse(bodies.get(id) as string);
    if (version === VERSION) return completeReport(report);
    throw new Refusal(
      "UNREADABLE_DATA",
      `An issued report has the unknown format version ${version}. Upgrade Nineline.`,
    );
  });
}

export async function requireIssuedReport(store: Store, access: Access, id: string) {
  const issued = await findIssuedReport(store, id);
  if (!issued) throw new Refusal("NOT_FOUND", `There is no issued report ${quote(id)}.`);
  const [report] = await loadFrozenReports(store, [requireScope(access, issued)]);
  return { issued, report: report as Report };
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
