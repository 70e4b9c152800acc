import { getTableColumns, type SQL, sql } from "drizzle-orm";
import type { Access } from "../../core/access/access.ts";
import { requireScope, scopeOf } from "../../core/access/reach.ts";
import type { NewChange } from "../../core/events/change.ts";
import type { NewEvent } from "../../core/events/event.ts";
import { eventOf } from "../../core/events/event.ts";
import { LIMITS } from "../../core/limits.ts";
import { encodeId } from "../../core/public-ids.ts";
import { badInput, quote, Refusal } from "../../core/refusal.ts";
import { issuedBasis } from "../../core/reports/issued-basis.ts";
import { buildReport } from "../../core/reports/report.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { addressOf } from "../../core/terms/service.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import { formatTime } from "../../core/time/instants.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { requireReachable } from "../access/reachable.ts";
import { failIf } from "../database.ts";
import { lastChangeId, logChanges } from "../events/changes.ts";
import { enqueue } from "../events/outbox.ts";
import { newId } from "../ids.ts";
import { jsonRowChunks } from "../sql.ts";
import type { Store } from "../store.ts";
import { issuedReports as table } from "../tables.ts";
import { portionsBehind } from "./histories.ts";
import type { StoredIssuedReport } from "./issued-reports.ts";
import { BODY_VERSION, findIssuedReport } from "./issued-reports.ts";
import { loadBases } from "./reports.ts";

/** An issued report that is ready to be stored. */
export interface FrozenReport {
  issued: StoredIssuedReport;
  window: Interval;
  body: string;
}

export interface Issue {
  window: Interval;
  comment: string | null;
  /** The last row of the change log before any of the report's terms were read. */
  lastChange: number;
  supersedes?: string | null;
}

/** A larger body is bound by itself, as escaping it into a list could take it past the size of a value. */
const LARGE_BYTES = 250_000;
/** What a basis may add, within D1's size of a row. */
const BASIS_BYTES = 400_000;

/** Issues a report on a portion or service that `access` reaches. Refusals name the fields of the mutation's input. */
export async function issueReport(
  store: Store,
  access: Access,
  address: SubjectAddress,
  wanted: Omit<Issue, "lastChange">,
): Promise<StoredIssuedReport> {
  const { supersedes } = wanted;
  const lastChange = await lastChangeId(store);
  const subject = await requireReachable(store, access, address, ["input", address.kind]);
  if (supersedes) await checkSupersedable(store, access, address, supersedes);
  const [frozen] = (await freezeReports(store, [subject], { ...wanted, lastChange })) as [FrozenReport];
  const hasOtherSuccessor = sql`exists (select 1 from issued_reports where supersedes = ${supersedes ?? null} and id <> ${frozen.issued.id})`;
  if (await store.db.attempt([failIf(hasOtherSuccessor), ...insertIssuedReports(store, [frozen])]))
    return frozen.issued;
  throw new Refusal("CONFLICT", "that report is superseded already. Supersede the one that replaced it.", [
    "input",
    "supersedes",
  ]);
}

async function checkSupersedable(
  store: Store,
  access: Access,
  { kind, key }: SubjectAddress,
  id: string,
): Promise<void> {
  const old = await findIssuedReport(store, id);
  if (!old) throw new Refusal("NOT_FOUND", "there is no such issued report.", ["input", "supersedes"]);
  requireScope(access, old);
  if (old.kind !== kind || old.key !== key)
    throw badInput(["input", "supersedes"], `that report is about the ${old.kind} ${quote(old.key)}.`);
}

/** Each subject's report with its basis, from one reading of the terms. */
export async function freezeReports(
  store: Store,
  subjects: readonly (Portion | Service)[],
  issue: Issue,
): Promise<FrozenReport[]> {
  const { window, comment, lastChange, supersedes = null } = issue;
  const { now, actor, meter } = store;
  const portions = await portionsBehind(store, subjects, window);
  const basisOf = await loadBases(store, subjects, window, portions);
  return subjects.map((subject) => {
    const report = JSON.stringify(buildReport(basisOf(subject, false), window, meter));
    const body = `{"version":${BODY_VERSION},"report":${report},"basis":${JSON.stringify(issuedBasis(subject, portions, window, lastChange))}}`;
    const bytes = Buffer.byteLength(body);
    if (Buffer.byteLength(report) > LIMITS.issuedReportBytes || bytes > LIMITS.issuedReportBytes + BASIS_BYTES) {
      throw badInput(
        [],
        `the report takes over ${LIMITS.issuedReportBytes} bytes to store. Issue it in shorter periods.`,
      );
    }
    meter.charge("packedByte", bytes);
    const head = { ...addressOf(subject), scope: scopeOf(subject), name: subject.name, comment, supersedes };
    return { issued: { ...head, id: newId(now), issuedAt: now, issuedBy: actor, bytes }, window, body };
  });
}

/** Statements that store, log and announce them. A repeat only announces them again, under the same ids. */
export function insertIssuedReports(store: Store, reports: readonly FrozenReport[]): SQL[] {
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
    ...logChanges(store, reports.map(changeOf)),
    ...enqueue(reports.map(issuedEventOf), store.now),
  ];
}

function detailsOf({ issued: { id, comment, supersedes }, window }: FrozenReport) {
  const publicId = (own: string | null) => own && encodeId("IssuedReport", own);
  return {
    issuedReportId: publicId(id),
    from: formatTime(window.start),
    to: formatTime(window.end),
    comment,
    supersedes: publicId(supersedes),
  };
}

function changeOf(frozen: FrozenReport): NewChange {
  const { kind, key, scope } = frozen.issued;
  return {
    action: "report.issued",
    subject: { kind, key },
    scope,
    bearing: null,
    before: null,
    after: detailsOf(frozen),
  };
}

function issuedEventOf(frozen: FrozenReport): NewEvent {
  const { issued } = frozen;
  return eventOf(issued.id, issued, { type: "REPORT_ISSUED", time: issued.issuedAt, details: detailsOf(frozen) });
}
