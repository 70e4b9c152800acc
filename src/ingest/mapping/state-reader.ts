import type { State } from "../../core/evidence/timeline.ts";
import { badInput, quote, type Refusal } from "../../core/refusal.ts";
import { unsettled } from "../advice.ts";
import type { Upload } from "../upload.ts";
import { type StateRule, stateOf, suggestStates } from "../values/states.ts";
import { foldValue, isGiven } from "../values/words.ts";
import type { Column } from "./column.ts";
import { speaksOf } from "./column-names.ts";
import { columnFor } from "./match.ts";
import type { Records } from "./records.ts";

/** Reads a body's states. A refusal lists all of its values that have no meaning yet. */
export class StateReader<Field extends string> {
  readonly hasRuleForEmpty: boolean;
  readonly #records: Records<Field>;
  readonly #rules: readonly StateRule[];
  readonly #columns: readonly Column[];
  #values: string[] | undefined;

  constructor(records: Records<Field>) {
    const { match, brief } = records;
    const column = columnFor(match, "state");
    this.#records = records;
    this.#rules = brief.options.states;
    this.#columns = column ? [column] : match.rest;
    this.hasRuleForEmpty = this.#rules.some(({ given }) => foldValue(given) === "empty");
    // Under "is_down", "loss" or "exit status", true and 1 are not up.
    const isNegative = column && speaksOf(column.name, "down") && !speaksOf(column.name, "up");
    if (isNegative && this.#rules.length === 0 && column.holds("flag")) {
      const reason = `In ${quote(column.name)}, true or 1 may mean down.`;
      records.refuse({ reason, suggestions: [suggestStates(this.#allValues(), [], true)] });
    }
  }

  read(value: unknown): State {
    // `*` stands for a column's values, not for a column that is missing.
    if (value == null && this.#columns.length === 0 && !this.hasRuleForEmpty)
      throw badInput("state", "this is missing.");
    const state = stateOf(value, this.#rules);
    if (state) return state;
    throw this.#refusal(value);
  }

  /** Refuses the first value in the body that is no state. */
  checkAll(): void {
    const bad = this.#allValues().find((value) => value !== "" && !stateOf(value, this.#rules));
    if (bad !== undefined) throw this.#refusal(bad);
  }

  #refusal(value: unknown): Refusal {
    const reason = value == null ? "this is missing." : `${quote(value)} is no state such as up or down.`;
    return unsettled("state", reason, [suggestStates(this.#allValues(), this.#rules)]);
  }

  #allValues(): string[] {
    const { wide } = this.#records.brief.options;
    this.#values ??= [...new Set(this.#records.survey(this.#columns).flatMap(({ values }) => values))].filter(
      (value) => !wide || (value !== "" && isGiven(value)),
    );
    return this.#values;
  }
}

/** Warns if all the rows that `partial` leaves out have one state, as that tilts the figures. */
export class LeftOutStates {
  readonly #upload: Upload;
  readonly #words = new Map<string, unknown>();
  #count = 0;

  constructor(upload: Upload) {
    this.#upload = upload;
  }

  watch<Row extends { state?: unknown }>(row: Row, read: (row: Row) => void): void {
    try {
      read(row);
    } catch (error) {
      this.#words.set(foldValue(row.state ?? ""), row.state ?? "");
      this.#count++;
      throw error;
    }
  }

  note(): void {
    const [word, another] = this.#words.values();
    if (word === undefined || another !== undefined || this.#upload.options.wide) return;
    this.#upload.note(
      "LEFT_OUT_ALIKE",
      `All ${this.#count} rows that were left out have the state ${quote(word)}, so the figures may lean the other way.`,
      this.#upload.rejected[0]?.suggestions,
    );
  }
}
