import { z } from "zod";
import type { State } from "../core/monitoring/timeline.ts";
import { badInput, quote } from "../core/refusal.ts";

export const textOrNumber = z.union([z.string(), z.number()], "expected text or a number");
export const word = z.union([z.string(), z.number(), z.boolean()], "expected a word, a number, true or false");

export function wordTable<Meaning>(entries: [Meaning, string][]): Map<string, Meaning> {
  return new Map(entries.flatMap(([meaning, words]) => words.split(" ").map((each) => [each, meaning] as const)));
}

/** Case, spaces, hyphens and underscores do not tell words apart. */
export function lookUpWord<Meaning>(table: Map<string, Meaning>, value: unknown): Meaning | undefined {
  const text = String(value);
  return table.get(text) ?? table.get(text.toLowerCase().replace(/\s|(?<=\p{L})[_-]/gu, ""));
}

const STATE_WORDS = wordTable<State>([
  ["AVAILABLE", "AVAILABLE available up true 1"],
  ["UNAVAILABLE", "UNAVAILABLE unavailable down false 0"],
  ["UNKNOWN", "UNKNOWN unknown"],
]);

const FLAG_WORDS = wordTable([
  [true, "true yes 1"],
  [false, "false no 0"],
]);

export function readState(value: unknown): State {
  const state = lookUpWord(STATE_WORDS, value);
  if (state) return state;
  throw badInput("state", `${quote(value)} is no state. Use AVAILABLE, UNAVAILABLE or UNKNOWN, up or down, or 1 or 0.`);
}

export function readFlag(field: string, value: unknown): boolean {
  const flag = lookUpWord(FLAG_WORDS, value);
  if (flag === undefined) throw badInput(field, `${quote(value)} is neither true nor false.`);
  return flag;
}

export function readNumber(field: string, value: unknown): number {
  if (typeof value === "number") return value;
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(String(value))) return Number(value);
  throw badInput(field, `${quote(value)} is not a number.`);
}

export function readText(value: unknown): string | undefined {
  return value == null ? undefined : String(value);
}
