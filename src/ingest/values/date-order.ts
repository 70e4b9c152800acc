import type { Suggestion } from "../../core/note.ts";
import { badInput, quote } from "../../core/refusal.ts";
import { formatTime } from "../../core/time/instants.ts";
import { DAY_MS } from "../../core/units.ts";
import { unsettled } from "../advice.ts";
import type { ForEach } from "../for-each.ts";
import type { DateOrder } from "../options.ts";
import type { Upload } from "../upload.ts";
import type { ShortNamedDate, WrittenDate } from "./written-date.ts";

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
  #yearMayLead: boolean | undefined;

  constructor(upload: Upload, eachDate: ForEach<{ row: number; date: WrittenDate }>) {
    this.#upload = upload;
    this.#eachDate = eachDate;
  }

  /** The date's midnight. `text` is what the row has, for a refusal. */
  read(field: string, text: string, date: WrittenDate): number {
    if (typeof date === "number") return date;
    if ("dayFirst" in date) return this.#readShortNamed(text, date);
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
      means: `for ${formatDate(date[order] ?? 0)}`,
    });
    throw unsettled(field, `${quote(text)} is ambiguous, and no other date settles it.`, fitting.map(suggest));
  }

  /** Day first, as spreadsheets write it, unless the option and the dates both say otherwise. */
  #readShortNamed(text: string, { dayFirst, yearFirst }: ShortNamedDate): number {
    const given = this.#upload.options.dateOrder;
    if (yearFirst === null || yearFirst === dayFirst || (given && given !== "ymd")) return dayFirst;
    const isFirst = this.#yearMayLead === undefined;
    this.#yearMayLead ??= this.#isYearFirstLikelier();
    if (given && this.#yearMayLead) return yearFirst;
    if (isFirst && (given || this.#yearMayLead)) {
      const reason = `${quote(text)} was read day first, as ${formatDate(dayFirst)}.`;
      const suggestion = { option: "dateOrder", value: "ymd", means: `for ${formatDate(yearFirst)}` };
      if (given) this.#upload.note("DAY_FIRST", `${reason} If it is not, write the year with four digits.`);
      else this.#upload.note("DAY_FIRST", reason, [suggestion]);
    }
    return dayFirst;
  }

  /** Days that are taken for years scatter a file over the decades, into the future or far back. */
  #isYearFirstLikelier(): boolean {
    const { now } = this.#upload;
    const ageOf = (date: number | null) => (date === null || date > now + DAY_MS ? Infinity : now - date);
    let [oldestDayFirst, oldestYearFirst] = [0, 0];
    this.#eachDate(({ date }) => {
      if (typeof date === "number" || !("dayFirst" in date)) return;
      oldestDayFirst = Math.max(oldestDayFirst, ageOf(date.dayFirst));
      oldestYearFirst = Math.max(oldestYearFirst, ageOf(date.yearFirst));
    });
    return oldestYearFirst < oldestDayFirst;
  }

  #weigh(): OrderEvidence {
    const ruledOutAt: OrderEvidence["ruledOutAt"] = {};
    this.#eachDate(({ row, date }) => {
      if (typeof date === "number" || "dayFirst" in date) return;
      for (const order of ORDERS) if (date[order] === undefined) ruledOutAt[order] ??= row;
    });
    return { fitting: ORDERS.filter((order) => ruledOutAt[order] === undefined), ruledOutAt };
  }
}

const formatDate = (midnight: number) => formatTime(midnight).slice(0, 10);
