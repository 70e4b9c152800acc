import { type Note, note } from "../note.ts";
import { type DatedTerms, TERM_FIELDS, type TermField, valuesOver } from "../terms/dated-terms.ts";
import { formatTime } from "../time/instants.ts";
import type { Interval } from "../time/intervals.ts";

const MAX_LISTED_DATES = 5;

/** For each term, the code of the note that says it changed, and what follows from that. */
const CHANGES: Record<TermField, [code: string, effect: string]> = {
  objective: [
    "OBJECTIVE_CHANGED",
    "The availability objective is the mean weighted by counted time, and the MTBSO objective is the one at the " +
      "start. An error budget adds up each part's allowance. If a part has no objective, the whole has none.",
  ],
  schedule: ["SCHEDULE_CHANGED", "Each instant follows the schedule then in force. A report shows the first."],
  structure: ["STRUCTURE_CHANGED", "Each instant follows the structure then in force."],
  minOutageSeconds: ["MINIMUM_CHANGED", "Each instant of an outage follows the minimum then in force."],
  credits: ["CREDITS_CHANGED", "The credit follows the terms in force at the start of the window."],
};

/** A note if a term cuts a window into more than one part. */
export function changeNotes(field: TermField, parts: readonly Interval[]): Note[] {
  if (parts.length < 2) return [];
  const [code, effect] = CHANGES[field];
  const dates = parts.slice(1, 1 + MAX_LISTED_DATES).map((part) => formatTime(part.start));
  const more = parts.length - 1 - dates.length;
  return [
    note(
      code,
      `The ${field} ${field === "credits" ? "change" : "changes"} at ${dates.join(", ")}${more > 0 ? ` and ${more} more` : ""}. ${effect}`,
    ),
  ];
}

/** A note for each term that changes within the window. The objective is left out, as it may follow from others'. */
export function termChangeNotes(terms: DatedTerms, window: Interval): Note[] {
  if (terms.changes.length === 0) return [];
  const fields = TERM_FIELDS.filter((field) => field !== "objective");
  return fields.flatMap((field) => changeNotes(field, valuesOver(terms, field, window)));
}
