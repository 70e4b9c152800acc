import { type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { type DrizzleD1Database, drizzle } from "drizzle-orm/d1";
import { SQLiteAsyncDialect } from "drizzle-orm/sqlite-core";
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
const STALE = "stale read";
const ATTEMPTS = 3;
const RETRY_DELAY_MS = 40;
const dialect = new SQLiteAsyncDialect();

/** What a batch throws when `failIf` stops it. Nothing of it is stored. */
export class StaleRead extends Error {}

/** A statement that rolls its batch back if the condition holds. Outside triggers, only a bad call raises an error. */
export function failIf(condition: SQL): SQL {
  return sql`select json_extract('0', iif(${condition}, ${STALE}, '$'))`;
}

/** Every query goes through here, for retries and masking. So every write must be safe to repeat. */
export class Database {
  readonly #d1: D1Database;
  readonly #onFault: (fault: string) => void;
  #orm: DrizzleD1Database | undefined;
  #queries = 0;

  constructor(d1: D1Database, onFault: (fault: string) => void) {
    this.#d1 = d1;
    this.#onFault = onFault;
  }

  /** How many this request has made so far. */
  get queries(): number {
    return this.#queries;
  }

  /** For building statements; `run`, `rows` and `batch` execute them. */
  get orm(): DrizzleD1Database {
    this.#orm ??= drizzle(this.#d1);
    return this.#orm;
  }

  async run<T>(build: (orm: DrizzleD1Database) => { execute(): Promise<T> }): Promise<T> {
    const query = build(this.orm);
    return this.#retrying(() => query.execute());
  }

  async rows<Row>(statement: SQLWrapper): Promise<Row[]> {
    const [prepared] = this.#prepare([statement]) as [D1PreparedStatement];
    return (await this.#retrying(() => prepared.all<Row>())).results;
  }

  /** One transaction. It goes around Drizzle's batch, which cannot take raw SQL with parameters. */
  async batch<Rows extends unknown[]>(statements: SQLWrapper[]): Promise<{ [Index in keyof Rows]: Rows[Index][] }> {
    const prepared = this.#prepare(statements);
    const results = await this.#retrying(() => this.#d1.batch(prepared), prepared.length);
    return results.map((result) => result.results) as { [Index in keyof Rows]: Rows[Index][] };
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

  #prepare(statements: SQLWrapper[]): D1PreparedStatement[] {
    const queries = statements.map((statement) => dialect.sqlToQuery(statement.getSQL()));
    const bytes = sum(queries.flatMap((query) => [query.sql, ...query.params].map(messageBytes)));
    if (bytes > LIMITS.databaseMessageBytes) throw messageTooLarge();
    return queries.map((query) => this.#d1.prepare(query.sql).bind(...query.params));
  }

  async #retrying<T>(attempt: () => PromiseLike<T>, queries = 1): Promise<T> {
    for (let tries = 1; ; tries++) {
      // Past its own limit D1 would fail in a way that looks like trouble, and clients would retry.
      this.#queries += queries;
      checkCount(this.#queries, LIMITS.databaseQueries, "database queries");
      try {
        return await attempt();
      } catch (error) {
        const fault = innermostMessage(error);
        if (fault.includes(STALE)) throw new StaleRead();
        this.#onFault(fault);
        if (fault.includes(TOO_LARGE)) throw messageTooLarge();
        if (tries === ATTEMPTS || !TRANSIENT.some((text) => fault.includes(text))) {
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

/** Drizzle's own message holds the bound values, which must not reach a log. */
function innermostMessage(error: unknown): string {
  if (!(error instanceof Error)) return "unknown";
  return error.cause instanceof Error ? innermostMessage(error.cause) : error.message;
}
