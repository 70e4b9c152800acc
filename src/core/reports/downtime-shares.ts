import type { Credit } from "../terms/credits/credit.ts";
import { firstEndingAfter, type Interval, type IntervalSet, intersect, type Overlap } from "../time/intervals.ts";
import { ratioOrNull, SECOND_MS, sum } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { Outage } from "./outages.ts";

/** Whose portions a service's unavailable time is due to. */
export interface Blame {
  portions: { key: string; down: IntervalSet; atFault: IntervalSet }[];
  /** How many portions are at fault at once. */
  atFaultCounts: Overlap[];
}

export interface PortionDowntime {
  portionKey: string;
  downSeconds: number;
  attributedSeconds: number;
  share: number;
  /** What its own supplier owes. Only in the list for a whole report, and only if it has such terms. */
  credit?: Credit;
}

interface Tally {
  key: string;
  downMs: number;
  attributedMs: number;
}

/** Each instant of `down` goes in equal parts to the portions at fault then: for the whole, and for each outage. */
export function shareDowntime(blame: Blame, down: IntervalSet, outages: readonly Outage[], meter: WorkMeter) {
  const tallies = outages.map((): Tally[] => []);
  const totals = blame.portions.map(({ key, down: portionDown, atFault }) => {
    meter.charge("blamedInterval", 1 + Math.min(portionDown.length, down.length));
    const total: Tally = { key, downMs: 0, attributedMs: 0 };
    const add = (part: Interval, figure: "downMs" | "attributedMs", ms: number) => {
      const list = tallies[firstEndingAfter(outages, part.start)] as Tally[];
      if (list.at(-1)?.key !== key) list.push({ key, downMs: 0, attributedMs: 0 });
      (list.at(-1) as Tally)[figure] += ms;
      total[figure] += ms;
      meter.charge("blameTally");
    };
    for (const part of intersect(portionDown, down)) add(part, "downMs", part.end - part.start);
    for (const part of intersect(atFault, down)) add(part, "attributedMs", fairShare(blame.atFaultCounts, part, meter));
    return total;
  });
  return {
    portions: toShares(totals, sum(outages.map((outage) => outage.unavailableMs))),
    outages: outages.map((outage, i) => ({ ...outage, portions: toShares(tallies[i] ?? [], outage.unavailableMs) })),
  };
}

function fairShare(counts: readonly Overlap[], part: Interval, meter: WorkMeter): number {
  let ms = 0;
  for (let i = firstEndingAfter(counts, part.start); i < counts.length; i++) {
    const { start, end, count } = counts[i] as Overlap;
    if (start >= part.end) break;
    meter.charge("blamedInterval");
    ms += (Math.min(end, part.end) - Math.max(start, part.start)) / count;
  }
  return ms;
}

function toShares(tallies: readonly Tally[], unavailableMs: number): PortionDowntime[] {
  return tallies
    .filter((tally) => tally.downMs > 0)
    .sort((a, b) => b.attributedMs - a.attributedMs)
    .map(({ key, downMs, attributedMs }) => ({
      portionKey: key,
      downSeconds: downMs / SECOND_MS,
      attributedSeconds: attributedMs / SECOND_MS,
      share: ratioOrNull(attributedMs, unavailableMs) ?? 0,
    }));
}
