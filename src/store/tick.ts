import { notify } from "./events/notify.ts";
import { sweep } from "./evidence/daily-sweep.ts";
import { drain } from "./evidence/homes/drain.ts";
import { readLayout } from "./evidence/homes/layout.ts";
import { finishPending } from "./evidence/retractions/pending.ts";
import { foldDue } from "./evidence/wide/folding.ts";
import { closeMonths } from "./reports/close-months.ts";
import type { Store } from "./store.ts";

const FOLD_PASSES = 40;
const PENDING_STEPS = 10;

const CHORES: ((store: Store) => Promise<void>)[] = [
  async (store) => {
    if ((await readLayout(store)).hasPending) await finishPending(store, { prefix: "" }, PENDING_STEPS);
  },
  ({ db, now }) => foldDue(db, now, FOLD_PASSES),
  notify,
  closeMonths,
  drain,
  sweep,
];

/** All the housekeeping of one minute. Each chore is safe to repeat or to cut off, and one that fails stops no other. */
export async function tick(store: Store, onFault: (error: unknown) => void): Promise<void> {
  // Half of a backup would give wrong reports and events.
  const layout = await readLayout(store).catch(onFault);
  if (!layout || layout.isRestoring) return;
  for (const chore of CHORES) await chore(store).catch(onFault);
}
