import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { DatabaseSync, StatementSync } from "node:sqlite";
import { Failure } from "../failure.ts";
import { isLocked, openSqlite } from "../sqlite.ts";
import type { Warn } from "./display.ts";

export interface Spooled {
  id: number;
  portion: string;
  /** A row for the samples webhook, as JSON. */
  sample: string;
}

// A commit to the write-ahead log survives a kill without waiting for the disk. Small pages keep that log small.
const SET_UP = `
  pragma locking_mode = exclusive; pragma page_size = 1024; pragma auto_vacuum = full;
  pragma journal_mode = wal; pragma synchronous = normal; pragma user_version = 1;
  create table if not exists results (id integer primary key, portion text not null, sample text not null);`;

/** The results that a server has not yet acknowledged, on disk and in order. One probe at a time can open it. */
export class Spool {
  /** The results that wait. */
  size: number;
  #lastId: number;
  #dropped = 0;
  readonly #limit: number;
  readonly #warn: Warn;
  readonly #db: DatabaseSync;
  readonly #insert: StatementSync;

  constructor(folder: string, limit: number, warn: Warn) {
    this.#limit = limit;
    this.#warn = warn;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      this.#db = openSqlite(join(folder, "results.sqlite"));
      this.#db.exec(SET_UP);
      this.#insert = this.#db.prepare("insert into results values (?, ?, ?)");
      const found = this.#db.prepare("select count(*) as size, max(id) as lastId from results").get();
      [this.size, this.#lastId] = [Number(found?.size), Number(found?.lastId)];
    } catch (error) {
      const trouble = isLocked(error)
        ? `Another probe is using the spool ${folder}. Stop it`
        : `Cannot open the spool ${folder} (${(error as Error).message}). Mend that`;
      throw new Failure(`${trouble}, or choose another folder with --spool.`);
    }
  }

  /** When the spool is full, the oldest results make way. */
  add(portion: string, sample: object): void {
    try {
      if (this.size >= this.#limit) this.#dropOldest(this.size - this.#limit + 1);
      this.#insert.run(++this.#lastId, portion, JSON.stringify(sample));
      this.size++;
    } catch (error) {
      this.#warn(
        "write",
        `The spool cannot be written (${(error as Error).message}). Results dropped so far: ${++this.#dropped}.`,
      );
    }
  }

  after(id: number, count: number): Spooled[] {
    const rows = this.#db.prepare("select * from results where id > ? order by id limit ?").all(id, count);
    return rows as unknown as Spooled[];
  }

  remove(rows: readonly Spooled[]): void {
    const ids = JSON.stringify(rows.map(({ id }) => id));
    this.#delete("select value from json_each(?)", ids);
  }

  #dropOldest(count: number): void {
    this.#dropped += this.#delete("select id from results order by id limit ?", count);
    this.#warn(
      "full",
      `The spool is full at ${this.#limit} results, so the oldest are dropped: ${this.#dropped} so far.`,
    );
  }

  #delete(selectIds: string, value: string | number): number {
    const count = Number(this.#db.prepare(`delete from results where id in (${selectIds})`).run(value).changes);
    this.size -= count;
    return count;
  }
}
