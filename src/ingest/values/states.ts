import type { State } from "../../core/evidence/timeline.ts";
import type { Suggestion } from "../../core/note.ts";
import { badInput, quote } from "../../core/refusal.ts";
import { numbersIn } from "./numbers.ts";
import { foldValue, isGiven, lookUpState } from "./words.ts";

/** One part of the option `states`. `given` is a word, `empty` or `*`, unless there is a range. */
export interface StateRule {
  given: string;
  range?: [number, number];
  state: State;
}

const NUMBER = String.raw`-?\d+(?:\.\d+)?`;
const RANGE = new RegExp(String.raw`^(?:(${NUMBER})|(?=.*\d)(${NUMBER})?\.\.(${NUMBER})?)$`);
/** A measurement's unit, as in "12 msec" and "100 %". */
const UNIT = /(?<=\d) ?(?:%|m?s|msec)$/;
const MOST_LISTED = 12;
const WORD_FOR: Record<State, string> = { AVAILABLE: "up", UNAVAILABLE: "down", UNKNOWN: "unknown" };

/** The rules in text such as `2:unknown,200..399:up,empty:down,*:down`. */
export function readStateRules(text: string): StateRule[] {
  return text.split(/(?<=:[^:,]*),/).map((pair) => {
    const [, given = "", word] = /^(.+):([^:]*)$/s.exec(pair) ?? [];
    const state = word === undefined ? undefined : lookUpState(word);
    if (!state) throw badInput("states", `${quote(pair)} must be a value, a colon, and up, down or unknown.`);
    const [isRange, only, low = only ?? "-Infinity", high = only ?? "Infinity"] = RANGE.exec(given.trim()) ?? [];
    if (Number(low) > Number(high)) throw badInput("states", `the range ${quote(given)} runs backward.`);
    return { given: given.trim(), range: isRange ? [Number(low), Number(high)] : undefined, state };
  });
}

/** The state by the first rule that matches, else by the usual words. Undefined is an empty cell. */
export function stateOf(value: unknown, rules: readonly StateRule[]): State | undefined {
  return (rules.length > 0 ? ruledState(value, rules) : undefined) ?? (value == null ? undefined : lookUpState(value));
}

function ruledState(value: unknown, rules: readonly StateRule[]): State | undefined {
  const numbers = typeof value === "number" ? [value] : numbersIn(String(value).replace(UNIT, ""));
  const word = isGiven(value) ? foldValue(value) : "empty";
  const stateFor = (number = Number.NaN) =>
    rules.find(({ given, range }) =>
      range ? range[0] <= number && number <= range[1] : given === "*" || foldValue(given) === word,
    )?.state;
  const state = stateFor(numbers[0]);
  // "1,500" has two meanings, which must agree.
  if (numbers.length > 1 && stateFor(numbers[1]) !== state) {
    throw badInput("state", `${quote(value)} could be ${numbers.join(" or ")}, which states tells apart.`);
  }
  return state;
}

/** The option that says what a column's values mean. Beside other codes, 1 and 0 need not be up and down. */
export function suggestStates(values: readonly string[], rules: readonly StateRule[], doubtAll = false): Suggestion {
  const isNumber = (value: string) => numbersIn(value.replace(UNIT, "")).length > 0;
  const open = values.filter((value) => !ruledState(value || undefined, rules));
  const unknown = doubtAll ? open : open.filter((value) => !lookUpState(value));
  const numbers = unknown.some(isNumber) ? open.filter(isNumber) : [];
  const words = unknown.filter((value) => !isNumber(value)).map((value) => (isGiven(value) && value) || "empty");
  const areCodes = numbers.length <= MOST_LISTED && numbers.every((value) => /^-?\d+$/.test(value));
  const areHttp = numbers.includes("200") && numbers.every((value) => /^(0+|[1-5]\d\d)$/.test(value));
  const parts = [
    ...rules.map(({ given, state }) => `${given}:${WORD_FOR[state]}`),
    ...[...new Set(words)].slice(0, MOST_LISTED).map((word) => `${word}:?`),
    ...(areHttp
      ? ["200..399:up", "0..599:down"]
      : (areCodes ? numbers.toSorted((a, b) => Number(a) - Number(b)) : ["0", "0.."]).map((each) => `${each}:?`)),
  ];
  const value = parts.join();
  return { option: "states", value, ...(value.includes(":?") && { choices: Object.values(WORD_FOR) }) };
}
