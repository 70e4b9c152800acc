// What the lists of portions and of exclusions share.

import type { Note } from "../note.ts";
import { Refusal } from "../refusal.ts";
import type { ExclusionInput } from "./exclusion.ts";
import type { PortionInput } from "./portion.ts";
import type { SubjectAddress } from "./subject.ts";

/** Undefined keeps a setting. `input.labels` are merged by name into the portion's. */
export interface PortionRow {
  key: string;
  input: PortionInput;
}

/** It makes one exclusion for each target. `id` is the sender's own ticket or change number. */
export interface ExclusionRow<Terms = ExclusionInput> {
  id: string | null;
  terms: Terms;
  targets: SubjectAddress[];
}

export interface RefusedRow {
  index: number;
  message: string;
}

/** It counts portions or exclusions, each once however many rows name it. */
export interface ListOutcome {
  created: string[];
  changed: number;
  unchanged: number;
  rejected: RefusedRow[];
  /** What the list says and was not followed in, as something newer stands. */
  notes: Note[];
}

export interface ListOptions {
  dryRun: boolean;
  partial: boolean;
}

/** Something read from the row at this place in the list. */
export type Indexed<Row> = Row & { index: number };

/** What `read` gives, or nothing if it refuses the row, which is then added to `rejected`. */
export function tryRow<Result>(index: number, rejected: RefusedRow[], read: () => Result): Result[] {
  try {
    return [read()];
  } catch (error) {
    if (!(error instanceof Refusal) || !["BAD_USER_INPUT", "NOT_FOUND"].includes(error.code)) throw error;
    rejected.push({ index, message: error.message });
    return [];
  }
}

/** One thing that a row says: `about` tells things apart, and `complaint` words a contradiction. */
export interface Claim {
  about: string;
  value: unknown;
  complaint(): string;
}

/** The rows that no other contradicts. Both sides are added to `rejected`, as neither is more likely to be right. */
export function withoutContradictions<Row extends { index: number }>(
  rows: readonly Row[],
  rejected: RefusedRow[],
  claimsOf: (row: Row) => Claim[],
  isSame: (a: unknown, b: unknown) => boolean,
): Row[] {
  const first = new Map<string, unknown>();
  const disputed = new Set<string>();
  for (const row of rows) {
    for (const { about, value } of claimsOf(row)) {
      if (!first.has(about)) first.set(about, value);
      else if (!isSame(first.get(about), value)) disputed.add(about);
    }
  }
  return rows.filter((row) => {
    const claim = disputed.size > 0 && claimsOf(row).find(({ about }) => disputed.has(about));
    if (claim) rejected.push({ index: row.index, message: claim.complaint() });
    return !claim;
  });
}

/** The outcome to answer with, and whether to store it. A bad row stops all, unless the list may be taken in part. */
export function settleList(planned: ListOutcome, { dryRun, partial }: ListOptions) {
  const rejected = planned.rejected.toSorted((a, b) => a.index - b.index);
  const stopped = rejected.length > 0 && !partial;
  const outcome = stopped ? { created: [], changed: 0, unchanged: 0, rejected, notes: [] } : { ...planned, rejected };
  return { outcome, stores: !stopped && !dryRun };
}
