import type { Suggestion } from "./note.ts";

export type RefusalCode =
  | "BAD_USER_INPUT"
  | "UNAUTHENTICATED"
  | "FORBIDDEN"
  | "NOT_FOUND"
  | "CONFLICT"
  | "LIMIT_EXCEEDED"
  | "RATE_LIMITED"
  | "UNREADABLE_DATA"
  | "STORAGE_FULL"
  | "SERVICE_UNAVAILABLE";

export type FieldPath = readonly (string | number)[];

/** The one error that reaches clients, over GraphQL and HTTP alike. Any other error is masked. */
export class Refusal extends Error {
  readonly code: RefusalCode;
  readonly reason: string;
  readonly field: FieldPath;
  readonly suggestions: readonly Suggestion[];

  constructor(code: RefusalCode, reason: string, field: FieldPath = [], suggestions: readonly Suggestion[] = []) {
    super(field.length > 0 ? `${formatPath(field)}: ${reason}` : reason);
    this.code = code;
    this.reason = reason;
    this.field = field;
    this.suggestions = suggestions;
  }
}

export function badInput(field: string | FieldPath, reason: string): Refusal {
  return new Refusal("BAD_USER_INPUT", reason, typeof field === "string" ? [field] : field);
}

/** Runs `read` on a nested input, so that a refusal names the whole path to the bad value. */
export function within<T>(parent: FieldPath, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.code, error.reason, [...parent, ...error.field]) : error;
  }
}

/** Each item as `read` gives it. A refusal names the item's place in the list. */
export function mapWithin<T, U>(field: string, items: readonly T[], read: (item: T, index: number) => U): U[] {
  return items.map((item, index) => within([field, index], () => read(item, index)));
}

const MAX_QUOTED_LENGTH = 80;

/** A user's value as it stands in a message. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? "nothing";
  return text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH).toWellFormed()}…` : text;
}

/** The first few of some names, for a message. */
export function listSome(names: readonly string[], most = 10): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).map(quote).join(", ") + rest;
}

function formatPath(field: FieldPath): string {
  return field.map((part, i) => (typeof part === "number" ? `[${part}]` : i === 0 ? part : `.${part}`)).join("");
}

/** For work that is done again later if it fails now. A fault in the code is thrown on. */
export function ignoreRefusal(error: unknown): void {
  if (!(error instanceof Refusal)) throw error;
}

/** A value as one word of a POSIX shell's command. */
export function forShell(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Whether it is trouble with a database, which is no fault of what was asked. */
export function isTrouble(error: unknown): boolean {
  return error instanceof Refusal && error.code === "SERVICE_UNAVAILABLE";
}
