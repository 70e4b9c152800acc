import type { Suggestion } from "../../core/note.ts";
import { badInput, quote } from "../../core/refusal.ts";
import { formatTime } from "../../core/time/instants.ts";
import { unsettled } from "../advice.ts";
import type { ForEach } from "../for-each.ts";
import type { DateOrder } from "../options.ts";
import type { Upload } from "../upload.ts";
import type { WrittenDate } from "./written-date.ts";

/** The orders that fit every date in the body, and the row that ruled out each of the others. */
interface OrderEvidence {
  fitting: DateOrder[];
  ruledOutAt: Partial<Record<DateOrder, number>>;
}

const ORDERS: DateOrder[] = ["dmy", "mdy", "ymd"];

/** Settles dates such as 03/04/2025, by the option or by all of a body's dates. */
export class DateOrderReader {
  readonly #upload: Upload;
  readonly #eachDate: ForEach<{ row: number; date: WrittenDate }>;
  #evidence: OrderEvidence | undefined;

  constructor(upload: Upload, eachDate: ForEach<{ row: number; date: WrittenDate }>) {
    this.#upload = upload;
    this.#eachDate = eachDate;
  }

  /** The date's midnight. `text` is what the row has, for a refusal. */
  read(field: string, text: string, date: WrittenDate): number {
    if (typeof date === "number") return date;
    const given = this.#upload.options.dateOrder;
    this.#evidence ??= given ? { fitting: [given], ruledOutAt: {} } : this.#weigh();
    const { fitting, ruledOutAt } = this.#evidence;
    if (fitting.length === 1) this.#upload.readAs.dateOrder = fitting[0];
    const [only, ...others] = new Set(fitting.map((order) => date[order]));
    if (only !== undefined && others.length === 0) return only;
    if (given) throw badInput(field, `${quote(text)} is no date in the order ${given}, which dateOrder gives.`);
    if (fitting.length === 0) {
      const rows = `row ${ruledOutAt.dmy} is not day first, and row ${ruledOutAt.mdy} is not month first`;
      throw badInput(field, `the dates are in mixed orders: ${rows}. Write them all in one order.`);
    }
    const suggest = (order: DateOrder): Suggestion => ({
      option: "dateOrder",
      value: order,
      means: `for ${formatTime(date[order] ?? 0).slice(0, 10)}`,
    });
    throw unsettled(field, `${quote(text)} is ambiguous, and no other date settles it.`, fitting.map(suggest));
  }

  #weigh(): OrderEvidence {
    const ruledOutAt: OrderEvidence["ruledOutAt"] = {};
    this.#eachDate(({ row, date }) => {
      if (typeof date === "number") return;
      for (const order of ORDERS) if (date[order] === undefined) ruledOutAt[order] ??= row;
    });
    return { fitting: ORDERS.filter((order) => ruledOutAt[order] === undefined), ruledOutAt };
  }
}
