import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { duration, firstEndingAfter, type Interval, type IntervalSet } from "../time/intervals.ts";

// Everything here is in whole seconds. `allowed` holds the seconds at which a test may start.

/** Up to `count` starts, each as early as it can be. No other choice fits more. */
export function earliestStarts(allowed: IntervalSet, count: number, gap: number): number[] {
  const starts: number[] = [];
  for (let time = nextAllowed(allowed, -Infinity); time < Infinity && starts.length < count; ) {
    starts.push(time);
    time = nextAllowed(allowed, time + gap);
  }
  return starts;
}

/**
 * `count` starts at least `gap` apart, which must fit. With room enough, they are drawn on a circle made of the
 * allowed time and turned at random, so that every allowed second is equally likely.
 */
export function spreadStarts(allowed: IntervalSet, count: number, gap: number, seed: number) {
  const generator = mersenne(seed);
  const draw = (below: number) => Math.floor(uniformFloat64(generator) * below);
  const total = duration(allowed);
  const safeGap = mostAllowedWithin(allowed, gap);
  const slack = total - count * safeGap;
  const turn = draw(total);
  const offsets =
    slack >= 0
      ? Array.from({ length: count }, () => draw(slack + 1))
          .sort((a, b) => a - b)
          .map((offset, i) => (offset + i * safeGap + turn) % total)
      : Array.from({ length: count }, (_, i) => Math.floor((i * total + turn) / count));
  const wanted = toTimes(
    allowed,
    offsets.sort((a, b) => a - b),
  );
  return { starts: slack >= 0 ? wanted : squeeze(allowed, wanted, gap), uniform: slack >= 0 };
}

function nextAllowed(allowed: IntervalSet, time: number): number {
  return Math.max(time, allowed[firstEndingAfter(allowed, time)]?.start ?? Infinity);
}

/** Two starts with this much allowed time between them are always `gap` apart. */
function mostAllowedWithin(allowed: IntervalSet, gap: number): number {
  const before = [0];
  for (const { start, end } of allowed) before.push((before.at(-1) as number) + end - start);
  return allowed.reduce((most, { start }, i) => {
    const last = firstEndingAfter(allowed, start + gap);
    const partly = Math.max(0, start + gap - (allowed[last]?.start ?? Infinity));
    return Math.max(most, (before[last] as number) - (before[i] as number) + partly);
  }, 0);
}

/** Turns rising offsets into the allowed time into times. */
function toTimes(allowed: IntervalSet, offsets: readonly number[]): number[] {
  let index = 0;
  let passed = 0;
  return offsets.map((offset) => {
    for (; ; index++) {
      const { start, end } = allowed[index] as Interval;
      if (offset < passed + end - start) return start + offset - passed;
      passed += end - start;
    }
  });
}

/** Moves each start only as far as the gap before it and the room for those after it demand. */
function squeeze(allowed: IntervalSet, wanted: readonly number[], gap: number): number[] {
  const mirrored = allowed.map(({ start, end }) => ({ start: 1 - end, end: 1 - start })).reverse();
  const latest = earliestStarts(mirrored, wanted.length, gap).reverse();
  let previous = -Infinity;
  return wanted.map((time, i) => {
    previous = Math.min(nextAllowed(allowed, Math.max(time, previous + gap)), -(latest[i] as number));
    return previous;
  });
}
