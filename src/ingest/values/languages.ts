// Words for months, weekdays and units of time. English is written out; the rest come from Intl when first needed.

import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../../core/units.ts";

/** Croatian is left out, as its months have the names that Polish and Czech give to other months. */
const LANGUAGES = "de de-AT fr es pt it nl sv da nb fi pl cs hu ro tr ru uk el id".split(" ");
const MONTHS = "january february march april may june july august september october november december".split(" ");
const SHORTEST_MONTH = 3;

/** In milliseconds. Months and years have no one length. */
export const TIME_UNITS = {
  nanoseconds: 1e-6,
  microseconds: 1e-3,
  milliseconds: 1,
  seconds: SECOND_MS,
  minutes: MINUTE_MS,
  hours: HOUR_MS,
  days: DAY_MS,
  weeks: 7 * DAY_MS,
};
export type TimeUnit = keyof typeof TIME_UNITS;

const SHORT_UNITS: Record<TimeUnit, string> = {
  nanoseconds: "ns nanos",
  microseconds: "us μs micros",
  milliseconds: "ms msec millis",
  seconds: "s sec secs",
  minutes: "m min mins mn",
  hours: "h hr hrs",
  days: "d j",
  weeks: "w wk wks",
};
const ENGLISH_UNITS = new Map(
  (Object.entries(SHORT_UNITS) as [TimeUnit, string][]).flatMap(([unit, short]) =>
    [unit, unit.slice(0, -1), ...short.split(" ")].map((each) => [each, unit] as const),
  ),
);

/** In lower case, without accents or dots. */
export function foldWord(word: string): string {
  return word
    .toLowerCase()
    .normalize("NFKD")
    .replace(/[\p{M}.]/gu, "");
}

/** A table that is built on first use. A word with two meanings has none. */
function lazyTable<Meaning>(entries: () => [string, Meaning][]): (word: string) => Meaning | undefined {
  let table: Map<string, Meaning | undefined> | undefined;
  return (word) => {
    if (!table) {
      table = new Map();
      for (const [given, meaning] of entries()) {
        const each = foldWord(given);
        table.set(each, table.has(each) && table.get(each) !== meaning ? undefined : meaning);
      }
    }
    return table.get(word);
  };
}

function dateWords(part: "month" | "weekday", dates: number[]): [string, number][] {
  const styles = (["long", "short"] as const).flatMap((length) => [
    { [part]: length },
    { [part]: length, day: "numeric" as const },
  ]);
  return LANGUAGES.flatMap((language) =>
    styles.flatMap((style) => {
      const format = new Intl.DateTimeFormat(language, { ...style, timeZone: "UTC" });
      return dates.map((date, index): [string, number] => [
        format.formatToParts(date).find(({ type }) => type === part)?.value ?? "",
        index + 1,
      ]);
    }),
  );
}

const monthNames = () =>
  dateWords(
    "month",
    MONTHS.map((_, month) => Date.UTC(2025, month, 15)),
  );
/** Windows shortens März in its own way. */
const foreignMonth = lazyTable(() => [...monthNames(), ["mrz", 3]]);
const shortenedMonth = lazyTable(() =>
  monthNames().flatMap(([name, month]) => [3, 4].map((length): [string, number] => [name.slice(0, length), month])),
);
const foreignWeekday = lazyTable(() => {
  const week = Array.from({ length: 7 }, (_, day) => day * DAY_MS);
  return dateWords("weekday", week).map(([name]): [string, true] => [name, true]);
});
const foreignUnit = lazyTable(() =>
  LANGUAGES.flatMap((language) =>
    (["seconds", "minutes", "hours", "days", "weeks"] as const).flatMap((unit) =>
      (["long", "short"] as const).flatMap((unitDisplay) => {
        const format = new Intl.NumberFormat(language, { style: "unit", unit: unit.slice(0, -1), unitDisplay });
        return [1, 2, 5].map((count): [string, TimeUnit] => [format.format(count).replace(/[\d\s]/g, ""), unit]);
      }),
    ),
  ),
);

/** From 1 to 12, for a month's name, whole or shortened. */
export function monthOf(word: string): number | undefined {
  const folded = foldWord(word);
  if (folded.length < SHORTEST_MONTH) return undefined;
  return MONTHS.findIndex((each) => each.startsWith(folded)) + 1 || (foreignMonth(folded) ?? shortenedMonth(folded));
}

export function isWeekday(word: string): boolean {
  return /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*$/.test(word) || foreignWeekday(foldWord(word)) === true;
}

/** The unit that a word such as "min", "hours" or "Std." names. One foreign letter could be anything. */
export function timeUnitOf(word: string): TimeUnit | undefined {
  const folded = foldWord(word);
  return ENGLISH_UNITS.get(folded) ?? (folded.length > 1 ? foreignUnit(folded) : undefined);
}
