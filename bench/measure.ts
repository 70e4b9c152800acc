export type Contender = (round: number) => Promise<unknown>;

export async function timed(action: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await action();
  return performance.now() - began;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

/**
 * The median milliseconds of each contender. They take turns, so that a busy machine slows all alike, and as many
 * rounds as are measured, up to 100, go first to warm them. `check` sees the answers of each round, off the clock.
 */
export async function race<const All extends Contender[]>(
  rounds: number,
  contenders: All,
  check: (answers: { [Index in keyof All]: Awaited<ReturnType<All[Index]>> }, round: number) => void,
) {
  const warmUp = Math.min(rounds, 100);
  const times = contenders.map((): number[] => []);
  for (let round = 0; round < warmUp + rounds; round++) {
    const answers: unknown[] = [];
    for (const [index, contender] of contenders.entries()) {
      times[index]?.push(await timed(async () => answers.push(await contender(round))));
    }
    check(answers as Parameters<typeof check>[0], round);
  }
  return times.map((each) => median(each.slice(warmUp))) as { [Index in keyof All]: number };
}

export const ms = (value: number) => `${Number(value.toPrecision(3)).toLocaleString("en")} ms`;
export const times = (ratio: number) => `${Number(ratio.toPrecision(2))}×`;

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(...cells: string[]): void {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

export const outcome = (isMet: boolean) => (isMet ? "met" : "**missed**");

/** How many times as fast as a rival, against the least that is wanted. */
export function against(rival: string, theirs: number, ours: number, wanted: number): string {
  return `${wanted === 1 ? "as fast as" : `${wanted}×`} ${rival}: ${times(theirs / ours)}, ${outcome(theirs / ours >= wanted)}`;
}

export const perSecond = (count: number, took: number) =>
  `${Number(((1000 * count) / took).toPrecision(3)).toLocaleString("en")} a second`;
