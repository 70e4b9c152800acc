import { DAY_MS, HOUR_MS } from "../../core/units.ts";
import type { ForEach } from "../for-each.ts";

/** A time in a file, with the one or two instants that it can be. */
export interface Occurrence {
  portion: string;
  row: number;
  side: "start" | "end";
  instants: readonly number[];
}

interface Sequence {
  previous: number;
  rises: boolean;
  falls: boolean;
  /** The rows in each repeated hour. The last is still being added to while `inRepeat`. */
  repeats: Occurrence[][];
  inRepeat: boolean;
  /** The time between a repeated hour's first row and the row before it. */
  steps: Set<number>;
}

export const placeOf = (row: number, side: Occurrence["side"]) => `${row} ${side}`;
const earlierOf = (occurrence: Occurrence) => occurrence.instants[0] as number;

/**
 * The instants, by `placeOf`, of the repeated local times that the order settles. It does so only where all of a
 * portion's rows run one way in time, and the clock is seen to step back exactly once among the repeated ones.
 */
export function settleRepeatedTimes(eachOccurrence: ForEach<Occurrence>): Map<string, number> {
  const settled = new Map<string, number>();
  const settle = (each: Occurrence, pass: number) =>
    settled.set(placeOf(each.row, each.side), each.instants[pass] as number);

  for (const { rises, falls, repeats, steps } of toSequences(eachOccurrence)) {
    for (const rows of repeats) {
      const inOrder = rises && falls ? [] : (rises || falls ? falls : mostlyFalls(rows)) ? rows.toReversed() : rows;
      const passIn = (some: readonly Occurrence[]) => startOfSecondPass(some, rises || falls, steps);
      // Outages may overlap, so an end that comes after the next start shows nothing unless the starts step back too.
      const secondPass = passIn(inOrder.filter((each) => each.side !== "end")) === null ? null : passIn(inOrder);
      if (secondPass !== null) for (const [index, each] of inOrder.entries()) settle(each, Number(index >= secondPass));
      // An outage cannot end before it starts, whatever the order of the rows.
      for (const [index, end] of rows.entries()) {
        const start = rows[index - 1];
        if (start?.row !== end.row || earlierOf(end) >= earlierOf(start)) continue;
        settle(start, 0);
        settle(end, 1);
      }
    }
  }
  return settled;
}

function toSequences(eachOccurrence: ForEach<Occurrence>): Iterable<Sequence> {
  const sequences = new Map<string, Sequence>();
  eachOccurrence((occurrence) => {
    const time = earlierOf(occurrence);
    const sequence = sequences.get(occurrence.portion) ?? {
      previous: time,
      rises: false,
      falls: false,
      repeats: [],
      inRepeat: false,
      steps: new Set<number>(),
    };
    sequences.set(occurrence.portion, sequence);
    const repeated = occurrence.instants.length > 1;
    if (repeated && sequence.inRepeat && Math.abs(time - sequence.previous) < DAY_MS) {
      sequence.repeats.at(-1)?.push(occurrence);
      return;
    }
    sequence.rises ||= time > sequence.previous;
    sequence.falls ||= time < sequence.previous;
    if (repeated) for (const instant of occurrence.instants) sequence.steps.add(Math.abs(instant - sequence.previous));
    sequence.previous = time;
    sequence.inRepeat = repeated;
    if (repeated) sequence.repeats.push([occurrence]);
  });
  return sequences.values();
}

function stepsBack(rows: readonly Occurrence[]): number[] {
  return rows.flatMap((each, index) => (earlierOf(each) < earlierOf(rows[index - 1] ?? each) ? [index] : []));
}

function mostlyFalls(rows: readonly Occurrence[]): boolean {
  return stepsBack(rows).length > stepsBack(rows.toReversed()).length;
}

function startOfSecondPass(
  rows: readonly Occurrence[],
  directionKnown: boolean,
  steps: ReadonlySet<number>,
): number | null {
  const [step, another] = stepsBack(rows);
  if (step === undefined) {
    // Hourly rows show the same time twice. At another pace, that is a row that was written twice.
    const [first, second, third] = rows;
    const twice = first && second && !third && first.row !== second.row && earlierOf(first) === earlierOf(second);
    return twice && directionKnown && steps.has(HOUR_MS) ? 1 : null;
  }
  return another === undefined && (directionKnown || stepsBack(rows.toReversed()).length > 1) ? step : null;
}
