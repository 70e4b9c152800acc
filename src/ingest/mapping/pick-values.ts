import { badInput, quote } from "../../core/refusal.ts";
import type { Options } from "../options.ts";
import type { FieldSource, Values } from "./fields.ts";

const CLOCK_ONLY = /^\d\d?:\d\d/;
const MIDNIGHT = /[ T]0?0:00(:00)?$/;
/** A clock, and not an offset, is the last thing in it. */
const WITHOUT_ZONE = /(?:[\sT_]\d\d?[:.]\d\d[\d:.,]*|[ap]\.? ?m\.?)$/i;
const FIXED_ZONE = /^(z|utc|gmt|(utc|gmt)?[+-]\d\d?(:?\d\d)?)$/i;

/** A row's values by field. `clean` gives undefined for an empty one. */
export function pickValues<Field extends string, Cell>(
  found: readonly FieldSource<Field>[],
  cells: readonly Cell[],
  clean: (cell: Cell | undefined) => unknown,
  options: Options,
): Values<Field> {
  const values: Values<Field> = {};
  for (const { field, index, time, inPercent } of found) {
    let value = clean(cells[index]);
    if (time && (time.inUtc || (time.date ?? time.half ?? time.zone) !== undefined)) {
      const [date, half, zone] = [time.date, time.half, time.zone].map((at) =>
        at === undefined ? at : clean(cells[at]),
      );
      if (value != null)
        value = joinTime(field, String(value), { date, half, zone: time.inUtc ? "UTC" : zone }, options);
    } else if (inPercent && /\d$/.test(String(value))) value = `${value}%`;
    values[field] = value;
  }
  return values;
}

/** What the row says of its zone stands over the option. */
function joinTime(field: string, given: string, parts: Record<"date" | "half" | "zone", unknown>, options: Options) {
  const { date, half, zone } = parts;
  let text = date != null && CLOCK_ONLY.test(given) ? `${String(date).replace(MIDNIGHT, "")} ${given}` : given;
  if (half != null) text += ` ${half}`;
  if (zone == null || !WITHOUT_ZONE.test(text) || String(zone).toLowerCase() === options.timeZone?.toLowerCase())
    return text;
  if (FIXED_ZONE.test(String(zone))) return `${text} ${zone}`;
  throw badInput(field, `the row's zone is ${quote(zone)}. Give that as the option timeZone, with one zone to a file.`);
}
