// Evidence in the form that the webhooks take, for exports, imports and previews.

import type { Maybe } from "../core/checks.ts";
import type { OutageReport } from "../core/evidence/outage-report.ts";
import type { Sample } from "../core/evidence/sample.ts";
import { parseSampleTest } from "../core/evidence/sample-test.ts";
import { endOfRun, type SecondsRun } from "../core/evidence/seconds.ts";
import type { ExclusionRow, PortionRow } from "../core/terms/inventory.ts";
import { formatTime } from "../core/time/instants.ts";
import { SECOND_MS } from "../core/units.ts";

const SECONDS_PER_ROW = 3600;

export function sampleRow(portion: string, { time, state, holdMs, test }: Sample): object {
  const hold = holdMs === 0 ? null : holdMs === Infinity ? { untilNext: true } : { holdSeconds: holdMs / SECOND_MS };
  const row = { portion, time: formatTime(time), state, ...hold };
  if (test === null) return row;
  const { profile, failedCriteria: _, ...results } = parseSampleTest(test);
  return { ...row, profile, test: results };
}

export function outageRow(portion: string, { id, start, end, lostFraction, cause, comment }: OutageReport): object {
  const times = { start: formatTime(start), end: end === null ? null : formatTime(end) };
  return { portion, id, ...times, lostFraction, cause, ...(comment !== null && { comment }) };
}

export function secondsRunRow(portion: string, { time, seconds, bitErrors, bitRate }: SecondsRun): object {
  return { portion, start: formatTime(time), seconds, bitErrorsEach: bitErrors, bitRate };
}

/** Joins runs that follow each other into rows of up to an hour. */
export class SecondsRows {
  readonly #emit: (row: object) => void;
  #row: { portion: string; start: string; bitErrors: number[]; bitRate: number } | null = null;
  #end = 0;

  constructor(emit: (row: object) => void) {
    this.#emit = emit;
  }

  add(portion: string, run: SecondsRun): void {
    const { bitRate } = run;
    if (this.#row?.portion !== portion || this.#row.bitRate !== bitRate || this.#end !== run.time) this.flush();
    this.#end = endOfRun(run);
    for (let time = run.time; time < this.#end; time += SECOND_MS) {
      this.#row ??= { portion, start: formatTime(time), bitErrors: [], bitRate };
      if (this.#row.bitErrors.push(run.bitErrors) === SECONDS_PER_ROW) this.flush();
    }
  }

  flush(): void {
    if (this.#row) this.#emit(this.#row);
    this.#row = null;
  }
}

export function listedRow(row: PortionRow | ExclusionRow): object {
  const written = (time: Maybe<number>) => (time == null ? time : formatTime(time));
  if ("key" in row) {
    const { effectiveFrom, monitoredFrom, ...rest } = row.input;
    return { portion: row.key, ...rest, effectiveFrom: written(effectiveFrom), monitoredFrom: written(monitoredFrom) };
  }
  const { from, to, ...rest } = row.terms;
  const targets = Object.fromEntries(row.targets.map(({ kind, key }) => [kind, key]));
  return { ...targets, id: row.id, start: written(from), end: written(to), ...rest };
}
