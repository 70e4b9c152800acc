import { Refusal } from "../../core/refusal.ts";
import { distinctSuggestions } from "../advice.ts";
import { isRowFault } from "../upload.ts";

/** The row's fault, with those of its other parts that an option would settle. */
export function withOtherFaults<Row>(error: unknown, row: Row, parts: ((row: Row) => unknown)[]): unknown {
  if (!isRowFault(error)) return error;
  const others = parts.flatMap((part) => {
    try {
      part(row);
    } catch (other) {
      if (!isRowFault(other)) throw other;
      if (other.suggestions.length > 0 && other.field[0] !== error.field[0]) return [other];
    }
    return [];
  });
  const reason = [error.reason, ...others.map(({ message }) => message)].join(" Also, ");
  return new Refusal(
    error.code,
    reason,
    error.field,
    distinctSuggestions([error, ...others].flatMap((each) => each.suggestions)),
  );
}
