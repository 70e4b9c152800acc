import { z } from "zod";
import { readHoldMs } from "../core/evidence/sample.ts";
import { normaliseKey } from "../core/key.ts";
import type { Suggestion } from "../core/note.ts";
import { badInput, quote } from "../core/refusal.ts";
import { readTimeZone } from "../core/time/time-zone.ts";
import type { TimeUnit } from "./values/languages.ts";
import { TIME_UNITS, timeUnitOf } from "./values/languages.ts";
import type { StateRule } from "./values/states.ts";
import { readStateRules } from "./values/states.ts";
import { formatOffset, parseOffset } from "./values/zone-names.ts";

const flag = z.enum(["true", "false", "1", "0", ""], "it must be true or false").optional();

const PAIRS = /^[^:,]+:/;

export const OPTIONS_SCHEMA = z.strictObject({
  portion: z.string().optional().describe("The portion for rows that name none."),
  metric: z
    .string()
    .min(1, "it must name a metric")
    .optional()
    .describe("The metric to keep; by default `probe_success`."),
  label: z.string().min(1, "it must name a label").optional().describe("The label that names the portion."),
  service: z
    .string()
    .min(1, "it must name a service")
    .optional()
    .describe("Read this Nagios service, or `*` for all, and not the hosts."),
  hold: z
    .string()
    .regex(/^(until-next|\d+(\.\d+)?)$/, "it must be a number of seconds, or until-next")
    .optional()
    .describe("The hold for samples without their own: seconds, or `until-next` for senders of changes only."),
  timeZone: z.string().optional().describe("The zone of times that have no offset: an IANA name, or such as `UTC+1`."),
  dateOrder: z
    .enum(["dmy", "mdy", "ymd"], "it must be dmy, mdy or ymd")
    .optional()
    .describe("How to read dates such as 03/04/2025: `dmy`, `mdy` or `ymd`."),
  repeatedTime: z
    .enum(["earlier", "later"], "it must be earlier or later")
    .optional()
    .describe("For a local time that comes twice, where the row order does not settle it: `earlier` or `later`."),
  columns: z
    .string()
    .regex(PAIRS, "it must be pairs such as start:opened,end:closed")
    .optional()
    .describe(
      "Which column holds which field, by name, number or JSON path, as in `start:opened,end:3`. `id:` reads no id.",
    ),
  where: z
    .string()
    .regex(PAIRS, "it must be pairs such as Severity:High|Disaster,Type:!Planned")
    .optional()
    .describe("Read only these rows, as in `Severity:High|Disaster,Type:!Planned`."),
  states: z
    .string()
    .optional()
    .describe("What values mean, as in `2:unknown,200..399:up,empty:down,*:down`. The first match stands."),
  durationUnit: z.string().optional().describe("The unit of durations that are bare numbers, such as `minutes`."),
  list: z.string().optional().describe("Where a JSON document's records are, as in `data.items`. Empty for none."),
  sheet: z.string().min(1, "it must name a sheet").optional().describe("A workbook's sheet, or `*` for all that fit."),
  wide: flag.describe("Each column but the time is a portion."),
  encoding: z.string().optional().describe("The encoding of a file that is not Unicode, such as `windows-1251`."),
  import: z
    .string()
    .regex(/\S/, "it must give the import a name")
    .optional()
    .describe("A name for this evidence, so that it can be taken back as one."),
  partial: flag.describe("Store the good rows even if some are bad."),
  dryRun: flag.describe("Store nothing, and show how the body was read."),
});

export type OptionName = keyof typeof OPTIONS_SCHEMA.shape;
export type DateOrder = "dmy" | "mdy" | "ymd";

export interface Options {
  portion?: string;
  metric?: string;
  label?: string;
  service?: string;
  holdMs?: number;
  timeZone?: string;
  dateOrder?: DateOrder;
  repeatedTime?: "earlier" | "later";
  columns: Map<string, string>;
  where: [string, string][];
  states: StateRule[];
  durationUnit?: TimeUnit;
  list?: string;
  sheet?: string;
  wide: boolean;
  encoding?: string;
  import?: string;
  partial: boolean;
  dryRun: boolean;
}

/** A misspelt or misplaced option is refused, since ignoring it could store a file wrongly. */
export function readOptions(query: Record<string, string | undefined>, allowed: readonly OptionName[]): Options {
  const stranger = Object.keys(query).find((name) => !allowed.includes(name as OptionName));
  if (stranger !== undefined) {
    throw badInput([], `This format has no option ${quote(stranger)}. Its options are ${allowed.join(", ")}.`);
  }
  const parsed = OPTIONS_SCHEMA.safeParse(query);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    const name = String(issue?.path[0]);
    throw badInput(name, `${quote(query[name])} is not allowed; ${issue?.message}.`);
  }
  const { portion, hold, timeZone, columns, where, states, durationUnit, wide, encoding, partial, dryRun, ...rest } =
    parsed.data;
  return {
    ...rest,
    import: rest.import === undefined ? undefined : normaliseKey("import", rest.import),
    portion: portion === undefined ? undefined : normaliseKey("portion", portion),
    holdMs: hold === undefined ? undefined : hold === "until-next" ? Infinity : readHoldMs("hold", Number(hold)),
    timeZone: timeZone === undefined ? undefined : readZone(timeZone),
    columns: new Map(readPairs(columns)),
    where: readPairs(where),
    states: states === undefined ? [] : readStateRules(states),
    durationUnit: durationUnit === undefined ? undefined : readUnit(durationUnit),
    wide: isOn(wide),
    encoding: encoding === undefined ? undefined : readEncoding(encoding),
    partial: isOn(partial),
    dryRun: isOn(dryRun),
  };
}

/** The option `columns` as it was given, with these fields set. */
export function suggestColumns({ columns }: Options, fields: Record<string, string>, without = ""): Suggestion {
  const kept = [...columns].filter(([field]) => field !== without);
  return { option: "columns", value: writePairs(new Map([...kept, ...Object.entries(fields)])) };
}

/** The option `where` as it was given, with one more condition. */
export function suggestWhere({ where }: Options, column: string, values: string): Suggestion {
  return { option: "where", value: writePairs([...where, [column, values]]) };
}

/** A comma that no other pair follows is part of a value. */
function readPairs(text: string | undefined): [string, string][] {
  return text?.split(/,(?=[^,]+:)/).map((pair) => pair.split(/:(.*)/s, 2) as [string, string]) ?? [];
}

function writePairs(pairs: Iterable<[string, string]>): string {
  return Array.from(pairs, (pair) => pair.join(":")).join();
}

function readZone(given: string): string {
  // An unescaped plus in a query string arrives as a space.
  const text = given.replace(/ (?=\d)/, "+");
  const offset = /^(utc|gmt) ?[+-]/i.test(text) ? parseOffset(text) : null;
  return readTimeZone("timeZone", offset === null ? text : formatOffset(offset));
}

function readUnit(word: string): TimeUnit {
  const unit = timeUnitOf(word);
  if (unit) return unit;
  throw badInput("durationUnit", `${quote(word)} is not one of ${Object.keys(TIME_UNITS).join(", ")}.`);
}

function readEncoding(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw badInput("encoding", `${quote(name)} is not known. Use a name such as windows-1250, shift_jis or macintosh.`);
  }
}

function isOn(value: string | undefined): boolean {
  return value !== undefined && value !== "false" && value !== "0";
}
