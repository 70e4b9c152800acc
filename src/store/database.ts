import { type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { DrizzleQueryError } from "drizzle-orm/errors";
import { SQLiteAsyncDialect } from "drizzle-orm/sqlite-core";
import { drizzle, type SqliteRemoteDatabase } from "drizzle-orm/sqlite-proxy";
import { checkCount, LIMITS } from "../core/limits.ts";
import { Refusal } from "../core/refusal.ts";
import { sum } from "../core/units.ts";
import { messageBytes, messageTooLarge } from "./message-size.ts";

/** The errors that D1 documents as worth a retry. "Overloaded" is not among them: retries would add to it. */
const TRANSIENT = [
  "Network connection lost",
  "reset because its code was updated",
  "storage caused object to be reset",
  "transient issue on remote node",
  "Can't read from request stream because client disconnected",
];
/** Sending it again would not help. */
const TOO_LARGE = "Serialized RPC arguments or return values are limited";
const FULL = /Exceeded maximum DB size|SQLITE_FULL|database or disk is full/;
const FULL_MESSAGE =
  "A database is full, so this was not stored. The query storage says which. Set SHARDS, or raise it and restore a backup, or delete portions.";
const STALE = "stale read";
const ATTEMPTS = 3;
const RETRY_DELAY_MS = 40;
const dialect = new SQLiteAsyncDialect();

/** What a batch throws when `failIf` stops it. Nothing of it is stored. */
export class StaleRead extends Error {}

export function isStale(error: unknown): boolean {
  return innermostMessage(error).includes(STALE);
}

/** A statement that rolls its batch back if the condition holds. Outside triggers, only a bad call raises an error. */
export function failIf(condition: SQL): SQL {
  return sql`select json_extract('0', iif(${condition}, ${STALE}, '$'))`;
}

export interface Query {
  sql: string;
  params: unknown[];
}

export interface Driver {
  /** Runs the queries as one transaction, and gives the rows of each. */
  execute(queries: Query[]): Promise<object[][]>;
  /** The size of the whole database. */
  bytes(): Promise<number>;
}

export function d1Driver(d1: D1Database): Driver {
  return {
    async execute(queries) {
      const results = await d1.batch<object>(queries.map((query) => d1.prepare(query.sql).bind(...query.params)));
      return results.map((result) => result.results);
    },
    bytes: async () => (await d1.prepare("select 1").run()).meta.size_after,
  };
}

/** Every query goes through here, for retries and masking. So every write must be safe to repeat. */
export class Database {
  readonly #driver: Driver;
  readonly #onFault: (fault: string) => void;
  #orm: SqliteRemoteDatabase | undefined;
  #queries = 0;
  #gathering: { queries: Query[]; answer: PromiseWithResolvers<object[][]> } | undefined;

  constructor(driver: Driver, onFault: (fault: string) => void) {
    this.#driver = driver;
    this.#onFault = onFault;
  }

  /** How many this request has made so far. */
  get queries(): number {
    return this.#queries;
  }

  /** For building statements; `run`, `rows` and `batch` execute them. No two columns of a result may share a name. */
  get orm(): SqliteRemoteDatabase {
    this.#orm ??= drizzle(async (text, params) => {
      const [rows = []] = await this.send([{ sql: text, params }]);
      return { rows: rows.map(Object.values) };
    });
    return this.#orm;
  }

  async run<T>(build: (orm: SqliteRemoteDatabase) => { execute(): Promise<T> }): Promise<T> {
    try {
      return await build(this.orm).execute();
    } catch (error) {
      // Drizzle wraps an error in one that holds the bound values, which must not reach a log.
      throw error instanceof DrizzleQueryError ? error.cause : error;
    }
  }

  async rows<Row>(statement: SQLWrapper): Promise<Row[]> {
    return (await this.batch<[Row]>([statement]))[0];
  }

  /** One transaction. It goes around Drizzle's batch, which cannot take raw SQL with parameters. */
  async batch<Rows extends unknown[]>(statements: SQLWrapper[]): Promise<{ [Index in keyof Rows]: Rows[Index][] }> {
    const results = await this.send(toQueries(statements));
    return results as { [Index in keyof Rows]: Rows[Index][] };
  }

  /** Sends the queries that `start` makes before it first waits in one round trip. Their answers must fit in one. */
  together<T>(start: () => T): T {
    const gathering = { queries: [] as Query[], answer: Promise.withResolvers<object[][]>() };
    this.#gathering = gathering;
    try {
      return start();
    } finally {
      this.#gathering = undefined;
      if (gathering.queries.length > 0) gathering.answer.resolve(this.send(gathering.queries));
    }
  }

  /** Whether the transaction was stored, which it is not if a `failIf` in it stops it. */
  async attempt(statements: SQLWrapper[]): Promise<boolean> {
    try {
      await this.batch(statements);
      return true;
    } catch (error) {
      if (error instanceof StaleRead) return false;
      throw error;
    }
  }

  async ping(): Promise<void> {
    await this.rows(sql`select 1 from portions limit 1`);
  }

  bytes(): Promise<number> {
    return this.call(() => this.#driver.bytes());
  }

  async send(queries: Query[]): Promise<object[][]> {
    if (queries.length === 0) return [];
    if (this.#gathering) {
      const end = this.#gathering.queries.push(...queries);
      return (await this.#gathering.answer.promise).slice(end - queries.length, end);
    }
    return this.call(() => this.#driver.execute(checkSize(queries)), queries.length);
  }

  /** Counts a call to a database against the request's limit, tries it again if that may help, and masks its errors. */
  async call<Result>(attempt: () => Promise<Result>, queries = 1): Promise<Result> {
    for (let tries = 1; ; tries++) {
      // Past its own limit Cloudflare would fail in a way that looks like trouble, and clients would retry.
      this.#queries += queries;
      checkCount(this.#queries, LIMITS.databaseQueries, "database queries");
      try {
        return await attempt();
      } catch (error) {
        if (error instanceof Refusal || error instanceof StaleRead) throw error;
        if (isStale(error)) throw new StaleRead();
        const fault = innermostMessage(error);
        this.#onFault(fault);
        if (fault.includes(TOO_LARGE)) throw messageTooLarge();
        if (FULL.test(fault)) throw new Refusal("STORAGE_FULL", FULL_MESSAGE);
        if (tries === ATTEMPTS || !isTransient(error, fault)) {
          throw new Refusal(
            "SERVICE_UNAVAILABLE",
            "The database could not answer. It is safe to send the request again.",
          );
        }
        await new Promise((resolve) => setTimeout(resolve, RETRY_DELAY_MS * tries * (0.5 + Math.random())));
      }
    }
  }
}

export function toQueries(statements: readonly SQLWrapper[]): Query[] {
  return statements.map((statement) => {
    const { sql: text, params } = dialect.sqlToQuery(statement.getSQL());
    return { sql: text, params };
  });
}

/** The queries, if they fit in one message. */
export function checkSize(queries: Query[]): Query[] {
  const bytes = sum(queries.flatMap((query) => [query.sql, ...query.params].map(messageBytes)));
  if (bytes > LIMITS.databaseMessageBytes) throw messageTooLarge();
  return queries;
}

/** D1 says so in words, and a Durable Object by properties of the error. */
function isTransient(error: unknown, fault: string): boolean {
  const { retryable, overloaded } = Object(error);
  return (retryable && !overloaded) || TRANSIENT.some((text) => fault.includes(text));
}

function innermostMessage(error: unknown): string {
  if (!(error instanceof Error)) return "unknown";
  return error.cause instanceof Error ? innermostMessage(error.cause) : error.message;
}
