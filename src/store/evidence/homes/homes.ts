import { Refusal } from "../../../core/refusal.ts";
import { yearOfDay } from "../../../core/time/instants.ts";
import { FEWER_REPORTS } from "../../../core/work-prices.ts";
import type { Query } from "../../database.ts";
import { Database, StaleRead } from "../../database.ts";
import type { BlockStore, Store } from "../../store.ts";
import type { Days } from "../months/plan-reads.ts";
import { hashOfKey } from "../wide/buckets.ts";
import type { Layout, ShardYear } from "./layout.ts";
import { readLayout } from "./layout.ts";
import type { ShardStub, Task, TaskInput, TaskResult } from "./tasks.ts";
import { runTask } from "./tasks.ts";

/** A database that holds blocks: D1, or a shard. */
export interface Home {
  name: string;
  db: Database;
  run<Name extends Task>(task: Name, input: TaskInput<Name>): Promise<TaskResult<Name>>;
}

export const D1_NAME = "D1";

export function d1Home(store: Store): Home {
  return { name: D1_NAME, db: store.db, run: (task, input) => runTask(store, task, input) };
}

/** Its calls count against the request's limit on queries, and its work against the request's allowance. */
export function shardHome(store: Store, name: string): Home {
  // A stub that has thrown stays broken, so each try takes a new one.
  const call = <Result>(ask: (stub: ShardStub) => Promise<Result>) =>
    store.db.call(() => ask(store.shards.stubOf(name)));
  return {
    name,
    db: new Database(
      {
        execute: async (queries) => (await call((stub) => stub.execute(queries))) ?? Promise.reject(new StaleRead()),
        bytes: () => call((stub) => stub.bytes()),
      },
      () => {},
    ),
    async run<Name extends Task>(task: Name, input: TaskInput<Name>) {
      const answer = await call((stub) => stub.run(task, input, { now: store.now, work: store.meter.left }));
      if ("code" in answer) throw new Refusal(answer.code, answer.message);
      store.meter.spend(answer.work, FEWER_REPORTS);
      return answer.result as TaskResult<Name>;
    },
  };
}

export function shardName({ year, shards }: ShardYear, key: string): string {
  return `${year}/${hashOfKey(key) % shards}`;
}

export function allShardNames({ years }: Pick<Layout, "years">): string[] {
  return years.flatMap(({ year, shards }) => Array.from({ length: shards }, (_, index) => `${year}/${index}`));
}

/** The years with shards that meet these days, or all. */
export function yearsOf({ years }: Layout, days?: Days): ShardYear[] {
  return years.filter(({ year }) => !days || (year >= yearOfDay(days.firstDay) && year <= yearOfDay(days.lastDay)));
}

/** Each shard of these years that some of the items belong to, with those items. */
export function byShard<Item>(
  store: Store,
  years: readonly ShardYear[],
  items: readonly Item[],
  keyOf: (item: Item) => string,
) {
  return years.flatMap((year) =>
    [...Map.groupBy(items, (item) => shardName(year, keyOf(item)))].map(([name, own]) => ({
      home: shardHome(store, name),
      year: year.year,
      own,
    })),
  );
}

/** The same for items that each belong to one day, whose year must have shards. */
export function byDaysShard<Item extends { portion: string; day: number }>(
  store: Store,
  layout: Layout,
  items: readonly Item[],
) {
  return [...Map.groupBy(items, ({ day }) => yearOfDay(day))].flatMap(([year, own]) =>
    byShard(
      store,
      layout.years.filter((each) => each.year === year),
      own,
      ({ portion }) => portion,
    ),
  );
}

/**
 * For reading these portions' blocks wherever they are: each query is asked of every home, and gives all their rows.
 * D1 is asked first, so that a block on its way to a shard can only be seen twice.
 */
export async function acrossHomes(store: Store, keys: readonly string[], days?: Days): Promise<BlockStore> {
  const layout = await readLayout(store);
  if (layout.years.length === 0) return store;
  const shards = byShard(store, yearsOf(layout, days), keys, (key) => key);
  async function execute(queries: Query[]): Promise<object[][]> {
    const answers = layout.isInD1 ? [await store.db.send(queries)] : [];
    answers.push(...(await Promise.all(shards.map(({ home }) => home.db.send(queries)))));
    return queries.map((_, index) => answers.flatMap((answer) => answer[index] ?? []));
  }
  // Housekeeping writes, so it is left to each home.
  return { ...store, db: new Database({ execute, bytes: () => store.db.bytes() }, () => {}), later() {} };
}

/** Waits for all, and then throws the first error. So no shard's failure cuts another's work short. */
export async function allOf<Result>(calls: readonly Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(calls);
  return Promise.all(calls);
}

/**
 * For housekeeping whose group of portions met a 503: the group parted by shards, so that one shard's failure holds up no
 * other's portions. Without shards the trouble is D1's, and the result is null.
 */
export async function partedByShard<Item>(
  store: Store,
  group: readonly Item[],
  keyOf: (item: Item) => string,
): Promise<Item[][] | null> {
  const { years } = await readLayout(store);
  if (years.length === 0) return null;
  const latest = years.at(-1) as ShardYear;
  return [...Map.groupBy(group, (item) => shardName(latest, keyOf(item))).values()];
}
