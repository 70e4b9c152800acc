import { LIMITS } from "../../core/limits.ts";
import { quote, Refusal } from "../../core/refusal.ts";
import type { Portion } from "../../core/terms/portion.ts";
import type { Service } from "../../core/terms/service.ts";
import { WorkMeter } from "../../core/work-meter.ts";
import type { Store } from "../store.ts";
import { listPortions } from "../terms/portions.ts";
import { listServices } from "../terms/services.ts";
import type { SubjectFilter } from "../terms/subjects.ts";

/** Every service and then every portion that matches, in groups. */
export async function* walkFleet(store: Store, filter: SubjectFilter, limit: number) {
  for (const list of [listServices, listPortions]) {
    let after: string | undefined = "";
    while (after !== undefined) {
      const subjects: (Portion | Service)[] = await list(store, filter, { after, limit });
      if (subjects.length > 0) yield subjects;
      after = subjects[limit - 1]?.key;
    }
  }
}

/** Loads each group with an allowance of work of its own, and halves one that is too much for that. */
export async function* inAffordableGroups<Result>(
  store: Store,
  subjects: readonly (Portion | Service)[],
  load: (store: Store, subjects: readonly (Portion | Service)[]) => Promise<Result[]>,
): AsyncGenerator<[Portion | Service, Result][]> {
  for (let done = 0, size = subjects.length; done < subjects.length; ) {
    const group = subjects.slice(done, done + size);
    try {
      const results = await load({ ...store, meter: new WorkMeter(LIMITS.workWithKey) }, group);
      done += group.length;
      yield group.map((subject, index) => [subject, results[index] as Result]);
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== "LIMIT_EXCEEDED") throw error;
      if (group.length === 1) throw new Refusal(error.code, `For ${quote(group[0]?.key)}: ${error.message}`);
      size = Math.ceil(group.length / 2);
    }
  }
}
