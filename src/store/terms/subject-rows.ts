// A row has a column for each term as it holds from the start, and the dated changes in one more.

import type { TermField } from "../../core/terms/dated-terms.ts";
import { type DatedTerms, NO_TERMS, type Terms, type TermsChange } from "../../core/terms/dated-terms.ts";
import type { Subject } from "../../core/terms/subject.ts";

export type Stored<Thing> = Thing & { revision: string | null };

type TermColumns = { [Field in TermField]?: Terms[Field] | null } & { termChanges: TermsChange[] | null };

/** The portion or service that a row holds. */
export function fromRow<Thing extends Subject>(row: Stored<Omit<Thing, "terms">> & TermColumns): Stored<Thing> {
  const first: Record<string, unknown> = { ...NO_TERMS };
  const subject: Record<string, unknown> = { terms: { first, changes: row.termChanges ?? [] } };
  for (const [column, value] of Object.entries(row)) {
    if (column in NO_TERMS) first[column] = value ?? first[column];
    else if (column !== "termChanges") subject[column] = value;
  }
  return subject as unknown as Stored<Thing>;
}

/** The columns that hold the terms. */
export function termColumns<T extends Terms>({ first, changes }: DatedTerms<T>) {
  return { ...first, termChanges: changes.length > 0 ? changes : null };
}
