import type { z } from "zod";
import { badInput, quote, Refusal } from "../../core/refusal.ts";
import { parseRfc3339 } from "../../core/time/instants.ts";
import { openText } from "../containers/encoding.ts";
import { parseJson } from "../containers/json-records.ts";
import { checkRecordLength } from "../containers/json-scanner.ts";
import type { Body } from "../containers/text.ts";
import { UnreadableBody, type Upload } from "../upload.ts";
import { validate } from "../validate.ts";

/** A body that is one JSON message. `what` says whose, for when it is something else. */
export function readMessage<Schema extends z.ZodType>(body: Body, upload: Upload, schema: Schema, what: string) {
  let json = "";
  for (const piece of openText(body, upload)()) {
    json += piece;
    checkRecordLength(json.length);
  }
  return parseMessage(json, schema, what);
}

export function parseMessage<Schema extends z.ZodType>(json: string, schema: Schema, what: string): z.output<Schema> {
  try {
    return validate(schema, parseJson(json));
  } catch (error) {
    if (!(error instanceof Refusal) || error.code !== "BAD_USER_INPUT") throw error;
    throw new UnreadableBody(1, `This is not ${what}. ${error.message}`);
  }
}

export function readStampedTime(field: string, text: string, zone = ""): number {
  const time = parseRfc3339(text) ?? parseRfc3339(text + zone);
  if (time === null) throw badInput(field, `${quote(text)} is not an RFC 3339 time.`);
  return time;
}

/** The `label` option's label; without that option `portion`, else `instance`. */
export function portionOfLabels(labels: Record<string, string>, upload: Upload): string {
  const { label } = upload.options;
  const names = label ? [label] : ["portion", "instance"];
  const found = names.find((name) => Object.hasOwn(labels, name) && labels[name]?.trim());
  return upload.portion(
    found && labels[found],
    `There is no label ${names.join(" or ")}. Choose one with the option label=NAME, or give portion=KEY.`,
  );
}
