import { badInput, quote, Refusal } from "../../core/refusal.ts";
import { parseRfc3339 } from "../../core/time/instants.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { DAY_MS } from "../../core/units.ts";
import { unsettled } from "../advice.ts";
import type { ForEach } from "../for-each.ts";
import type { Upload } from "../upload.ts";
import { DateOrderReader } from "./date-order.ts";
import { parseEpoch } from "./epoch.ts";
import { type Occurrence, placeOf, settleRepeatedTimes } from "./repeated-times.ts";
import { parseInterval, weighDashes } from "./written-interval.ts";
import { looksLikeClock, parseWrittenClock, parseWrittenTime } from "./written-time.ts";
import type { ZoneClue } from "./zone-reader.ts";
import { type StatedZone, ZoneReader } from "./zone-reader.ts";

/** A time whose zone stands in its heading or in another column. */
export class ZonedText {
  readonly text: string;
  readonly stated: StatedZone;

  constructor(text: string, stated: StatedZone) {
    this.text = text;
    this.stated = stated;
  }

  toString(): string {
    return this.text;
  }
}

/** A row's one or two times, as they stand in it. */
export interface RowTimes {
  portion: string;
  row: number;
  start: unknown;
  end: unknown;
}

/** Reads one body's times. It goes through the whole body only when a time cannot be read on its own. */
export class TimeReader {
  readonly #upload: Upload;
  readonly #eachRow: ForEach<RowTimes>;
  readonly #dates: DateOrderReader;
  readonly #zones: ZoneReader;
  #dashes: ReturnType<typeof weighDashes> | undefined;
  #repeated: Map<string, number> | undefined;

  constructor(upload: Upload, eachRow: ForEach<RowTimes>, findClue: () => ZoneClue | null) {
    this.#upload = upload;
    this.#eachRow = eachRow;
    this.#zones = new ZoneReader(upload, findClue);
    this.#dates = new DateOrderReader(upload, (visit) =>
      eachRow(({ row, start, end }) => {
        for (const value of this.#split(start, end)) {
          const written = value == null ? "" : parseWrittenTime(String(value));
          if (typeof written !== "string") visit({ row, date: written.date });
        }
      }),
    );
  }

  /** The instant in the current row. */
  read(field: string, value: unknown): number {
    if (value == null) throw badInput(field, "this is missing.");
    return parseRfc3339(String(value)) ?? this.#choose(field, "start", value, this.#instantsOf(field, value));
  }

  /** The current row's start and end. The start may hold both, and an end may be a time of day alone. */
  readSpan(
    fields: readonly [string, string],
    first: unknown,
    second: unknown,
  ): Omit<Interval, "end"> & { end?: number } {
    const plain = typeof first === "string" ? parseRfc3339(first) : null;
    if (plain !== null && second == null) return { start: plain };
    const [from, to] = plain === null ? this.#split(first, second) : [first, second];
    const start = plain ?? this.read(fields[0], from);
    if (to == null) return { start };
    const end = parseRfc3339(String(to)) ?? this.#choose(fields[1], "end", to, this.#instantsOf(fields[1], to, from));
    return { start, end };
  }

  #split(first: unknown, second: unknown): [unknown, unknown] {
    const text = String(first);
    const interval = parseInterval(text);
    if (!interval || (interval.mayBeOffset && !this.#dashIsInterval(text))) return [first, second];
    const zoned = (part: string) => (first instanceof ZonedText ? new ZonedText(part, first.stated) : part);
    return [zoned(interval.from), second ?? zoned(interval.to)];
  }

  #dashIsInterval(text: string): boolean {
    if (this.#dashes === undefined) {
      this.#dashes = weighDashes((visit) => this.#eachRow(({ start }) => visit(String(start))));
    }
    if (this.#dashes) return this.#dashes === "intervals";
    const isOffset = /^\d{4}-/.test(text);
    this.#upload.note(
      "DASH_AMBIGUOUS",
      `${quote(text)} was read as ${isOffset ? "a time with an offset" : "an interval"}. ` +
        "Write an interval with a space on each side of its dash, and an offset with a space before it only.",
    );
    return !isOffset;
  }

  #choose(field: string, side: Occurrence["side"], value: unknown, [earlier, later]: number[]): number {
    if (later === undefined) return earlier as number;
    this.#repeated ??= settleRepeatedTimes((visit) => this.#eachOccurrence(visit));
    const { options, currentRow } = this.#upload;
    const chosen = options.repeatedTime && { earlier, later }[options.repeatedTime];
    const time = this.#repeated.get(placeOf(currentRow, side)) ?? chosen;
    if (time !== undefined) return time;
    throw unsettled(
      field,
      `${quote(String(value))} came twice, when daylight saving ended, and the order of the rows does not say which.`,
      [
        { option: "repeatedTime", value: "earlier", means: "if all such times are in summer time" },
        { option: "repeatedTime", value: "later", means: "if none is" },
      ],
    );
  }

  #instantsOf(field: string, value: unknown, start?: unknown): number[] {
    const text = String(value);
    const written = start != null && looksLikeClock(value) ? parseWrittenClock(text) : null;
    const before = written && parseWrittenTime(String(start));
    if (written && before && typeof before !== "string") {
      const stated = statedZone(value, written.zone ?? before.zone, start);
      const wall = this.#dates.read(field, String(start), before.date) + written.clockMs;
      if (written.clockMs >= before.clockMs) return this.#zones.instantsOf(field, text, wall, stated);
      // The clock has passed midnight, unless it was put back.
      const repeats = this.#instantsOf(field, start).length > 1 && this.#zones.instantsOf(field, text, wall, stated);
      return repeats && repeats.length > 1 ? repeats : this.#zones.instantsOf(field, text, wall + DAY_MS, stated);
    }
    const epoch = parseEpoch(field, text);
    if (epoch !== null) return [epoch];
    const whole = parseWrittenTime(text);
    if (typeof whole === "string") throw badInput(field, `${quote(text)} ${whole}.`);
    const wall = this.#dates.read(field, text, whole.date) + whole.clockMs;
    return this.#zones.instantsOf(field, text, wall, statedZone(value, whole.zone));
  }

  #eachOccurrence(visit: (occurrence: Occurrence) => void): void {
    this.#eachRow(({ portion, row, start, end }) => {
      const [from, to] = this.#split(start, end);
      try {
        visit({ portion, row, side: "start", instants: this.#instantsOf("", from) });
        if (to != null) visit({ portion, row, side: "end", instants: this.#instantsOf("", to, from) });
      } catch (error) {
        // Its own row will be refused.
        if (!(error instanceof Refusal)) throw error;
      }
    });
  }
}

/** The zone in the text, else that of its column, else that of the start whose date it takes. */
function statedZone(value: unknown, zone: StatedZone["zone"], start?: unknown): StatedZone {
  if (zone !== null) return { zone };
  return value instanceof ZonedText ? value.stated : start instanceof ZonedText ? start.stated : { zone };
}
