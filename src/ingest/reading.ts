import { normaliseKey } from "../core/key.ts";
import { LIMITS } from "../core/limits.ts";
import type { EvidenceSink } from "../core/monitoring/evidence-sink.ts";
import type { Note } from "../core/note.ts";
import { badInput, Refusal } from "../core/refusal.ts";
import type { WorkMeter } from "../core/work-meter.ts";
import type { Options } from "./options.ts";
import type { Arrival } from "./sample-input.ts";

export interface Rejection {
  row: number;
  message: string;
}

/** A fault that leaves the rest of the body unreadable. It is never partial. */
export class UnreadableBody extends Refusal {
  readonly row: number;

  constructor(row: number, reason: string) {
    super("BAD_USER_INPUT", reason);
    this.row = row;
  }
}

/** One body being read: where its evidence goes, and what the receipt will say. */
export class Reading implements Arrival {
  readonly sink: EvidenceSink;
  readonly options: Options;
  readonly now: number;
  readonly meter: WorkMeter;
  accepted = 0;
  readonly rejected: Rejection[] = [];
  readonly #notes = new Map<string, string>();
  readonly #keys = new Map<string, string>();

  constructor(sink: EvidenceSink, options: Options, { now, meter }: Arrival) {
    this.sink = sink;
    this.options = options;
    this.now = now;
    this.meter = meter;
  }

  get notes(): Note[] {
    return [...this.#notes].map(([code, message]) => ({ code, message }));
  }

  /** The last message for a code stands. */
  note(code: string, message: string): void {
    this.#notes.set(code, message);
  }

  /** Reads one row. Bad input rejects that row alone; `read` must then have added nothing. */
  row(row: number, read: () => void): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== "BAD_USER_INPUT" || error instanceof UnreadableBody)
        throw error;
      const most = this.options.partial ? LIMITS.rejectedRows : LIMITS.listedRejections;
      if (this.rejected.length === most) throw new UnreadableBody(row, `Reading stopped here, after ${most} bad rows.`);
      this.rejected.push({ row, message: error.message });
    }
    if (this.accepted > LIMITS.rowsPerRequest) {
      throw new Refusal("LIMIT_EXCEEDED", `The request has more than ${LIMITS.rowsPerRequest} rows. Send it in parts.`);
    }
  }

  /** The key that a row names, else the `portion` option. */
  portion(named: string | null | undefined): string {
    if (named == null || named.trim() === "") {
      if (this.options.portion) return this.options.portion;
      throw badInput("portion", "none is named. Name one in the row, or with the option portion=KEY.");
    }
    let key = this.#keys.get(named);
    if (key === undefined) {
      key = normaliseKey("portion", named);
      if (this.#keys.size < LIMITS.portionsPerRequest) this.#keys.set(named, key);
    }
    return key;
  }
}
