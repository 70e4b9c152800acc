import type { Access } from "../access/access.ts";
import { requireReach } from "../access/reach.ts";
import { normaliseKey } from "../key.ts";
import { checkCount, LIMITS } from "../limits.ts";
import { noteIf } from "../note.ts";
import { badInput, listSome, quote } from "../refusal.ts";
import { formatTime } from "../time/instants.ts";
import { type DatedTerms, isSameSetting, type TermField, type Terms, termsAt, valuesOver } from "./dated-terms.ts";
import {
  type Claim,
  type Indexed,
  type ListOutcome,
  type PortionRow,
  type RefusedRow,
  tryRow,
  withoutContradictions,
} from "./inventory.ts";
import { newPortion, type Portion, readPortionChanges } from "./portion.ts";
import { applyChanges, type Changes, type Label, readLabels } from "./subject.ts";

type CheckedRow = Indexed<Changes<Portion> & { key: string }>;

/** A list's good rows for each portion, the undated first and then by date. */
export interface PortionList {
  byKey: Map<string, CheckedRow[]>;
  rejected: RefusedRow[];
}

/** The list, checked as far as that needs nothing stored. A key beyond `access` refuses all of it. */
export function readPortionList(rows: readonly PortionRow[], access: Access): PortionList {
  checkCount(rows.length, LIMITS.inventoryRows, "rows");
  const rejected: RefusedRow[] = [];
  const checked = rows.flatMap(({ key, input }, index) =>
    tryRow(index, rejected, () => ({
      index,
      key: requireReach(access, normaliseKey("key", key)),
      ...readPortionChanges(input),
    })),
  );
  const agreed = withoutContradictions(checked, rejected, claimsOf, isSameSetting);
  agreed.sort((a, b) => (a.from ?? -Number.MAX_VALUE) - (b.from ?? -Number.MAX_VALUE));
  return { byKey: Map.groupBy(agreed, (row) => row.key), rejected };
}

/** The portions that the list creates or changes, as it leaves them, and its outcome. */
export function planPortionList(list: PortionList, stored: ReadonlyMap<string, Portion>, now: number) {
  const outcome: ListOutcome = { created: [], changed: 0, unchanged: 0, rejected: [...list.rejected], notes: [] };
  const portions: Portion[] = [];
  const behind: string[] = [];
  for (const [key, rows] of list.byKey) {
    const old = stored.get(key);
    let portion: Portion | undefined;
    for (const row of rows) {
      const before = portion ?? old ?? newPortion(key, now);
      portion = tryRow(row.index, outcome.rejected, () => applyRow(before, row, now))[0] ?? portion;
    }
    if (!portion) continue;
    const last = rows.at(-1) as CheckedRow;
    if (last.from === null && rows.some((row) => notInForce(portion.terms, row.terms, now).length > 0))
      behind.push(key);
    // Terms are compared by identity, as a change that clears one is not the same as no change.
    if (old?.terms === portion.terms && isSameSetting(old, portion)) {
      outcome.unchanged++;
      continue;
    }
    portions.push(portion);
    if (old) outcome.changed++;
    else outcome.created.push(key);
  }
  outcome.notes = noteIf(
    behind.length > 0,
    "LATER_TERMS_KEPT",
    `The list has terms of ${listSome(behind)} that a dated change has replaced. That change stands. To go back to ` +
      "the earlier terms, give effectiveFrom.",
  );
  return { portions, outcome };
}

function applyRow(portion: Portion, { settings, terms, from }: CheckedRow, now: number): Portion {
  const news = notInForce(portion.terms, terms, from ?? now).filter(
    ([field, value]) => from !== null || mayHoldForAllTime(portion.terms, field, value, now),
  );
  const labels = settings.labels && mergeLabels(portion.labels, settings.labels);
  return applyChanges(portion, { settings: { ...settings, labels }, terms: Object.fromEntries(news), from }, now);
}

/** Those of the given terms that differ from the ones in force at `time`. */
function notInForce(terms: DatedTerms, given: Partial<Terms>, time: number) {
  const inForce = termsAt(terms, time);
  const entries = Object.entries(given) as [TermField, unknown][];
  return entries.filter(([field, value]) => value !== undefined && !isSameSetting(inForce[field], value));
}

/**
 * Whether an undated value may be set: only if that would wipe out no dated change. Otherwise a value that held earlier
 * comes from an old list, and is passed over. Any other is refused, as it is not known from when it should hold.
 */
function mayHoldForAllTime(terms: DatedTerms, field: TermField, value: unknown, now: number): boolean {
  const change = terms.changes.find((each) => each[field] !== undefined);
  if (!change) return true;
  const past = valuesOver(terms, field, { start: -Infinity, end: now });
  if (past.some((part) => isSameSetting(part.value, value))) return false;
  throw badInput(
    field,
    `it has a dated change, at ${formatTime(change.from)}, which a value for all time would wipe out. ` +
      "Give effectiveFrom, or use portionSet to replace every period.",
  );
}

function mergeLabels(old: readonly Label[], given: readonly Label[]): Label[] {
  return readLabels([...new Map([...old, ...given].map((label) => [label.name, label])).values()]);
}

function claimsOf({ key, settings: { labels = [], ...settings }, terms, from }: CheckedRow): Claim[] {
  const when = from === null ? "" : ` from ${formatTime(from)}`;
  const said: (readonly [string, unknown])[] = [
    ...Object.entries(settings).map(([field, value]) => [field.replace(/Ms$/, "Seconds"), value] as const),
    ...labels.map(({ name, value }) => [`label ${JSON.stringify(name)}`, value] as const),
    ...Object.entries(terms).map(([field, value]) => [field + when, value] as const),
  ];
  return said
    .filter(([, value]) => value !== undefined)
    .map(([what, value]) => ({
      about: `${key}\n${what}`,
      value,
      complaint: () => `another row gives ${quote(key)} a different ${what}.`,
    }));
}
