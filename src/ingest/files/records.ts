import { badInput, quote } from "../../core/refusal.ts";
import { type Reading, UnreadableBody } from "../reading.ts";
import { validate } from "../validate.ts";
import { csvRows } from "./csv-rows.ts";
import { matchFields, type RowFormat } from "./fields.ts";
import { jsonRecords, parseJson } from "./json-records.ts";
import { type Body, peek, toText } from "./text.ts";

export type Values<Field extends string> = Partial<Record<Field, unknown>>;

export interface Records<Field extends string> {
  /** The body is one JSON object. */
  lone: boolean;
  /** `values` throws if the row cannot be read. */
  rows(): Iterable<{ row: number; values(): Values<Field> }>;
}

/** Tells the form of a body from its content, since clients often send a wrong Content-Type. */
export function openRecords<Field extends string>(body: Body, format: RowFormat<Field>, _: Reading): Records<Field> {
  const text = toText(body, "utf-8");
  const start = peek(text);
  if (start === "") throw new UnreadableBody(1, "The body is empty.");
  if (/^[[{]/.test(start)) {
    const { layout, records } = jsonRecords(text);
    return {
      lone: layout === "JSON object",
      *rows() {
        for (const { row, json } of records()) yield { row, values: () => jsonValues(format, parseJson(json)) };
      },
    };
  }
  return {
    lone: false,
    *rows() {
      const table = csvRows(text, ",");
      const header = table.next().value?.cells ?? [];
      const found = matchFields(format, header).found.filter(([field]) => !format.jsonOnly?.includes(field));
      const missing = format.required.find((field) => !found.some(([each]) => each === field));
      if (missing) throw new UnreadableBody(1, `The header ${quote(header.join())} has no column for the ${missing}.`);
      for (const { row, cells } of table) {
        const values = () =>
          Object.fromEntries(found.map(([field, i]) => [field, cells[i] || undefined])) as Values<Field>;
        if (cells.some((cell) => cell !== "")) yield { row, values };
      }
    },
  };
}

function jsonValues<Field extends string>(format: RowFormat<Field>, record: unknown): Values<Field> {
  if (typeof record !== "object" || record === null) throw badInput([], `${quote(record)} is not a JSON object.`);
  const given = Object.values(record);
  const values = matchFields(format, Object.keys(record)).found.map(([field, index]) => [field, given[index]]);
  return validate(format.schema, Object.fromEntries(values)) as Values<Field>;
}
