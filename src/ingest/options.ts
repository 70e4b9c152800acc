import { z } from "zod";
import { normaliseKey } from "../core/key.ts";
import { readHoldMs } from "../core/monitoring/sample.ts";
import { badInput, quote } from "../core/refusal.ts";

const flag = z.enum(["true", "false", "1", "0", ""], "it must be true or false").optional();

export const OPTIONS_SCHEMA = z.strictObject({
  portion: z.string().optional().describe("The portion for rows that name none."),
  hold: z
    .string()
    .regex(/^(until-next|\d+(\.\d+)?)$/, "it must be a number of seconds, or until-next")
    .optional()
    .describe("The hold for samples without their own: seconds, or `until-next` for senders of changes only."),
  partial: flag.describe("Store the good rows even if some are bad."),
});

export interface Options {
  portion?: string;
  holdMs?: number;
  partial: boolean;
}

/** A misspelt option is refused, since ignoring it could store a file wrongly. */
export function readOptions(query: Record<string, string | undefined>): Options {
  const parsed = OPTIONS_SCHEMA.safeParse(query);
  const issue = parsed.error?.issues[0];
  if (issue?.code === "unrecognized_keys") {
    const known = Object.keys(OPTIONS_SCHEMA.shape).join(", ");
    throw badInput([], `There is no option ${quote(issue.keys[0])}. The options are ${known}.`);
  }
  if (!parsed.data) {
    const name = String(issue?.path[0]);
    throw badInput(name, `${quote(query[name])} is not allowed; ${issue?.message}.`);
  }
  const { portion, hold, partial, ...rest } = parsed.data;
  return {
    ...rest,
    portion: portion === undefined ? undefined : normaliseKey("portion", portion),
    holdMs: hold === undefined ? undefined : hold === "until-next" ? Infinity : readHoldMs("hold", Number(hold)),
    partial: isOn(partial),
  };
}

function isOn(value: string | undefined): boolean {
  return value !== undefined && value !== "false" && value !== "0";
}
