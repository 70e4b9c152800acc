import { type SQL, sql } from "drizzle-orm";
import { HOUSEKEEPING } from "../../core/access/access.ts";
import { LIMITS } from "../../core/limits.ts";
import { isTrouble, Refusal } from "../../core/refusal.ts";
import type { IssueProgress } from "../../core/terms/monthly-issue.ts";
import { afterNextMonth, closingOf } from "../../core/terms/monthly-issue.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { addressOf, isService } from "../../core/terms/service.ts";
import type { SubjectAddress } from "../../core/terms/subject.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { DAY_MS, HOUR_MS } from "../../core/units.ts";
import { WorkMeter } from "../../core/work-meter.ts";
import { lastChangeId } from "../events/changes.ts";
import { partedByShard } from "../evidence/homes/homes.ts";
import { newId } from "../ids.ts";
import type { AsRead } from "../revisions.ts";
import { failIfRevised, newRevision } from "../revisions.ts";
import { jsonRows, startsWith } from "../sql.ts";
import type { Store } from "../store.ts";
import { findPortions } from "../terms/portions.ts";
import { findServices } from "../terms/services.ts";
import type { Stored } from "../terms/subject-rows.ts";
import { freezeReports, insertIssuedReports } from "./issue.ts";

type Due = Stored<Portion | Service>;

const SUBJECTS_PER_TICK = 200;
/** A tick starts no further group once it has used this much. */
const BUDGET = { queries: 200, work: 2 * LIMITS.workWithKey };
const RETRY_MS = HOUR_MS;

/**
 * Issues the monthly reports that are due, the oldest first. A report is stored in one transaction with its subject's
 * step to the next month, and only if the subject is still as it was read. So each month is issued exactly once.
 */
export async function closeMonths(store: Store): Promise<void> {
  const { db } = store;
  const [lastChange, due] = await db.together(() => Promise.all([lastChangeId(store), findDue(store)]));
  const monthOf = (subject: Due) => `${addressOf(subject).kind} ${nameOfNextMonth(subject)}`;
  const groups = [...Map.groupBy(due, monthOf).values()];
  const lastQuery = db.queries + BUDGET.queries;
  const faults: unknown[] = [];
  for (let work = 0; groups.length > 0 && work < BUDGET.work && db.queries < lastQuery; ) {
    const group = groups.shift() as [Due, ...Due[]];
    const meter = new WorkMeter(LIMITS.workWithKey);
    try {
      await closeMonth({ ...store, meter }, group, lastChange);
    } catch (error) {
      // Trouble with D1 is no fault of these subjects, and the next tick tries them again. Those of a shard must wait.
      const parts = isTrouble(error)
        ? await partedByShard(store, group, ({ key }) => key)
        : group.map((subject) => [subject]);
      if (parts === null || db.queries > LIMITS.databaseQueries) throw error;
      if (parts.length > 1) groups.unshift(...parts);
      else {
        await postpone(store, group, error);
        faults.push(error);
      }
    }
    work += meter.spent;
  }
  if (faults.length > 0) throw faults[0];
}

/** Through an index, so that a tick with nothing due reads nothing. */
async function findDue(store: Store): Promise<Due[]> {
  const rows = await store.db.rows<SubjectAddress>(sql`
    select 'portion' as kind, key, issue_due_at from portions where issue_due_at <= ${store.now}
    union all select 'service', key, issue_due_at from services where issue_due_at <= ${store.now}
    order by issue_due_at limit ${SUBJECTS_PER_TICK}`);
  const found = await Promise.all(
    [...Map.groupBy(rows, (row) => row.kind)].map(async ([kind, own]) => {
      const keys = own.map((row) => row.key);
      return [...(await (kind === "portion" ? findPortions : findServices)(store, keys)).values()];
    }),
  );
  return found.flat().filter(({ issueDueAt }) => issueDueAt !== null && issueDueAt <= store.now);
}

function nameOfNextMonth(subject: Due): string {
  return `${subject.issueMonth}, ${closingOf(subject, subject.issueMonth as string).timeZone}`;
}

/** For subjects of one kind, whose next month is the same. One that was archived before it began passes it over. */
async function closeMonth(store: Store, subjects: [Due, ...Due[]], lastChange: number): Promise<void> {
  const [first] = subjects;
  const { window } = closingOf(first, first.issueMonth as string);
  const comment = nameOfNextMonth(first);
  const done = await findIssuedAlready(store, subjects, window);
  const active = subjects.filter(({ key, archivedAt }) => !done.has(key) && (archivedAt ?? Infinity) >= window.start);
  const reports = await freezeReports(store, active, { window, comment, lastChange });
  await storeProgress(store, subjects, afterNextMonth, insertIssuedReports(store, reports));
}

/** The keys of those that have the month's report. A backup that ran while it was issued has it, but not their step. */
async function findIssuedAlready({ db }: Store, subjects: [Due, ...Due[]], window: Interval): Promise<Set<string>> {
  const [first] = subjects;
  const wanted = jsonRows(subjects.map(({ key, createdAt }) => [key, createdAt]));
  // Ids sort by time, and in another zone the month may have ended up to 26 hours earlier.
  const rows = await db.rows<{ key: string }>(sql`
    select issued.key from ${wanted} as wanted cross join issued_reports as issued
    where kind = ${addressOf(first).kind} and issued.key = wanted.value ->> 0 and issued.id > ${newId(window.end - 2 * DAY_MS)}
      and issued_at >= wanted.value ->> 1 and issued_by = ${JSON.stringify(HOUSEKEEPING)}
      and ${startsWith(sql`comment`, `${first.issueMonth},`)}`);
  return new Set(rows.map(({ key }) => key));
}

/** They wait behind the others, so that a report that cannot be made holds up none of theirs. */
function postpone(store: Store, subjects: [Due, ...Due[]], error: unknown): Promise<void> {
  const issueFault = error instanceof Refusal ? error.message : "An internal error, which the log has.";
  return storeProgress(store, subjects, ({ issueMonth }) => ({
    issueMonth,
    issueDueAt: store.now + RETRY_MS,
    issueFault,
  }));
}

/** Stores nothing if another tick or a request has changed one of them. Those that are still due wait for the next. */
async function storeProgress(
  { db }: Store,
  subjects: [Due, ...Due[]],
  progressOf: (subject: Due) => IssueProgress,
  writes: SQL[] = [],
): Promise<void> {
  const table = isService(subjects[0]) ? "services" : "portions";
  const revision = newRevision();
  const read = subjects.map((subject): [string, AsRead] => [subject.key, subject]);
  const rows = subjects.map((subject) => ({ key: subject.key, ...progressOf(subject) }));
  await db.attempt([
    ...failIfRevised(table, read, revision),
    ...writes,
    sql`
      update ${sql.identifier(table)} as stored set revision = ${revision}, issue_month = value ->> 'issueMonth',
        issue_due_at = value ->> 'issueDueAt', issue_fault = value ->> 'issueFault'
      from ${jsonRows(rows)} where stored.key = value ->> 'key'`,
  ]);
}
