import type { State } from "../../core/evidence/timeline.ts";
import { badInput, quote, type Refusal } from "../../core/refusal.ts";
import { unsettled } from "../advice.ts";
import type { Upload } from "../upload.ts";
import { type StateRule, stateOf, suggestStates } from "../values/states.ts";
import { foldValue, isGiven } from "../values/words.ts";
import type { Column } from "./column.ts";
import { columnFor } from "./match.ts";
import type { Records } from "./records.ts";
import { checkFlagsMeanUp } from "./reversed-flags.ts";

/** Reads a body's states. A refusal lists all of its values that have no meaning yet. */
export class StateReader<Field extends string> {
  readonly hasRuleForEmpty: boolean;
  readonly #records: Records<Field>;
  readonly #rules: readonly StateRule[];
  readonly #columns: readonly Column[];
  #values: string[] | undefined;

  constructor(records: Records<Field>, upload: Upload) {
    const { match, brief } = records;
    const column = columnFor(match, "state");
    this.#records = records;
    this.#rules = brief.options.states;
    this.#columns = column ? [column] : match.rest;
    this.hasRuleForEmpty = this.#rules.some(({ given }) => foldValue(given) === "empty");
    checkFlagsMeanUp(records, upload, () => this.#allValues());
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
    // In a column of percentages, 1 is not up.
    const inPercent = this.#records.match.found.some((source) => source.field === "state" && source.inPercent);
    return unsettled("state", reason, [suggestStates(this.#allValues(), this.#rules, inPercent)]);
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
