import { monthOfDay } from "../../../core/time/instants.ts";
import type { DayRange } from "../blocks/digests.ts";
import type { PackedMonth } from "./month-format.ts";
import { firstTimeIn } from "./month-format.ts";

export interface Days {
  firstDay: number;
  lastDay: number;
}

/** A closed month is read whole, so that its digest can be made. */
export function widenToClosedMonths({ firstDay, lastDay }: Days, openFrom: number): Days {
  return {
    firstDay: firstDay < openFrom ? monthOfDay(firstDay) : firstDay,
    lastDay: lastDay < openFrom ? monthOfDay(lastDay, 1) - 1 : lastDay,
  };
}

/**
 * The ranges that a portion's digests, in order, leave to its blocks. `dayBefore` is its last day with samples before
 * all of them, which gives the state at `start` unless a digest does.
 */
export function gapsBetween(
  portion: string,
  digests: readonly PackedMonth[],
  { firstDay, lastDay }: Days,
  { start, dayBefore }: { start: number; dayBefore: number | null },
): DayRange[] {
  const [first] = digests;
  const gaps: DayRange[] = [];
  if (dayBefore !== null && !(first && firstTimeIn(first.month, first.runs) <= start))
    gaps.push([portion, dayBefore, dayBefore]);
  let from = firstDay;
  for (const { month } of digests) {
    if (month > from) gaps.push([portion, from, month - 1]);
    from = monthOfDay(month, 1);
  }
  if (from <= lastDay) gaps.push([portion, from, lastDay]);
  // No day between these two has a block.
  const [before, next] = gaps;
  return before?.[1] === dayBefore && next?.[1] === firstDay ? [[portion, before[1], next[2]], ...gaps.slice(2)] : gaps;
}
