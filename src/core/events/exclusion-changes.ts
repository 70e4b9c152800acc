import { encodeId } from "../public-ids.ts";
import type { ExclusionTerms } from "../terms/exclusion.ts";
import { lastEndOf } from "../terms/exclusion.ts";
import type { SubjectAddress } from "../terms/subject.ts";
import { formatTime } from "../time/instants.ts";
import type { NewChange } from "./change.ts";
import { differingSides, writtenTime } from "./change.ts";

/** An exclusion's terms with the portions and services that it applies to. */
export interface AimedExclusion {
  terms: ExclusionTerms;
  targets: readonly SubjectAddress[];
}

function describe({ terms }: AimedExclusion, id: string): Record<string, unknown> {
  const { from, to, reason, comment } = terms;
  const repeat = terms.repeat && { rule: terms.repeat.rule, timeZone: terms.repeat.timeZone };
  return {
    exclusionId: encodeId("Exclusion", id),
    from: formatTime(from),
    to: writtenTime(to),
    reason,
    comment,
    repeat,
  };
}

/** One row for each portion and service that it is added to, changed for or taken from. None names another. */
export function exclusionChanges(id: string, old: AimedExclusion | null, now: AimedExclusion | null): NewChange[] {
  const byName = (side: AimedExclusion | null) =>
    new Map(side?.targets.map(({ kind, key }) => [`${kind} ${key}`, { kind, key }]));
  const [had, has] = [byName(old), byName(now)];
  const [before, after] = [old && describe(old, id), now && describe(now, id)];
  const changed = Object.keys(differingSides(before, after)?.after ?? {});
  const spans = [old, now].flatMap((side) => (side ? [{ start: side.terms.from, end: lastEndOf(side.terms) }] : []));
  const bearing = {
    start: Math.min(...spans.map(({ start }) => start)),
    end: Math.max(...spans.map(({ end }) => end)),
  };
  return [...new Map([...had, ...has])].flatMap(([name, subject]): NewChange[] => {
    if (!had.has(name)) return [{ action: "exclusion.created", subject, bearing, before: null, after }];
    if (!has.has(name)) return [{ action: "exclusion.deleted", subject, bearing, before, after: null }];
    if (changed.length === 0) return [];
    return [
      { action: "exclusion.changed", subject, bearing: changed.join() === "comment" ? null : bearing, before, after },
    ];
  });
}
