import { DurableObject } from "cloudflare:workers";
import { getTableConfig, type SQLiteTable } from "drizzle-orm/sqlite-core";
import { ignoreRefusal, Refusal } from "../../../core/refusal.ts";
import { MINUTE_MS } from "../../../core/units.ts";
import { WorkMeter } from "../../../core/work-meter.ts";
import type { WorkKind } from "../../../core/work-prices.ts";
import type { Query } from "../../database.ts";
import { Database, isStale } from "../../database.ts";
import { SHARD_TABLES } from "../../tables.ts";
import type { ShardStub, Task, TaskAnswer } from "./tasks.ts";
import { runTask } from "./tasks.ts";

const FOLD_EVERY_MS = MINUTE_MS;
const FOLD_PASSES = 40;

/** A shard's queries make no round trip, and the call that brought them counts against the request's queries. */
class ShardMeter extends WorkMeter {
  override charge(kind: WorkKind, count?: number): void {
    if (kind !== "query") super.charge(kind, count);
  }
}

/** One year's blocks of the portions whose keys hash alike. It has the same tables, and runs the same code, as D1. */
export class Shard extends DurableObject<unknown> implements ShardStub {
  constructor(state: DurableObjectState, env: unknown) {
    super(state, env);
    for (const table of SHARD_TABLES) state.storage.sql.exec(createStatement(table));
  }

  async execute(queries: Query[]): Promise<object[][] | null> {
    try {
      return this.#transact(queries);
    } catch (error) {
      // Thrown, a lost race would be logged as a fault.
      if (isStale(error)) return null;
      throw error;
    } finally {
      await this.#keepFolding();
    }
  }

  async bytes(): Promise<number> {
    return this.ctx.storage.sql.databaseSize;
  }

  async run(task: Task, input: unknown, { now, work }: { now: number; work: number }): Promise<TaskAnswer> {
    const chores: (() => Promise<void>)[] = [];
    const driver = { execute: async (queries: Query[]) => this.#transact(queries), bytes: () => this.bytes() };
    const db = new Database(driver, (fault) =>
      console.warn(JSON.stringify({ level: "warn", event: "shard", task, fault })),
    );
    const meter = new ShardMeter(work);
    try {
      const result = await runTask({ db, now, meter, later: (chore) => chores.push(chore) }, task, input as never);
      for (const chore of chores) await chore().catch(ignoreRefusal);
      return { result, work: meter.spent };
    } catch (error) {
      if (error instanceof Refusal) return { code: error.code, message: error.message };
      throw error;
    }
  }

  override async alarm(): Promise<void> {
    await this.run("fold", FOLD_PASSES, { now: Date.now(), work: Infinity });
    await this.#keepFolding();
  }

  /** Only a synchronous transaction rolls back. */
  #transact(queries: Query[]): object[][] {
    const { storage } = this.ctx;
    return storage.transactionSync(() => queries.map(({ sql, params }) => storage.sql.exec(sql, ...params).toArray()));
  }

  /** An alarm is set just while there is something to fold, so an idle shard costs nothing but its bytes. */
  async #keepFolding(): Promise<void> {
    const { storage } = this.ctx;
    const hasWideRows = storage.sql.exec("select 1 from wide_samples limit 1").toArray().length > 0;
    if (hasWideRows && (await storage.getAlarm()) === null) await storage.setAlarm(Date.now() + FOLD_EVERY_MS);
  }
}

function createStatement(table: SQLiteTable): string {
  const { name, columns, primaryKeys } = getTableConfig(table);
  const key = primaryKeys[0]?.columns ?? columns.filter(({ primary }) => primary);
  const definitions = columns.map(
    (column) => `"${column.name}" ${column.getSQLType()}${column.notNull ? " not null" : ""}`,
  );
  return `create table if not exists ${name} (${definitions.join()}, primary key (${key.map((column) => `"${column.name}"`).join()})) without rowid`;
}
