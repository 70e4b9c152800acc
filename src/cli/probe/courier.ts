import { setTimeout as sleep } from "node:timers/promises";
import { quote } from "../../core/refusal.ts";
import { type Client, Refused } from "../client.ts";
import type { Warn } from "./display.ts";
import type { Spool, Spooled } from "./spool.ts";

const BATCH = { rows: 2000, characters: 1_000_000 };

/**
 * Takes results from the spool to the server. Only what the server has acknowledged leaves the spool. What it will not
 * take from this key stays there until the next start, and holds up nothing else.
 */
export class Courier {
  #passedId = 0;
  #delivering = Promise.resolve(true);
  readonly #forbidden = new Set<string>();
  readonly #spool: Spool;
  readonly #client: Client;
  readonly #warn: Warn;

  constructor(spool: Spool, client: Client, warn: Warn) {
    this.#spool = spool;
    this.#client = client;
    this.#warn = warn;
  }

  async deliverEvery(pauseMs: number): Promise<never> {
    for (;;) {
      await this.deliver();
      await sleep(pauseMs);
    }
  }

  /** Sends all that waits, after any delivery that is under way. Tells whether it got through. */
  deliver(): Promise<boolean> {
    this.#delivering = this.#delivering.then(async () => {
      try {
        while (await this.#sendBatch());
        return true;
      } catch (error) {
        this.#warn("delivery", `Results wait in the spool. ${(error as Error).message}`);
        return false;
      }
    });
    return this.#delivering;
  }

  /** Tells whether more is waiting. */
  async #sendBatch(): Promise<boolean> {
    const waiting = this.#spool.after(this.#passedId, BATCH.rows);
    let characters = 0;
    const batch = waiting.filter(({ sample }) => {
      characters += sample.length;
      return characters - sample.length < BATCH.characters;
    });
    await this.#send(batch.filter(({ portion }) => !this.#forbidden.has(portion)));
    this.#passedId = batch.at(-1)?.id ?? this.#passedId;
    return waiting.length === BATCH.rows || batch.length < waiting.length;
  }

  async #send(rows: readonly Spooled[]): Promise<void> {
    if (rows.length === 0) return;
    try {
      const { rejected } = await this.#client.send(
        "samples?partial=true",
        `[${rows.map(({ sample }) => sample).join()}]`,
      );
      const refused = new Set(rejected.map(({ row }) => row - 1));
      this.#spool.remove(rows.filter((_, index) => !refused.has(index)));
      if (rejected[0]) this.#setAside(rows[rejected[0].row - 1]?.portion, rejected[0].message);
    } catch (error) {
      if (!(error instanceof Refused) || error.code !== "FORBIDDEN") throw error;
      // One portion beyond the key's prefix refuses a whole request, so find out which.
      const portions = Map.groupBy(rows, ({ portion }) => portion);
      if (portions.size > 1) for (const own of portions.values()) await this.#send(own);
      else {
        for (const portion of portions.keys()) this.#forbidden.add(portion);
        this.#setAside(rows[0]?.portion, error.message);
      }
    }
  }

  #setAside(portion: string | undefined, why: string): void {
    this.#warn(
      "refused",
      `Results for ${quote(portion)} were refused, and stay in the spool until the next start. ${why}`,
    );
  }
}
