import type { Maybe } from "../checks.ts";
import { checkRange } from "../checks.ts";
import { LIMITS } from "../limits.ts";
import { startOfDate } from "../time/calendar.ts";
import { formatTime } from "../time/instants.ts";
import { readTimeZone } from "../time/time-zone.ts";
import { DAY_MS } from "../units.ts";
import { isSameSetting, timeZoneOver } from "./dated-terms.ts";
import type { Subject } from "./subject.ts";

/** Asks for each calendar month's report to be issued by itself. */
export interface MonthlyIssue {
  afterDays: number;
  /** Null for that of the month's first schedule, else UTC. */
  timeZone: string | null;
}

export type MonthlyIssueInput = { afterDays: number; timeZone?: Maybe<string> };

/** How far a subject's months have been issued. */
export interface IssueProgress {
  /** The next to issue, such as 2025-03. It stays while the setting is off, so that no month is issued twice. */
  issueMonth: string | null;
  /** When to issue it; null while the setting is off. */
  issueDueAt: number | null;
  /** Why the last attempt failed. */
  issueFault: string | null;
}

type Issuing = Pick<Subject, "terms" | "monthlyIssue" | "issueMonth">;

export const NO_PROGRESS: IssueProgress = { issueMonth: null, issueDueAt: null, issueFault: null };

export function readMonthlyIssue({ afterDays, timeZone }: MonthlyIssueInput): MonthlyIssue {
  return {
    afterDays: checkRange("afterDays", afterDays, { atLeast: 0, atMost: LIMITS.issueAfterDays, whole: true }),
    timeZone: timeZone == null ? null : readTimeZone("timeZone", timeZone),
  };
}

/** A month's window in the subject's zone, and the local midnight at which its report is due. */
export function closingOf({ terms, monthlyIssue }: Issuing, month: string) {
  const first = Temporal.PlainDate.from(`${month}-01`);
  const next = first.add({ months: 1 });
  const windowIn = (zone: string) => ({ start: startOfDate(first, zone), end: startOfDate(next, zone) });
  // This part is within the month in every zone.
  const { start, end } = windowIn("UTC");
  const timeZone = monthlyIssue?.timeZone ?? timeZoneOver(terms, { start: start + DAY_MS, end: end - DAY_MS });
  const dueAt = startOfDate(next.add({ days: monthlyIssue?.afterDays ?? 0 }), timeZone);
  return { timeZone, window: windowIn(timeZone), dueAt };
}

/** The progress once the next month is done with. */
export function afterNextMonth(subject: Issuing): IssueProgress {
  return progressAt(subject, addMonths(subject.issueMonth as string, 1));
}

/** The progress of a subject that was changed. Once turned on, it starts with the first month that is not yet due. */
export function progressAfterChange(old: Issuing, changed: Issuing, now: number): Partial<IssueProgress> {
  if (old.terms === changed.terms && isSameSetting(old.monthlyIssue, changed.monthlyIssue)) return {};
  if (!changed.monthlyIssue) return { ...NO_PROGRESS, issueMonth: old.issueMonth };
  if (old.monthlyIssue) return progressAt(changed, old.issueMonth as string);
  let month = formatTime(now - (changed.monthlyIssue.afterDays + 1) * DAY_MS).slice(0, "2025-03".length);
  while (closingOf(changed, month).dueAt <= now) month = addMonths(month, 1);
  return progressAt(changed, old.issueMonth !== null && old.issueMonth > month ? old.issueMonth : month);
}

function progressAt(subject: Issuing, month: string): IssueProgress {
  return { issueMonth: month, issueDueAt: closingOf(subject, month).dueAt, issueFault: null };
}

function addMonths(month: string, months: number): string {
  return Temporal.PlainYearMonth.from(month).add({ months }).toString();
}
