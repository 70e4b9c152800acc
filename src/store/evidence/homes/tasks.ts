import type { RefusalCode } from "../../../core/refusal.ts";
import type { Driver, Query } from "../../database.ts";
import type { BlockStore } from "../../store.ts";
import type { DayAddress } from "../blocks/block-rows.ts";
import { compactDays, compactRecentDays } from "../blocks/compaction.ts";
import type { WantedBlocks } from "../months/summarise.ts";
import { summariseBlocks } from "../months/summarise.ts";
import { actOnBlocks } from "../retractions/block-actions.ts";
import type { Action, Turn } from "../retractions/pending.ts";
import { foldDue } from "../wide/folding.ts";

/** The work that is done where the blocks are. Its arguments and results cross to a shard, so they are plain data. */
export const TASKS = {
  summarise: async (store: BlockStore, wanted: WantedBlocks) => (await summariseBlocks(store, wanted)).summary,
  act: ({ db }: BlockStore, { action, turns }: { action: Action; turns: Turn[] }) => actOnBlocks(db, action, turns),
  fold: ({ db, now }: BlockStore, passes: number) => foldDue(db, now, passes),
  compact: ({ db }: BlockStore, days: DayAddress[]) => compactDays(db, days),
  compactRecent: ({ db }: BlockStore, { keys, today }: { keys: string[]; today: number }) =>
    compactRecentDays(db, keys, today),
};

export type Task = keyof typeof TASKS;
export type TaskInput<Name extends Task> = Parameters<(typeof TASKS)[Name]>[1];
export type TaskResult<Name extends Task> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export function runTask<Name extends Task>(
  store: BlockStore,
  task: Name,
  input: TaskInput<Name>,
): Promise<TaskResult<Name>> {
  return (TASKS[task] as (store: BlockStore, input: unknown) => Promise<TaskResult<Name>>)(store, input);
}

/** An error's class does not cross, so a refusal comes back as data. */
export type TaskAnswer = { result: unknown; work: number } | { code: RefusalCode; message: string };

/** What a Worker can ask of a shard. */
export interface ShardStub extends Pick<Driver, "bytes"> {
  /** As a driver's, but null if a `failIf` stops it. */
  execute(queries: Query[]): Promise<object[][] | null>;
  run(task: Task, input: unknown, request: { now: number; work: number }): Promise<TaskAnswer>;
}
