import type { EvidenceSink } from "../core/evidence/evidence-sink.ts";
import type { OutageReport } from "../core/evidence/outage-report.ts";
import type { Sample } from "../core/evidence/sample.ts";
import type { SecondsRun } from "../core/evidence/seconds.ts";
import { normaliseKey } from "../core/key.ts";
import { checkCount, LIMITS } from "../core/limits.ts";
import type { Note, Suggestion } from "../core/note.ts";
import { badInput, Refusal } from "../core/refusal.ts";
import type { ExclusionRow, PortionRow } from "../core/terms/inventory.ts";
import type { WorkMeter } from "../core/work-meter.ts";
import { withAdvice } from "./advice.ts";
import { listedRow, outageRow, sampleRow, secondsRunRow } from "./evidence-rows.ts";
import type { DateOrder, Options } from "./options.ts";
import type { Arrival } from "./sample-input.ts";
import { SampleSpacing } from "./sample-spacing.ts";

export interface Place {
  row: number;
  sheet?: string;
}

export interface Rejection extends Place {
  message: string;
  suggestions?: readonly Suggestion[];
}

/** What was found out about the body, for a dry run to show. */
export interface ReadAs {
  form?: string;
  encoding?: string;
  delimiter?: string;
  sheets?: string[];
  list?: string;
  /** 0 if there is no header. */
  headerRow?: number;
  columns?: Record<string, string>;
  dateOrder?: DateOrder;
  timeZone?: string;
}

/** A fault that leaves the rest of the body unreadable. It is never partial. */
export class UnreadableBody extends Refusal {
  readonly row: number;

  constructor(row: number, reason: string, suggestions: readonly Suggestion[] = []) {
    super("BAD_USER_INPUT", withAdvice(reason, suggestions), [], suggestions);
    this.row = row;
  }
}

export function isRowFault(error: unknown): error is Refusal {
  return error instanceof Refusal && error.code === "BAD_USER_INPUT" && !(error instanceof UnreadableBody);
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
  /** The rows that `where` leaves out. */
  filtered = 0;
  currentRow = 0;
  currentSheet: string | undefined;
  readonly rejected: Rejection[] = [];
  readonly readAs: ReadAs = {};
  readonly preview: object[] = [];
  readonly spacing = new SampleSpacing();
  /** The rows of a list of portions or exclusions, and where each stood. */
  readonly inventory = { portions: [] as PortionRow[], exclusions: [] as ExclusionRow[], places: [] as Place[] };
  readonly #sink: EvidenceSink;
  readonly #notes = new Map<string, Note>();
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
    return [...this.#notes.values()];
  }

  /** The last message for a code stands. */
  note(code: string, message: string, suggestions: readonly Suggestion[] = []): void {
    const advised = suggestions.length > 0 && { message: withAdvice(message, suggestions), suggestions };
    this.#notes.set(code, { code, message, ...advised });
  }

  /** Reads one row. Bad input rejects that row alone. */
  row(row: number, read: () => void): void {
    this.currentRow = row;
    this.countRow();
    try {
      read();
    } catch (error) {
      this.reject(error);
    }
  }

  countRow(): void {
    checkCount(++this.#rows, this.limits.rows, "rows");
  }

  /** Lists the current row as bad, if the error is a fault of that row alone. Any other is thrown on. */
  reject(error: unknown): void {
    if (!isRowFault(error)) throw error;
    const most = this.options.partial ? LIMITS.rejectedRows : LIMITS.listedRejections;
    if (this.rejected.length === most) {
      throw new UnreadableBody(this.currentRow, `Reading stopped here, after ${most} bad rows.`);
    }
    this.rejected.push(this.rejectionOf(this.currentRow, error));
  }

  rejectionOf(row: number, { message, suggestions }: Refusal): Rejection {
    return { ...this.#placeOf(row), message, ...(suggestions.length > 0 && { suggestions }) };
  }

  #placeOf(row: number): Place {
    return this.currentSheet === undefined ? { row } : { row, sheet: this.currentSheet };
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

  /** The keys that rows have named so far. */
  namedKeys(): Iterable<string> {
    return this.#keys.values();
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

  addListed<Row extends PortionRow | ExclusionRow>(list: Row[], row: Row): void {
    checkCount(list.push(row), LIMITS.inventoryRows, "rows");
    this.inventory.places.push(this.#placeOf(this.currentRow));
    this.accepted++;
    if (this.#previewing) this.preview.push(listedRow(row));
  }

  get #previewing(): boolean {
    return this.options.dryRun && this.preview.length < PREVIEW_ITEMS;
  }
}
