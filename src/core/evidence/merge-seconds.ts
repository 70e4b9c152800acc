import { SECOND_MS } from "../units.ts";
import { endOfRun, type SecondsRun } from "./seconds.ts";

/** Sorts runs and joins equal neighbours. Of two claims about one second, the larger count wins, then the lower rate. */
export function mergeSeconds(runs: readonly SecondsRun[]): SecondsRun[] {
  const merged: SecondsRun[] = [];
  const add = (run: SecondsRun) => {
    const last = merged.at(-1);
    if (last && endOfRun(last) === run.time && last.bitErrors === run.bitErrors && last.bitRate === run.bitRate) {
      last.seconds += run.seconds;
    } else merged.push({ ...run });
  };
  const sorted = runs.toSorted((a, b) => a.time - b.time);
  for (let first = 0, next = 1; first < sorted.length; first = next++) {
    const run = sorted[first] as SecondsRun;
    let end = endOfRun(run);
    while ((sorted[next]?.time ?? Infinity) < end) end = Math.max(end, endOfRun(sorted[next++] as SecondsRun));
    if (next === first + 1) add(run);
    else for (const second of overlay(sorted.slice(first, next), run.time, end)) add(second);
  }
  return merged;
}

/** The runs cover `start` to `end` without a gap. */
function* overlay(runs: readonly SecondsRun[], start: number, end: number): Generator<SecondsRun> {
  const winners = new Array<SecondsRun | undefined>((end - start) / SECOND_MS).fill(undefined);
  for (const run of runs) {
    const offset = (run.time - start) / SECOND_MS;
    for (let i = offset; i < offset + run.seconds; i++) {
      const rival = winners[i];
      if (!rival || (run.bitErrors - rival.bitErrors || rival.bitRate - run.bitRate) > 0) winners[i] = run;
    }
  }
  for (let first = 0, next = 1; first < winners.length; next++) {
    if (winners[next] === winners[first]) continue;
    yield { ...(winners[first] as SecondsRun), time: start + first * SECOND_MS, seconds: next - first };
    first = next;
  }
}
