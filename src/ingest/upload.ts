import type { EvidenceSink } from "../core/evidence/evidence-sink.ts";
import type { OutageReport } from "../core/evidence/outage-report.ts";
import type { Sample } from "../core/evidence/sample.ts";
import type { SecondsRun } from "../core/evidence/seconds.ts";
import { normaliseKey } from "../core/key.ts";
import { checkCount, LIMITS } from "../core/limits.ts";
import type { Note } from "../core/note.ts";
import { badInput, Refusal } from "../core/refusal.ts";
import type { WorkMeter } from "../core/work-meter.ts";
import { outageRow, sampleRow, secondsRunRow } from "./evidence-rows.ts";
import type { DateOrder, Options } from "./options.ts";
import type { Arrival } from "./sample-input.ts";
import { SampleSpacing } from "./sample-spacing.ts";

export interface Rejection {
  row: number;
  message: string;
}

/** What was found out about the body, for a dry run to show. */
export interface ReadAs {
  form?: string;
  encoding?: string;
  delimiter?: string;
  headerRow?: number;
  columns?: Record<string, string>;
  dateOrder?: DateOrder;
  timeZone?: string;
}

/** A fault that leaves the rest of the body unreadable. It is never partial. */
export class UnreadableBody extends Refusal {
  readonly row: number;

  constructor(row: number, reason: string) {
    super("BAD_USER_INPUT", reason);
    this.row = row;
  }
}

export interface UploadLimits {
  rows: number;
  unzippedBytes: number;
}

const REQUEST_LIMITS: UploadLimits = { rows: LIMITS.rowsPerRequest, unzippedBytes: LIMITS.bodyBytes };
const PREVIEW_ITEMS = 10;

/** One body being read: where its evidence goes, and what the receipt will say. */
export class Upload implements Arrival, EvidenceSink {
  readonly options: Options;
  readonly now: number;
  readonly meter: WorkMeter;
  readonly limits: UploadLimits;
  /** Samples, outage reports or seconds. */
  accepted = 0;
  currentRow = 0;
  readonly rejected: Rejection[] = [];
  readonly readAs: ReadAs = {};
  readonly preview: object[] = [];
  readonly spacing = new SampleSpacing();
  readonly #sink: EvidenceSink;
  readonly #notes = new Map<string, string>();
  readonly #keys = new Map<string, string>();
  #last: { text: string; key: string } | undefined;
  #rows = 0;

  constructor(sink: EvidenceSink, options: Options, { now, meter }: Arrival, limits = REQUEST_LIMITS) {
    this.#sink = sink;
    this.options = options;
    this.now = now;
    this.meter = meter;
    this.limits = limits;
  }

  get notes(): Note[] {
    return [...this.#notes].map(([code, message]) => ({ code, message }));
  }

  /** The last message for a code stands. */
  note(code: string, message: string): void {
    this.#notes.set(code, message);
  }

  /** Reads one row. Bad input rejects that row alone. */
  row(row: number, read: () => void): void {
    this.currentRow = row;
    checkCount(++this.#rows, this.limits.rows, "rows");
    try {
      read();
    } catch (error) {
      const ofThisRow = error instanceof Refusal && error.code === "BAD_USER_INPUT";
      if (!ofThisRow || error instanceof UnreadableBody) throw error;
      const most = this.options.partial ? LIMITS.rejectedRows : LIMITS.listedRejections;
      if (this.rejected.length === most) throw new UnreadableBody(row, `Reading stopped here, after ${most} bad rows.`);
      this.rejected.push({ row, message: error.message });
    }
  }

  /** The key that a row names, else the `portion` option. */
  portion(named: unknown, advice = "Name one in the row, or with the option portion=KEY."): string {
    const text = typeof named === "string" ? named : String(named ?? "");
    // Comparing with the row before is quicker than hashing.
    if (text === this.#last?.text) return this.#last.key;
    let key = this.#keys.get(text);
    if (key !== undefined) {
      this.#last = { text, key };
      return key;
    }
    if (text.trim() === "") {
      if (this.options.portion) return this.options.portion;
      throw badInput("portion", `none is named. ${advice}`);
    }
    key = normaliseKey("portion", text);
    if (this.#keys.size < LIMITS.portionsPerRequest) this.#keys.set(text, key);
    if (this.options.portion && key !== this.options.portion) {
      this.note("PORTION_NAMED_IN_ROW", "Some rows name a portion of their own, which stands over the portion option.");
    }
    return key;
  }

  addSample(portion: string, sample: Sample): void {
    this.#sink.addSample(portion, sample);
    this.accepted++;
    if (this.#previewing) this.preview.push(sampleRow(portion, sample));
  }

  addOutage(portion: string, outage: OutageReport): void {
    this.#sink.addOutage(portion, outage);
    this.accepted++;
    if (this.#previewing) this.preview.push(outageRow(portion, outage));
  }

  addSeconds(portion: string, run: SecondsRun): void {
    this.#sink.addSeconds(portion, run);
    this.accepted += run.seconds;
    if (this.#previewing) this.preview.push(secondsRunRow(portion, run));
  }

  get #previewing(): boolean {
    return this.options.dryRun && this.preview.length < PREVIEW_ITEMS;
  }
}
