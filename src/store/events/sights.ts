import { sql } from "drizzle-orm";
import type { Sight } from "../../core/events/watch/sight.ts";
import { presentOf } from "../../core/events/watch/sight.ts";
import { longestMinimumMs } from "../../core/reports/short-outages.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { isService, portionsUsed } from "../../core/terms/service.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { contains, instant, toSet } from "../../core/time/intervals.ts";
import type { Database } from "../database.ts";
import { loadHistories, portionsBehind } from "../reports/histories.ts";
import { jsonRowChunks } from "../sql.ts";
import type { Store } from "../store.ts";
/** What there is to see of each subject from `start` up to now. */
export async function loadSights(
  store: Store,
  subjects: readonly (Portion | Service)[],
  start: number,
  horizon: number,
) {
  // One millisecond more, for a sample that is stamped with this very instant.
  const window = { start, end: store.now + 1 };
  const portions = await portionsBehind(store, subjects, window);
  const historyOf = await loadHistories({ ...store, now: window.end }, subjects, portions, window);
  // After the histories, so that an import which they hold is not missed.
  const imports = await findImportedSpans(store.db, portions, start);
  return (subject: Portion | Service): Sight => {
    const history = historyOf(subject, false);
    const spans = (isService(subject) ? portionsUsed(subject, window) : [subject.key]).flatMap(
      (key) => imports.get(key) ?? [],
    );
    return {
      history,
      window: presentOf(history, window),
      horizon,
      imported: toSet(spans),
      // An import that has the last word may hold for any time, as a sample can have a hold of its own.
      heldByImports: toSet(
        spans.map((span) => ({
          start: span.start,
          end: contains([span], history.lastHeardAt) ? Infinity : span.heldUntil,
        })),
      ),
      minOutageMs: longestMinimumMs(subject.terms, instant(store.now)),
    };
  };
}

/** The time from the first to the last evidence of each portion's last import, and of those that hold past `since`. */
async function findImportedSpans(db: Database, portions: ReadonlyMap<string, Portion>, since: number) {
  const results = await db.batch<(Interval & { portion: string; heldUntil: number })[]>(
    jsonRowChunks(portions.values().map(({ key, holdMs }) => [key, holdMs])).map(
      (chunk) => sql`
        select p.portion, p.starts_at as start, p.ends_at as "end", p.ends_at + (wanted.value ->> 1) as heldUntil
        from ${chunk} as wanted cross join import_portions as p indexed by imports_by_portion on p.portion = wanted.value ->> 0
        where p.ends_at >= min(${since} - (wanted.value ->> 1), (select max(ends_at) from import_portions where portion = wanted.value ->> 0))
          and (select retraction from imports where id = p.import) is null`,
    ),
  );
  return Map.groupBy(results.flat(), (span) => span.portion);
}
