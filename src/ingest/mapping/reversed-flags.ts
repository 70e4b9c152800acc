import { quote } from "../../core/refusal.ts";
import type { Upload } from "../upload.ts";
import { suggestStates } from "../values/states.ts";
import type { Column } from "./column.ts";
import { speaksOf } from "./column-names.ts";
import { columnFor } from "./match.ts";
import type { Records } from "./records.ts";

/** A name under which 1 may mean down. It is `plain` if it can hardly be about anything but the states. */
interface Sign {
  name: string;
  isPlain: boolean;
}

/** Names for a column that leave it to another one to say what was measured. */
const NEUTRAL = /^(value|val|result)$/;

/** Refuses, or warns of, true and false under a name such as "is_down", "packet_loss" or "result_code". */
export function checkFlagsMeanUp<Field extends string>(
  records: Records<Field>,
  upload: Upload,
  values: () => string[],
) {
  const { match, brief } = records;
  if (brief.options.states.length > 0) return;
  const state = columnFor(match, "state");
  if (state?.folded === "state") return;
  const sign = state ? signOf(state, records) : signAmong(match.rest);
  if (!sign) return;
  const reason = `In ${quote(sign.name)}, true or 1 may mean down.`;
  const suggestions = [suggestStates(withBothDigits(values()), [], true)];
  if (sign.isPlain) records.refuse({ reason, suggestions });
  upload.note("STATES_CONTRADICTED", `${reason} It was read as up.`, suggestions);
}

function isNegative(name: string, ...more: "code"[]): boolean {
  return speaksOf(name, "down", ...more) && !speaksOf(name, "up", "negation");
}

function signOf<Field extends string>(state: Column, records: Records<Field>): Sign | undefined {
  const { name, folded } = state;
  if (isNegative(name, "code"))
    return state.holds("flag") || state.holdsSwitches ? { name, isPlain: isNegative(name) } : undefined;
  if (!NEUTRAL.test(folded) || !state.holds("flag")) return undefined;
  const namesMetric = (column: Column) => speaksOf(column.name, "metric") || column.folded === "name";
  for (const { column, values } of records.survey(records.grid.columns().filter(namesMetric))) {
    const negative = values.filter((value) => isNegative(value, "code"));
    // Several metrics in one file are first to be told apart, and another note asks for that.
    if (negative[0] === undefined || (negative.length < values.length && speaksOf(column.name, "kind"))) continue;
    // The last word says what is counted: "link_down" counts failures, and "outage_check" may count passes.
    const countsFailures = values.every((value) => isNegative(value.replace(/.*[^\p{L}](?=\p{L})/u, ""), "code"));
    const isMetric = column.folded !== "name" && folded !== "result" && records.match.unread.includes(column);
    return { name: negative[0], isPlain: countsFailures && isMetric && negative.length === values.length };
  }
  return undefined;
}

/** Of a column for each portion, one may just have such a word in its key. */
function signAmong(columns: readonly Column[]): Sign | undefined {
  const negative = columns.filter((column) => isNegative(column.name) && column.holds("flag"));
  return negative[0] && { name: negative[0].name, isPlain: negative.length === columns.length };
}

/** The same option will serve the next file, whose 1 would otherwise be up as well. */
function withBothDigits(values: readonly string[]): string[] {
  return [...new Set([...values, ...(values.some((value) => /^[01]$/.test(value)) ? ["0", "1"] : [])])];
}
