import { badInput, quote, Refusal } from "../../core/refusal.ts";
import { formatTime, parseRfc3339 } from "../../core/time/instants.ts";
import type { ForEach } from "../for-each.ts";
import type { DateOrder } from "../options.ts";
import type { Upload } from "../upload.ts";
import { parseEpoch } from "./epoch.ts";
import { LocalTimes } from "./local-times.ts";
import { type Occurrence, placeOf, settleRepeatedTimes } from "./repeated-times.ts";
import { parseWrittenTime, type WrittenTime } from "./written-time.ts";

export interface TimeCell {
  portion: string;
  row: number;
  field: string;
  value: unknown;
}

/** The orders that fit every date in the body, and the row that ruled out each of the others. */
interface OrderEvidence {
  fitting: DateOrder[];
  ruledOutAt: Partial<Record<DateOrder, number>>;
}

const ORDERS: DateOrder[] = ["dmy", "mdy", "ymd"];

/** Reads one body's times. It goes through the whole body only when a time cannot be read on its own. */
export class TimeReader {
  readonly #upload: Upload;
  readonly #eachCell: ForEach<TimeCell>;
  readonly #local: LocalTimes | null;
  #orders: OrderEvidence | undefined;
  #repeated: Map<string, number> | undefined;

  constructor(upload: Upload, eachCell: ForEach<TimeCell>) {
    const { timeZone } = upload.options;
    this.#upload = upload;
    this.#eachCell = eachCell;
    this.#local = timeZone ? new LocalTimes(timeZone) : null;
  }

  read(field: string, value: unknown, row: number): number {
    if (value == null) throw badInput(field, "this is missing.");
    const text = typeof value === "string" ? value : String(value);
    const plain = parseRfc3339(text);
    if (plain !== null) return plain;
    const [earlier, later] = this.#instantsOf(field, text);
    const zone = this.#local?.timeZone;
    if (earlier === undefined) {
      throw badInput(field, `${quote(text)} never came in ${zone}, as the clocks skipped it. Is the timeZone right?`);
    }
    if (later === undefined) return earlier;
    this.#repeated ??= settleRepeatedTimes((visit) => this.#eachOccurrence(visit));
    const { repeatedTime } = this.#upload.options;
    const time = this.#repeated.get(placeOf(row, field)) ?? (repeatedTime && { earlier, later }[repeatedTime]);
    if (time !== undefined) return time;
    throw badInput(
      field,
      `${quote(text)} came twice in ${zone}, when daylight saving ended, and the order of the rows does not say which. ` +
        "Write it with its offset, or give the option repeatedTime=earlier or repeatedTime=later.",
    );
  }

  #instantsOf(field: string, text: string): number[] {
    const epoch = parseEpoch(field, text);
    if (epoch !== null) return [epoch];
    const written = parseWrittenTime(text);
    if (typeof written === "string") throw badInput(field, `${quote(text)} ${written}.`);
    if (written.offsetMs !== null) return [this.#dateOf(field, text, written) + written.clockMs - written.offsetMs];
    if (!this.#local) {
      throw badInput(field, `${quote(text)} has no zone. Give the option timeZone, such as UTC or Europe/Berlin.`);
    }
    this.#upload.readAs.timeZone = this.#local.timeZone;
    const wall = this.#dateOf(field, text, written) + written.clockMs;
    // Such a time is refused later. Its zone is not looked up, since that is kept for each day.
    return wall < 0 || wall > 2 * this.#upload.now ? [wall] : this.#local.instantsOf(wall);
  }

  #dateOf(field: string, text: string, { date }: WrittenTime): number {
    if (typeof date === "number") return date;
    const given = this.#upload.options.dateOrder;
    this.#orders ??= given ? { fitting: [given], ruledOutAt: {} } : this.#weighOrders();
    const { fitting, ruledOutAt } = this.#orders;
    if (fitting.length === 1) this.#upload.readAs.dateOrder = fitting[0];
    const [only, ...others] = new Set(fitting.map((order) => date[order]));
    if (only !== undefined && others.length === 0) return only;
    if (given) throw badInput(field, `${quote(text)} is no date in the order ${given}, which dateOrder gives.`);
    if (fitting.length === 0) {
      const rows = `row ${ruledOutAt.dmy} is not day first, and row ${ruledOutAt.mdy} is not month first`;
      throw badInput(field, `the dates are in mixed orders: ${rows}. Mend them, or give the option dateOrder.`);
    }
    const choices = fitting.map((order) => `dateOrder=${order} for ${formatTime(date[order] ?? 0).slice(0, 10)}`);
    throw badInput(field, `${quote(text)} is ambiguous, and no other date settles it. Give ${choices.join(", or ")}.`);
  }

  #weighOrders(): OrderEvidence {
    const ruledOutAt: OrderEvidence["ruledOutAt"] = {};
    this.#eachCell(({ row, value }) => {
      const written = parseWrittenTime(String(value));
      if (typeof written === "string" || typeof written.date === "number") return;
      for (const order of ORDERS) if (written.date[order] === undefined) ruledOutAt[order] ??= row;
    });
    return { fitting: ORDERS.filter((order) => ruledOutAt[order] === undefined), ruledOutAt };
  }

  #eachOccurrence(visit: (occurrence: Occurrence) => void): void {
    this.#eachCell(({ value, ...place }) => {
      try {
        const instants = this.#instantsOf(place.field, String(value));
        if (instants.length > 0) visit({ ...place, instants });
      } catch (error) {
        // Its own row will be refused.
        if (!(error instanceof Refusal)) throw error;
      }
    });
  }
}
