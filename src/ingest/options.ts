import { z } from "zod";
import { readHoldMs } from "../core/evidence/sample.ts";
import { normaliseKey } from "../core/key.ts";
import { badInput, quote } from "../core/refusal.ts";
import { readTimeZone } from "../core/time/time-zone.ts";

const flag = z.enum(["true", "false", "1", "0", ""], "it must be true or false").optional();

export const OPTIONS_SCHEMA = z.strictObject({
  portion: z.string().optional().describe("The portion for rows that name none."),
  label: z.string().min(1, "it must name a label").optional().describe("The label that names the portion."),
  hold: z
    .string()
    .regex(/^(until-next|\d+(\.\d+)?)$/, "it must be a number of seconds, or until-next")
    .optional()
    .describe("The hold for samples without their own: seconds, or `until-next` for senders of changes only."),
  timeZone: z.string().optional().describe("The IANA zone of times that have no offset."),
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
    .regex(/^[^:,]+:[^,]*(,[^:,]+:[^,]*)*$/, "it must be pairs such as start:opened,end:closed")
    .optional()
    .describe("Which column holds which field, as in `start:opened,end:closed`. `id:` reads no column as the id."),
  encoding: z.string().optional().describe("The encoding of a file that is not Unicode, such as `windows-1251`."),
  partial: flag.describe("Store the good rows even if some are bad."),
  dryRun: flag.describe("Store nothing, and show how the body was read."),
});

export type OptionName = keyof typeof OPTIONS_SCHEMA.shape;
export type DateOrder = "dmy" | "mdy" | "ymd";

export interface Options {
  portion?: string;
  label?: string;
  holdMs?: number;
  timeZone?: string;
  dateOrder?: DateOrder;
  repeatedTime?: "earlier" | "later";
  columns: Map<string, string>;
  encoding?: string;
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
  const { portion, hold, timeZone, columns, encoding, partial, dryRun, ...rest } = parsed.data;
  return {
    ...rest,
    portion: portion === undefined ? undefined : normaliseKey("portion", portion),
    holdMs: hold === undefined ? undefined : hold === "until-next" ? Infinity : readHoldMs("hold", Number(hold)),
    // An unescaped plus in a query string arrives as a space.
    timeZone: timeZone === undefined ? undefined : readTimeZone("timeZone", timeZone.replace(/ (?=\d)/, "+")),
    columns: new Map(columns?.split(",").map((pair) => pair.split(/:(.*)/s, 2) as [string, string])),
    encoding: encoding === undefined ? undefined : readEncoding(encoding),
    partial: isOn(partial),
    dryRun: isOn(dryRun),
  };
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
