import { badInput, quote } from "../core/refusal.ts";
import { parseRfc3339 } from "../core/time/instants.ts";

export type Query = Record<string, string | undefined>;

/** A misspelt parameter is refused, since ignoring it would answer another question. */
export function checkParameters(query: Query, allowed: readonly string[]): Query {
  const stranger = Object.keys(query).find((name) => !allowed.includes(name));
  if (stranger === undefined) return query;
  throw badInput([], `There is no parameter ${quote(stranger)} here. There are: ${allowed.join(", ")}.`);
}

export function timeParameter(query: Query, name: string, otherwise?: number): number {
  const text = query[name];
  if (text === undefined && otherwise !== undefined) return otherwise;
  // An unescaped plus in a query string arrives as a space.
  const time = parseRfc3339(text?.replace(/ (?=\d\d:\d\d$)/, "+") ?? "");
  if (time !== null) return time;
  throw badInput(name, `${quote(text)} is not an RFC 3339 time with an offset, such as 2025-03-01T00:00:00Z.`);
}

export function flagParameter(query: Query, name: string): boolean {
  const text = query[name] ?? "false";
  if (text === "true" || text === "false") return text === "true";
  throw badInput(name, `${quote(text)} is neither true nor false.`);
}
