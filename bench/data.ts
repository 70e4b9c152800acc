import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";

export const [MINUTE, DAY] = [60_000, 86_400_000];
export const YEAR = 365 * DAY;
export const END = Date.parse("2026-01-01T00:00:00Z");
const OUTAGES_PER_YEAR = 500;
const JITTER_MS = 4000;

export interface Series {
  key: string;
  times: Float64Array;
  up: Uint8Array;
}

export const iso = (time: number) => new Date(time).toISOString();

export function seeded(seed: number): () => number {
  const generator = mersenne(seed);
  return () => uniformFloat64(generator);
}

/** Jittered samples up to `end`, with about 500 outages a year of one to ten samples each. */
export function makeSeries(key: string, seed: number, spanMs: number, stepMs: number, end = END): Series {
  const random = seeded(seed);
  const count = spanMs / stepMs;
  const series = { key, times: new Float64Array(count), up: new Uint8Array(count) };
  for (let i = 0, downFor = 0; i < count; i++) {
    if (downFor === 0 && random() < (OUTAGES_PER_YEAR * stepMs) / YEAR) downFor = 1 + Math.floor(10 * random());
    series.times[i] = end - spanMs + i * stepMs + Math.floor(JITTER_MS * random());
    series.up[i] = downFor > 0 ? 0 : 1;
    downFor = Math.max(0, downFor - 1);
  }
  return series;
}

export function toCsv(all: readonly Series[], from = 0, to = Infinity): Buffer {
  const rows = all.flatMap(({ key, times, up }) =>
    Array.from(times.subarray(from, to), (time, i) => `${key},${iso(time)},${up[from + i] ? "up" : "down"}\n`).join(""),
  );
  return Buffer.from(`portion,time,state\n${rows.join("")}`);
}

/** The right answers, by a plain walk: time down as Nineline holds samples, and their mean as Prometheus takes it. */
export function expected({ times, up }: Series, from: number, to: number) {
  let [downMs, count, ups] = [0, 0, 0];
  for (const [i, time] of times.entries()) {
    if (!up[i]) downMs += Math.max(0, Math.min(times[i + 1] ?? Infinity, to) - Math.max(time, from));
    if (time < from || time > to) continue;
    count++;
    ups += up[i] as number;
  }
  return { unavailableSeconds: downMs / 1000, mean: ups / count };
}

/** Counts at 64 kbit/s: one second in 200 errored, one in 20,000 severely, and about 500 outages a year. */
export function makeBitErrors(seconds: number): number[] {
  const random = seeded(821);
  let severeFor = 0;
  return Array.from({ length: seconds }, () => {
    const draw = random();
    if (severeFor === 0 && draw < (OUTAGES_PER_YEAR * 1000) / YEAR) severeFor = 10 + Math.floor(300 * random());
    if (severeFor > 0) return 64 + (severeFor-- % 900);
    return draw > 0.99995 ? 100 : draw > 0.995 ? 1 + Math.floor(5 * random()) : 0;
  });
}

/** The ten-second rule, second by second. */
export function expectedErroredSeconds(bitErrors: readonly number[], from: number, to: number): number {
  let [available, errored] = [false, 0];
  for (let i = 0; i < to; i++) {
    const severe = (bitErrors[i] as number) >= 64;
    if (severe === available) {
      const ten = bitErrors.slice(i, i + 10);
      if (ten.length === 10 && ten.every((count) => count >= 64 === severe)) available = !severe;
    }
    if (available && i >= from && bitErrors[i]) errored++;
  }
  return errored;
}
