import type { z } from "zod";
import { badInput, type FieldPath, quote } from "../core/refusal.ts";

/** Checks JSON against a schema, and names the first bad value. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issue = result.error.issues[0] as z.core.$ZodIssue;
  if (issue.code === "unrecognized_keys")
    throw badInput(issue.path as FieldPath, `it has no field ${quote(issue.keys[0])}.`);
  const bad = issue.path.reduce((parent, key) => (parent as Record<PropertyKey, unknown> | null)?.[key], value);
  const expected = issue.message.replace(/^Invalid (input|option): /, "");
  throw badInput(
    issue.path as FieldPath,
    bad === undefined ? "this is missing." : `${quote(bad)} will not do: ${expected}.`,
  );
}
