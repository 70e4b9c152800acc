import { scopeOf } from "../access/reach.ts";
import { writeStructure } from "../design/structure.ts";
import { commonPrefix } from "../key.ts";
import type { Terms, TermsChange } from "../terms/dated-terms.ts";
import { isSameSetting } from "../terms/dated-terms.ts";
import type { Portion } from "../terms/portion.ts";
import type { Service } from "../terms/service.ts";
import { addressOf, isService } from "../terms/service.ts";
import type { Subject } from "../terms/subject.ts";
import { formatTime, LAST_TIME } from "../time/instants.ts";
import { SECOND_MS } from "../units.ts";
import type { NewChange } from "./change.ts";
import { differingSides, writtenTime } from "./change.ts";

/** These alter no figure. */
const WITHOUT_BEARING = ["name", "labels", "monthlyIssue"];

/** A portion's or service's settings and terms, by the names of its input. `datedTerms` were set with `effectiveFrom`. */
export function describeSubject(subject: Portion | Service, dated = subject.terms.changes): Record<string, unknown> {
  const {
    key: _,
    terms,
    createdAt: _made,
    archivedAt: _archived,
    revision: _revision,
    scope: _scope,
    issueMonth: _month,
    issueDueAt: _due,
    issueFault: _fault,
    holdMs,
    monitoredFrom,
    ...settings
  } = subject as Portion & Service & { revision?: unknown };
  return {
    ...settings,
    ...describeTerms(terms.first),
    ...(!isService(subject) && { holdSeconds: holdMs / SECOND_MS, monitoredFrom: writtenTime(monitoredFrom) }),
    datedTerms: dated.map(({ from, ...set }) => ({ effectiveFrom: formatTime(from), ...describeTerms(set) })),
  };
}

function describeTerms({ structure, ...terms }: Partial<Terms>): object {
  return { ...terms, ...(structure && { structure: writeStructure(structure) }) };
}

/** The log's row for a subject that was created, changed or deleted, if anything differs. */
export function subjectChange(old: Portion | Service | undefined, now: Portion | Service | undefined): NewChange[] {
  const sides = [old, now].filter((side) => side !== undefined);
  const subject = addressOf(sides[0] as Portion | Service);
  const [gone, come] = [datedOnlyIn(old, now), datedOnlyIn(now, old)];
  const differing = differingSides(old ? describeSubject(old, gone) : null, now ? describeSubject(now, come) : null);
  if (!differing) return [];
  const fields = Object.keys(differing.after ?? differing.before ?? {}).filter(
    (field) => !WITHOUT_BEARING.includes(field),
  );
  const start = fields.join() === "datedTerms" ? Math.min(...[...gone, ...come].map(({ from }) => from)) : -LAST_TIME;
  const action = `${subject.kind}.${!old ? "created" : now ? "changed" : "deleted"}`;
  const bearing = fields.length > 0 ? { start, end: LAST_TIME } : null;
  return [{ action, subject, scope: commonPrefix(sides.map(scopeOf)), bearing, ...differing }];
}

/** Setting a term to null on a date differs from not setting it, so their fields are compared too. */
function datedOnlyIn(one: Subject | undefined, other: Subject | undefined): TermsChange[] {
  const fieldsOf = (change: TermsChange) => Object.keys(change).sort().join();
  const others = new Map(other?.terms.changes.map((change) => [change.from, change]));
  return (one?.terms.changes ?? []).filter((change) => {
    const twin = others.get(change.from);
    return !twin || fieldsOf(twin) !== fieldsOf(change) || !isSameSetting(twin, change);
  });
}
