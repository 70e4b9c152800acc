import type { Portion } from "../core/monitoring/portion.ts";
import type { Service } from "../core/monitoring/service.ts";
import { listPortions } from "./portions.ts";
import { listServices } from "./services.ts";
import type { Store } from "./store.ts";
import type { SubjectFilter } from "./subjects.ts";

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
