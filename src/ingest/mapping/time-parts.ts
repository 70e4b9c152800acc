import { looksLikeZone, zoneInHeading } from "../values/zone-names.ts";
import type { Column } from "./column.ts";
import { DATE_FIELDS } from "./fields.ts";

/** Where the other parts of a time stand. */
export interface TimeParts {
  date?: Column;
  half?: Column;
  zone?: Column;
  zoneInHeading?: string;
  /** Its times of day have no colon. */
  isBare?: boolean;
}

interface Surroundings {
  chosen: ReadonlyMap<string, readonly Column[]>;
  all: readonly Column[];
  /** Of the start, if this is the end. */
  before: TimeParts | undefined;
}

/** The names of a column that holds the date alone, for a row's first or second time. */
export function dateNamesOf(place: number, field: string): string {
  return place > 0 ? "enddate" : field === "time" ? "date day" : "startdate date day";
}

/** The parts of the time in `column`, which is the row's first or second. `unused` are the columns still to be had. */
export function findTimeParts(
  column: Column,
  place: number,
  unused: readonly Column[],
  { chosen, all, before }: Surroundings,
): TimeParts | undefined {
  const named = (among: readonly Column[], ...names: string[]) =>
    names.flatMap((name) => among.filter((each) => each !== column && name !== "" && each.bareName === name))[0];
  const choice = DATE_FIELDS[place]?.map((field) => chosen.get(field)).find(Boolean);
  const paired = column.bareName.replace("time", "date");
  const dates = () =>
    column.holds("clock") || column.holdsBareClocks ? unused.filter((each) => each.holds("date")) : [];
  const date = choice
    ? choice[0]
    : place > 0
      ? (named(unused, "enddate") ?? (paired === "date" ? undefined : named(unused, paired)))
      : (named(unused, "startdate", paired, "date", "day") ?? onlyOne(dates()));

  const looseZone = named(all, "zone");
  const zone = chosen.has("zone")
    ? chosen.get("zone")?.[0]
    : (named(all, "timezone", "tz") ??
      all.find(({ folded }) => folded === "utcoffset") ??
      (looseZone?.glimpse.length && looseZone.glimpse.map(String).every(looksLikeZone) ? looseZone : undefined));
  const isBare = (place > 0 ? before?.isBare : date !== undefined) && column.holdsBareClocks;
  const parts = {
    date,
    isBare,
    half: named(unused, "ampm") ?? named(all, "ampm"),
    zone,
    zoneInHeading:
      zoneInHeading(column.name) ?? (date && (isBare || column.holds("clock")) ? zoneInHeading(date.name) : undefined),
  };
  return Object.values(parts).some(Boolean) ? parts : undefined;
}

function onlyOne<Item>(items: Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}
