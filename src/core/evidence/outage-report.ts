import { checkRange, checkText, type Maybe } from "../checks.ts";
import { LOST_FRACTION } from "../design/exchange-inaccessibility.ts";
import { normaliseKey } from "../key.ts";
import { LIMITS } from "../limits.ts";
import { badInput } from "../refusal.ts";
import { formatTime } from "../time/instants.ts";
import { type Interval, toSet } from "../time/intervals.ts";
import { checkEvidenceTime } from "./sample.ts";
import type { Timeline } from "./timeline.ts";

/** E.550 counts only FAULT. */
export type OutageCause = "FAULT" | "PLANNED" | "MAINTENANCE_DAMAGE" | "EXTERNAL";

/** What figures need of an outage report. */
export interface Fault {
  start: number;
  /** Null while it is open. */
  end: number | null;
  lostFraction: number;
  cause: OutageCause;
}

/** A fault as reports take it. */
export interface SettledFault extends Fault {
  /** Its own end never came, so it ends where the next outage of the same alert starts. */
  endInferred: boolean;
}

export interface OutageReport extends Fault {
  id: string;
  comment: string | null;
}

export interface OutageReportInput {
  id?: Maybe<string>;
  start: number;
  end?: Maybe<number>;
  lostFraction?: Maybe<number>;
  cause?: Maybe<OutageCause>;
  comment?: Maybe<string>;
}

/** A checked outage report, with its defaults filled in. */
export function readOutageReport(input: OutageReportInput, now: number): OutageReport {
  const start = checkEvidenceTime("start", input.start, now);
  const end = input.end == null ? null : checkEvidenceTime("end", input.end, now);
  if (end !== null && end < start) {
    throw badInput("end", `${formatTime(end)} is before the start, which is ${formatTime(start)}.`);
  }
  return {
    id: input.id?.trim() ? normaliseKey("id", input.id) : formatTime(start),
    start,
    end,
    lostFraction: checkRange("lostFraction", input.lostFraction ?? 1, LOST_FRACTION),
    cause: input.cause ?? "FAULT",
    comment: input.comment ? checkText("comment", input.comment, LIMITS.commentCharacters) : null,
  };
}

/**
 * Of the reports that one request has under a name, the one that stands: the last closed one, else the earliest and
 * then the gravest. The others are never stored, so sending the request again is a plain repeat.
 */
export function standingReports<Report extends OutageReport>(
  reports: readonly Report[],
  nameOf: (report: Report) => string,
): Report[] {
  const standing = new Map<string, Report>();
  for (const report of reports) {
    const name = nameOf(report);
    const old = standing.get(name);
    if (!old || report.end !== null || (old.end === null && compareOpen(report, old) < 0)) standing.set(name, report);
  }
  return [...standing.values()];
}

/** The cause and the comment only keep the order of arrival from mattering. */
function compareOpen(a: OutageReport, b: OutageReport): number {
  const textOf = ({ cause, comment }: OutageReport) => `${cause === "FAULT" ? "" : cause} ${comment ?? ""}`;
  return a.start - b.start || b.lostFraction - a.lostFraction || (textOf(a) < textOf(b) ? -1 : 1);
}

/** The id of one outage of an alert. An alert is never two outages at once, so a later one ends an open one. */
export function alertOutageId(fingerprint: string, start: number): string {
  return `${fingerprint}@${formatTime(start)}`;
}

/** The fault's interval, which has no end while it is open. */
export function spanOfFault({ start, end }: Fault): Interval {
  return { start, end: end ?? Infinity };
}

export function isComplete(fault: Fault): boolean {
  return fault.lostFraction === 1;
}

/** Only a complete fault makes a portion unavailable. A log never says that it was up. */
export function faultTimeline(faults: readonly Fault[]): Timeline {
  return { up: [], down: toSet(faults.filter(isComplete).map(spanOfFault)) };
}
