import type { Store } from "../store.ts";
import { deliverDue } from "./deliver.ts";
import { listEnabledNotifiers } from "./notifiers.ts";
import { watchSubjects } from "./watch.ts";

/** Finds new events and sends what is due. Without a notifier it costs one query. */
export async function notify(store: Store): Promise<void> {
  const notifiers = await listEnabledNotifiers(store.db);
  if (notifiers.length > 0) await watchSubjects(store, notifiers).finally(() => deliverDue(store));
}
