import { clipRun } from "../../core/evidence/seconds.ts";
import { DECIDING_MS } from "../../core/evidence/ten-second-rule.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { HOUR_MS } from "../../core/units.ts";
import { outageRow, SecondsRows, sampleRow } from "../../ingest/evidence-rows.ts";
import { SAMPLES } from "../../store/evidence/blocks/sample-format.ts";
import { scanDays } from "../../store/evidence/blocks/scan.ts";
import { SECONDS } from "../../store/evidence/blocks/seconds-format.ts";
import { listOutageReports, type StoredOutageReport } from "../../store/evidence/outage-reports.ts";
import { lastSampleBefore } from "../../store/evidence/samples.ts";
import type { Store } from "../../store/store.ts";

type Exporter = (store: Store, portion: string, window: Interval) => AsyncGenerator<string>;

const OUTAGES_PER_READ = 5000;
const toLines = (rows: readonly object[]) => rows.map((row) => `${JSON.stringify(row)}\n`).join("");

async function* samples(store: Store, portion: string, window: Interval) {
  const holding = await lastSampleBefore(store, portion, window.start);
  if (holding) yield toLines([sampleRow(portion, holding)]);
  for await (const day of scanDays(store, SAMPLES, portion, window)) {
    yield toLines(day.map((sample) => sampleRow(portion, sample)));
  }
}

async function* outages(store: Store, portion: string, { start: from, end: to }: Interval) {
  let after: StoredOutageReport | null = null;
  do {
    const page = await listOutageReports(store, portion, { from, to }, { after, limit: OUTAGES_PER_READ });
    yield toLines(page.map((outage) => outageRow(portion, outage)));
    after = page[OUTAGES_PER_READ - 1] ?? null;
  } while (after);
}

/** The state at a window's edges is decided by seconds outside it. */
async function* seconds(store: Store, portion: string, { start, end }: Interval) {
  const window = { start: start - HOUR_MS, end: end + DECIDING_MS };
  for await (const day of scanDays(store, SECONDS, portion, window)) {
    const rows: object[] = [];
    const joiner = new SecondsRows((row) => rows.push(row));
    for (const run of day) joiner.add(portion, clipRun(run, window));
    joiner.flush();
    yield toLines(rows);
  }
}

/** NDJSON that the webhook of the same name takes back. */
export const EVIDENCE_EXPORTS = new Map<string, Exporter>(Object.entries({ samples, outages, seconds }));
