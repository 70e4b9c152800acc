import { quote } from "../../core/refusal.ts";
import { DAY_MS } from "../../core/units.ts";
import { unsettled } from "../advice.ts";
import { suggestColumns } from "../options.ts";
import type { Upload } from "../upload.ts";
import { isRowFault } from "../upload.ts";
import { type DurationForm, readDuration } from "../values/durations.ts";
import { isEndGiven, isGiven } from "../values/words.ts";
import { looksLikeClock } from "../values/written-time.ts";
import { clockInName, speaksOf, unitInName } from "./column-names.ts";
import { columnFor } from "./match.ts";
import type { Records } from "./records.ts";

type Span = Partial<Record<"start" | "end" | "duration", unknown>>;

const TIME_FIELDS = ["start", "end"] as const;
/** A longer outage from two times of day is more likely a typing error than a night's. */
const LONGEST_NIGHT_MS = DAY_MS / 2;

/** Reads when each row starts and ends: from an end, an interval or a duration. */
export class SpanReader<Field extends string> {
  readonly #records: Records<Field>;
  readonly #upload: Upload;
  readonly #form: DurationForm;
  readonly #hasEnds: boolean;
  /** A log that is written as each outage ends has no start. */
  readonly #countsBack: boolean;
  #open = 0;
  #closed = 0;

  constructor(records: Records<Field>, upload: Upload) {
    this.#records = records;
    this.#upload = upload;
    const column = columnFor(records.match, "duration");
    const { grid, match } = records;
    this.#hasEnds = grid.form === "table" && !!columnFor(match, "end");
    this.#countsBack = this.#hasEnds && !!column && !columnFor(match, "start");
    this.#form = {
      unit: (column && unitInName(column.name)) ?? upload.options.durationUnit,
      parts: column && clockInName(column.name),
      pointIsDecimal: upload.readAs.delimiter === "," || grid.form !== "table",
    };
    // A cell that holds a time comes as hours, minutes and seconds, whatever it shows, and so looks like one with text.
    if (
      this.#form.parts?.join() === "days,hours,minutes" &&
      grid.form === "table" &&
      !grid.isText &&
      (!this.#hasEnds || this.#countsBack)
    ) {
      const reason = `In a workbook, ${quote(column?.name)} may hold days or hours first. Save the sheet as CSV.`;
      records.refuse({ reason, suggestions: [] });
    }
  }

  read(given: Span): { start: number; end: number | null } {
    if (this.#countsBack) {
      const end = this.#records.times.read("end", given.end);
      return { start: end - readDuration(given.duration ?? "", this.#form), end };
    }
    const last = isEndGiven(given.end) ? given.end : undefined;
    const { start, end } = this.#records.times.readSpan(TIME_FIELDS, given.start, last);
    const length = end === undefined ? this.durationOf(given) : end - start;
    if (end !== undefined && given.duration != null) this.#checkSameDay(given.duration, end - start);
    if (length === null) this.#open++;
    else this.#closed++;
    if (length !== null && length > LONGEST_NIGHT_MS && looksLikeClock(last)) {
      this.#upload.note(
        "END_WITHOUT_DATE",
        `Row ${this.#upload.currentRow} ends at ${quote(String(last))}, with no date. The first such time after its start was taken, over 12 hours later.`,
      );
    }
    return { start, end: length === null ? null : start + length };
  }

  /** An end without a date is taken to be within a day of its start, which a duration beside it may belie. */
  #checkSameDay(duration: unknown, lengthMs: number): void {
    let statedMs: number;
    try {
      statedMs = readDuration(duration, this.#form);
    } catch (error) {
      if (isRowFault(error)) return;
      throw error;
    }
    if (statedMs < DAY_MS || statedMs - lengthMs < LONGEST_NIGHT_MS) return;
    throw unsettled("end", `it has no date, and the duration ${quote(duration)} puts it on a later day.`, [
      { ...suggestColumns(this.#upload.options, { end: "" }), means: "to go by the durations" },
    ]);
  }

  /** In milliseconds, or null if the row has none, or if ends stand over it. */
  durationOf({ duration }: Span): number | null {
    if (this.#hasEnds || !isGiven(duration) || (!isEndGiven(duration) && String(duration) !== "0")) return null;
    return readDuration(duration, this.#form);
  }

  /** Warns of rows that stay open beside a field that looks like their end, and refuses a list of only such. */
  checkEnds(): void {
    const { grid, match, brief } = this.#records;
    if (this.#open === 0 || grid.form === "table" || brief.options.columns.get("end") === "") return;
    const unread = match.unread.filter((column) => !speaksOf(column.name, "expected"));
    const end = unread.find((column) => speaksOf(column.name, "end") && column.holdsTimes);
    const column = end ?? unread.find(({ name, glimpse }) => speaksOf(name, "duration") && glimpse.length > 0);
    if (!column) return;
    const reason = `Outages have no end, but ${quote(column.name)} looks like ${end ? "one" : "their duration"}.`;
    const suggestions = [
      suggestColumns(brief.options, { [end ? "end" : "duration"]: column.reference }),
      { ...suggestColumns(brief.options, { end: "" }), means: "if they are still open" },
    ];
    if (this.#closed === 0 && grid.form === "records") this.#records.refuse({ reason, suggestions });
    this.#upload.note("END_NOT_READ", reason, suggestions);
  }
}
