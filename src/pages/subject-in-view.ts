import type { Context } from "hono";
import type { Access } from "../core/access/access.ts";
import { badInput } from "../core/refusal.ts";
import type { Portion } from "../core/terms/portion.ts";
import type { Service } from "../core/terms/service.ts";
import { addressOf } from "../core/terms/service.ts";
import type { SubjectAddress } from "../core/terms/subject.ts";
import type { AppEnv } from "../http/env.ts";
import { readSubjectChoice, requireReachable } from "../store/access/reachable.ts";
import type { LinkParameters } from "./format.ts";
import { link } from "./format.ts";
import type { ReportPeriod } from "./reports/period.ts";
import { readPeriod } from "./reports/period.ts";

/** The portion or service that a page is about, and the period of the report that it was reached from. */
export interface SubjectInView extends SubjectAddress {
  subject: Portion | Service;
  title: string;
  period: ReportPeriod;
  timeZone: string;
  /** The address of another page about the same. */
  to(path: string, more?: LinkParameters): string;
  report: string;
}

export function subjectInView(subject: Portion | Service, period: ReportPeriod): SubjectInView {
  const { kind, key } = addressOf(subject);
  return {
    kind,
    key,
    subject,
    period,
    title: subject.name || key,
    timeZone: period.timeZone,
    to: (path, more) => link(path, { [kind]: key, ...period.query, ...more }),
    report: link(`/${kind}`, { key, ...period.query }),
  };
}

/** From the parameter `portion` or `service`, and those of a period. */
export async function requireSubjectInView(c: Context<AppEnv>, access: Access): Promise<SubjectInView> {
  const address = readSubjectChoice(c.req.query());
  if (!address) throw badInput([], "This page is about a portion or a service. Open it from a report.");
  const subject = await requireReachable(c.var.store, access, address);
  return subjectInView(subject, readPeriod(c.req.query(), c.var.store.now));
}
