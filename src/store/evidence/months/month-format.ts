import type { SampleRun } from "../../../core/evidence/sample-runs.ts";
import { STATES } from "../../../core/evidence/timeline.ts";
import { DAY_MS } from "../../../core/units.ts";
import { checkVersion } from "../blocks/block.ts";
import { ByteReader, ByteWriter, damaged } from "../blocks/bytes.ts";
import { codeToHold, codeToState, holdToCode } from "../blocks/sample-format.ts";

/** What one portion's samples say in one month, or in the part of it that was read. */
export interface PackedMonth {
  month: number;
  runs: string;
}

const VERSION = 1;
const STANDS_ALONE = 4;
const FLAG_RANGE = 8;

/** A month's condensed runs as base64, in about five bytes each. docs/architecture.md gives the layout. */
export function packMonth(month: number, runs: readonly SampleRun[]): string {
  const writer = new ByteWriter();
  writer.number(VERSION);
  let previous = month * DAY_MS;
  for (const [index, { first, last, state, holdMs }] of runs.entries()) {
    const reachesNext = first === last && first + holdMs === runs[index + 1]?.first;
    writer.number((first - previous) * FLAG_RANGE + STATES.indexOf(state) + (reachesNext ? 0 : STANDS_ALONE));
    if (!reachesNext) {
      writer.number(last - first);
      writer.number(holdToCode(holdMs));
    }
    previous = first;
  }
  return writer.finish().toBase64();
}

export function unpackMonths(months: readonly PackedMonth[]): SampleRun[] {
  const runs: SampleRun[] = [];
  for (const { month, runs: packed } of months) unpackMonth(month, packed, runs);
  return runs;
}

function unpackMonth(month: number, packed: string, runs: SampleRun[]): void {
  const reader = new ByteReader(Uint8Array.fromBase64(packed));
  checkVersion(reader.number());
  let first = month * DAY_MS;
  let reaching: SampleRun | undefined;
  while (!reader.atEnd) {
    const head = reader.number();
    const gap = Math.floor(head / FLAG_RANGE);
    const flags = head - gap * FLAG_RANGE;
    first += gap;
    if (reaching) reaching.holdMs = gap;
    const run = { first, last: first, state: codeToState(flags & 3), holdMs: 0, widestGapMs: 0 };
    if (flags & STANDS_ALONE) {
      run.last += reader.number();
      run.holdMs = codeToHold(reader.number());
    }
    reaching = flags & STANDS_ALONE ? undefined : run;
    runs.push(run);
  }
  if (reaching) throw damaged("its month's digest ends early");
}

/** The time of the month's first sample. */
export function firstTimeIn(month: number, packed: string): number {
  const reader = new ByteReader(Uint8Array.fromBase64(packed.slice(0, 12)));
  checkVersion(reader.number());
  return month * DAY_MS + Math.floor(reader.number() / FLAG_RANGE);
}

/** Whether the last sample of these months says down, and holds until the next. */
export function endsDownUntilNext(months: readonly PackedMonth[]): boolean {
  // Its hold is the last number, which spares unpacking most months.
  const last = months
    .slice(-1)
    .filter(({ runs }) => Uint8Array.fromBase64(runs.slice(-4)).at(-1) === holdToCode(Infinity));
  const run = unpackMonths(last).at(-1);
  return run?.state === "UNAVAILABLE" && run.holdMs === Infinity;
}
