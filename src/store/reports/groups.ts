import { LIMITS } from "../../core/limits.ts";
import { ignoreRefusal, quote, Refusal } from "../../core/refusal.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { WorkMeter } from "../../core/work-meter.ts";
import { groupKeys } from "../evidence/homes/key-groups.ts";
import { readLayout } from "../evidence/homes/layout.ts";
import type { Store } from "../store.ts";
import { findPortions, listPortionKeys, listPortions } from "../terms/portions.ts";
import { listServices } from "../terms/services.ts";
import type { SubjectFilter } from "../terms/subjects.ts";

type Subject = Portion | Service;

export const PORTIONS_PER_GROUP = 2500;
const SUBJECTS_PER_READ = 200;
/** So many keys are in memory at once, and sorted by their hashes. */
const KEYS_PER_READ = 20_000;
/** Housekeeping may take this share of a request's queries. */
const CHORE_QUERIES = LIMITS.databaseQueries / 4;

/** What `list` gives, in order of key and in groups. */
export async function* subjectsByKey(
  store: Store,
  filter: SubjectFilter,
  limit: number,
  list: typeof listServices | typeof listPortions,
) {
  for (let after: string | undefined = ""; after !== undefined; ) {
    const subjects: Subject[] = await list(store, filter, { after, limit });
    if (subjects.length > 0) yield subjects;
    after = subjects[limit - 1]?.key;
  }
}

/** Every service that matches and then every portion, in order of key. */
export async function* allByKey(store: Store, filter: SubjectFilter) {
  yield* subjectsByKey(store, filter, SUBJECTS_PER_READ, listServices);
  // In this order each group calls every shard, so the groups must be few.
  const hasShards = (await readLayout(store)).years.length > 0;
  yield* subjectsByKey(store, filter, hasShards ? PORTIONS_PER_GROUP : SUBJECTS_PER_READ, listPortions);
}

/** The portions that match, in groups of like hashes. */
export async function* portionsByHash(store: Store, filter: SubjectFilter) {
  for (let after: string | undefined = ""; after !== undefined; ) {
    const keys = await listPortionKeys(store, filter, { after, limit: KEYS_PER_READ });
    after = keys[KEYS_PER_READ - 1];
    for (const group of groupKeys((await readLayout(store)).years, keys, PORTIONS_PER_GROUP))
      yield [...(await findPortions(store, group)).values()];
  }
}

/** Loads each group with an allowance of work of its own. One that is too much is halved, as are those after it. */
export async function* inAffordableGroups<Result>(
  store: Store,
  groups: AsyncIterable<readonly Subject[]> | Iterable<readonly Subject[]>,
  load: (store: Store, subjects: readonly Subject[]) => Promise<Result>,
): AsyncGenerator<Result> {
  const { db } = store;
  let [size, choreQueries] = [Infinity, 0];
  for await (const subjects of groups) {
    for (let done = 0; done < subjects.length; ) {
      const group = subjects.slice(done, done + size);
      const chores: (() => Promise<void>)[] = [];
      try {
        yield await load(
          { ...store, meter: new WorkMeter(LIMITS.workWithKey), later: (task) => chores.push(task) },
          group,
        );
        done += group.length;
      } catch (error) {
        if (!(error instanceof Refusal) || error.code !== "LIMIT_EXCEEDED") throw error;
        if (db.queries > LIMITS.databaseQueries) throw tooManyForOneRequest();
        if (group.length === 1) throw new Refusal(error.code, `For ${quote(group[0]?.key)}: ${error.message}`);
        size = Math.ceil(group.length / 2);
      }
      // Put off, each group's new digests would stay in memory to the end. A failure harms nothing.
      const before = db.queries;
      if (choreQueries < CHORE_QUERIES) await chores[0]?.().catch(ignoreRefusal);
      choreQueries += db.queries - before;
    }
  }
}

function tooManyForOneRequest(): Refusal {
  const advice = "Narrow it with keyPrefix, or ask for a shorter window.";
  return new Refusal("LIMIT_EXCEEDED", `This needs over ${LIMITS.databaseQueries} database queries. ${advice}`);
}
