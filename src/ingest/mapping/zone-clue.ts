import { quote } from "../../core/refusal.ts";
import { suggestColumns } from "../options.ts";
import { looksLikeIanaName, looksLikeZone, parseOffset, zoneInWords } from "../values/zone-names.ts";
import type { ZoneClue } from "../values/zone-reader.ts";
import type { Brief } from "./fields.ts";
import type { Grid } from "./grid.ts";
import type { Match } from "./match.ts";
import { usedBy } from "./match.ts";

/** A zone that the file mentions where it does not settle the times: in another column, another heading or a title. */
export function findZoneClue<Field extends string>(
  grid: Grid,
  match: Match<Field>,
  brief: Brief<Field>,
): ZoneClue | null {
  if (brief.choices.has("zone")) return null;
  // "West" is a region, and WEST a zone.
  const isZone = (value: unknown) => typeof value === "string" && !/^.[a-z]+$/.test(value) && looksLikeZone(value);
  const column = match.unread.find(({ glimpse }) => glimpse.length > 0 && glimpse.every(isZone));
  if (column) {
    const suggestion = suggestColumns(brief.options, { zone: column.reference });
    return { source: column.name, zones: [...new Set(column.glimpse.map(String))], suggestion };
  }
  const headings = match.found.filter(({ field }) => brief.format.times.includes(field)).flatMap(usedBy);
  for (const source of [...headings.map(({ name }) => name), ...(grid.linesAbove?.() ?? [])]) {
    const zone = zoneInWords(source);
    if (!zone) continue;
    // "(UTC+01:00) Berlin" and CET stand for a zone's summer too, which only its name gives.
    const value = looksLikeIanaName(zone) ? zone : parseOffset(zone) === 0 && !/[+-]/.test(zone) ? "UTC" : "?";
    return { source, zones: [zone], suggestion: { option: "timeZone", value, means: `for ${quote(source)}` } };
  }
  return null;
}
