import { Refusal } from "./refusal.ts";
import { WORK_PRICES, type WorkKind } from "./work-prices.ts";

/** Bounds the work of one request. A unit is about one turn of a numeric inner loop. */
export class WorkMeter {
  readonly #limit: number;
  #spent = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** The units that were done, which leaves out what was refused. */
  get spent(): number {
    return Math.min(this.#spent, this.#limit);
  }

  get left(): number {
    return this.#limit - this.spent;
  }

  /** How many things of this kind are still within the limit. */
  affordable(kind: WorkKind): number {
    return Math.min(
      Math.max(0, Math.floor((this.#limit - this.#spent) / WORK_PRICES[kind][0])),
      Number.MAX_SAFE_INTEGER - 1,
    );
  }

  /** Spends the price of `count` things of one kind. */
  charge(kind: WorkKind, count = 1): void {
    const [price, advice] = WORK_PRICES[kind];
    this.spend(price * count, advice);
  }

  /** `advice` tells the caller how to ask for less. */
  spend(units: number, advice: string): void {
    this.#spent += units;
    if (this.#spent <= this.#limit) return;
    throw new Refusal(
      "LIMIT_EXCEEDED",
      `This request needs more than the ${this.#limit} units of work allowed. ${advice}`,
    );
  }
}

export const UNMETERED = new WorkMeter(Infinity);
