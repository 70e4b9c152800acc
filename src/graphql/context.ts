import DataLoader from "dataloader";
import { type Caller, requireRole } from "../core/access/access.ts";
import { requireReach } from "../core/access/reach.ts";
import { normaliseKey } from "../core/key.ts";
import type { Store } from "../store/store.ts";

export interface Context {
  caller: Caller;
  store: Store;
  /** Records an error that the client will see only masked. */
  logFault(error: unknown): void;
}

/** The key of a portion or service, if the caller may act on it in this role. */
export function reachableKey({ caller }: Context, role: "READ" | "ADMIN", key: string, field = "key"): string {
  const access = requireRole(caller, role);
  return requireReach(access, normaliseKey(field, key));
}

/**
 * Gathers the calls that one list makes, such as a report for each portion of a page, into one load for each
 * distinct argument. `load` answers in the order of its items.
 */
export function batched<Item, Argument, Result>(
  load: (store: Store, items: readonly Item[], argument: Argument) => Promise<Result[]>,
): (store: Store, item: Item, argument: Argument) => Promise<Result> {
  const byRequest = new WeakMap<Store, Map<string, DataLoader<Item, Result>>>();
  return (store, item, argument) => {
    const loaders = byRequest.get(store) ?? new Map<string, DataLoader<Item, Result>>();
    const name = JSON.stringify(argument);
    // No cache, since a mutation earlier in the request may have changed the answer.
    const options = { cache: false, batchScheduleFn: (dispatch: () => void) => queueMicrotask(dispatch) };
    const loader =
      loaders.get(name) ?? new DataLoader((items: readonly Item[]) => load(store, items, argument), options);
    byRequest.set(store, loaders.set(name, loader));
    return loader.load(item);
  };
}
