import type { Retraction } from "../../core/evidence/retraction.ts";
import type { Sample } from "../../core/evidence/sample.ts";
import type { SecondsRun } from "../../core/evidence/seconds.ts";
import { clipRun } from "../../core/evidence/seconds.ts";
import { DECIDING_MS, decidingFrom } from "../../core/evidence/ten-second-rule.ts";
import { needsEarliestTime } from "../../core/reports/portion-history.ts";
import { longestMinimumMs } from "../../core/reports/short-outages.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { LAST_TIME } from "../../core/time/instants.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { HOUR_MS, SECOND_MS } from "../../core/units.ts";
import { outageRow, SecondsRows, sampleRow } from "../../ingest/evidence-rows.ts";
import { SAMPLES } from "../../store/evidence/blocks/sample-format.ts";
import { SECONDS } from "../../store/evidence/blocks/seconds-format.ts";
import {
  lastOutageReportBefore,
  listOutageReports,
  type StoredOutageReport,
} from "../../store/evidence/outages/outage-reports.ts";
import { scanRetracted, scanRetractedOutages } from "../../store/evidence/retractions/retracted.ts";
import { lastSampleBefore, listSamples, scanSamples } from "../../store/evidence/samples.ts";
import { scanDays } from "../../store/evidence/scan.ts";
import { loadStretchesBefore } from "../../store/evidence/seconds.ts";
import type { Store } from "../../store/store.ts";

// An export of a window has all that a report on it rests on, so it reaches beyond the window's edges. Where silence
// counts as available from the earliest evidence, one earlier item shows that monitoring had begun.

type Exporter = (store: Store, portion: Portion, window: Interval) => AsyncGenerator<string>;

/** So many fit in one answer from D1, whatever their comments. */
const OUTAGES_PER_READ = 4000;
const toLines = (rows: readonly object[]) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");

async function* samples(store: Store, { key }: Portion, window: Interval) {
  const linesOf = (some: readonly Sample[]) => toLines(some.map((sample) => sampleRow(key, sample)));
  let last = await lastSampleBefore(store, key, window.start);
  if (last) yield linesOf([last]);
  for await (const day of scanSamples(store, key, window)) {
    yield linesOf(day);
    last = day.at(-1) ?? last;
  }
  if (last?.holdMs === Infinity) yield linesOf(await listSamples(store, key, { start: window.end, end: LAST_TIME }, 1));
}

async function* outages(store: Store, portion: Portion, { start: from, end: to }: Interval) {
  const rowOf = ({ inferredEnd, ...outage }: StoredOutageReport) => {
    // The report from which an end is inferred may not be in the export.
    const inferable = inferredEnd !== null && inferredEnd > from && inferredEnd < to;
    return outageRow(portion.key, { ...outage, end: inferable ? null : (outage.end ?? inferredEnd) });
  };
  const pageAfter = (after: StoredOutageReport | null) =>
    listOutageReports(store, portion.key, { from, to }, { after, limit: OUTAGES_PER_READ });
  let page = await pageAfter(null);
  if (needsEarliestTime(portion) && (page[0]?.start ?? Infinity) > from) {
    const earlier = await lastOutageReportBefore(store, portion.key, from);
    if (earlier) yield toLines([rowOf(earlier)]);
  }
  while (page.length > 0) {
    yield toLines(page.map(rowOf));
    const after = page[OUTAGES_PER_READ - 1];
    page = after ? await pageAfter(after) : [];
  }
}

async function* seconds(store: Store, portion: Portion, { start, end }: Interval) {
  const before = await loadStretchesBefore(store, portion.key, start);
  const lastSecond = needsEarliestTime(portion) ? (before.at(-1)?.end ?? Infinity) - SECOND_MS : Infinity;
  const window = { start: Math.min(start - HOUR_MS, decidingFrom(before, start), lastSecond), end: end + DECIDING_MS };
  for await (const day of scanDays(store, SECONDS, portion.key, window)) {
    yield secondsLines(
      portion.key,
      day.map((run) => clipRun(run, window)),
    );
  }
}

function secondsLines(key: string, runs: readonly SecondsRun[]): string {
  const rows: object[] = [];
  const joiner = new SecondsRows((row) => rows.push(row));
  for (const run of runs) joiner.add(key, run);
  joiner.flush();
  return toLines(rows);
}

/** One kind of the evidence that a retraction holds. */
export async function* exportRetracted(store: Store, retraction: Retraction, kind: string): AsyncGenerator<string> {
  if (kind === "samples") {
    for await (const [key, some] of scanRetracted(store, retraction, SAMPLES))
      yield toLines(some.map((sample) => sampleRow(key, sample)));
  } else if (kind === "seconds") {
    for await (const [key, runs] of scanRetracted(store, retraction, SECONDS)) yield secondsLines(key, runs);
  } else {
    for await (const rows of scanRetractedOutages(store, retraction))
      yield toLines(rows.map((row) => outageRow(row.portion, row)));
  }
}

/** The window with enough time around it to show whether an outage at its edge is too short to count. */
export function withRoomForShortOutages({ terms }: Portion, window: Interval): Interval {
  const margin = longestMinimumMs(terms, window);
  return { start: Math.max(0, window.start - margin), end: Math.min(window.end + margin, LAST_TIME) };
}

/** NDJSON that the webhook of the same name takes back. */
export const EVIDENCE_EXPORTS = new Map<string, Exporter>(Object.entries({ samples, outages, seconds }));
