import type { Access } from "../../core/access/access.ts";
import { listLatestIssued } from "../../store/reports/issued-reports.ts";
import type { Store } from "../../store/store.ts";
import { clock, link } from "../format.ts";
import { writeLocalTime } from "../forms/local-time.ts";
import type { SubjectInView } from "../subject-in-view.ts";

const MOST_ISSUED = 200;

/** A portion's or service's issued reports, newest first. */
export async function listIssuedOf(store: Store, { prefix }: Access, { kind, key, timeZone }: SubjectInView) {
  const issued = await listLatestIssued(store, { prefix, subject: { kind, key } }, MOST_ISSUED);
  const superseded = new Set(issued.map(({ supersedes }) => supersedes));
  return issued.map((each) => ({
    ...each,
    isSuperseded: superseded.has(each.id),
    title: `Issued ${clock(each.issuedAt, timeZone)}, on ${writeLocalTime(each.start, timeZone)} to ${writeLocalTime(each.end, timeZone)}`,
  }));
}

export type ListedIssue = Awaited<ReturnType<typeof listIssuedOf>>[number];

export function IssuedList({ issued, timeZone }: { issued: readonly ListedIssue[]; timeZone: string }) {
  return (
    <ul>
      {issued.map(({ id, title, comment, isSuperseded }) => (
        <li>
          <a href={link(`/issued/${id}`, { timeZone })}>{title}</a> {comment}
          {isSuperseded && " (superseded)"}
        </li>
      ))}
    </ul>
  );
}
