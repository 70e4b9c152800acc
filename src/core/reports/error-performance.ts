import { checkLength, checkRange, PROBABILITY } from "../checks.ts";
import { bitRateNotes, readBitRate } from "../design/digital-channel.ts";
import { checkSeries, toSecondsRuns, toStretches } from "../evidence/seconds.ts";
import { applyTenSecondRule, type Stretch, type TenSecondRule } from "../evidence/ten-second-rule.ts";
import { LIMITS } from "../limits.ts";
import { exact } from "../math/exact.ts";
import { type Note, note, noteIf } from "../note.ts";
import { duration, type Interval, intersect, meets } from "../time/intervals.ts";
import { ratioOrNull, SECOND_MS } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import { type Verdict, verdictOf } from "./verdict.ts";

export interface ErrorPerformance {
  availableSeconds: number;
  unavailableSeconds: number;
  unknownSeconds: number;
  availabilityPercent: number | null;
  erroredSeconds: number;
  severelyErroredSeconds: number;
  erroredSecondRatio: number | null;
  severelyErroredSecondRatio: number | null;
  outageCount: number;
  outages: { offsetSeconds: number; seconds: number }[];
  notes: Note[];
}

export const STATE_MAY_CHANGE = note(
  "STATE_MAY_CHANGE",
  "The seconds end in a run of fewer than ten that goes against the state. More seconds may still change it.",
);

/** The ten-second rule on a series of counts, one for each second. */
export function seriesPerformance(
  { bitErrors, bitRate, rule }: { bitErrors: readonly number[]; bitRate: number; rule: TenSecondRule },
  meter: WorkMeter,
): ErrorPerformance {
  checkSeries(checkLength("bitErrors", bitErrors, 0, LIMITS.seriesSeconds), readBitRate(bitRate));
  meter.spend(50 * bitErrors.length, "Send a shorter series.");
  const stretches = toStretches(toSecondsRuns(0, bitErrors, bitRate), true);
  const performance = errorPerformance(stretches, rule, { start: 0, end: bitErrors.length * SECOND_MS });
  return { ...performance, notes: [...performance.notes, ...bitRateNotes(bitRate)] };
}

/** False if an edge of the window cuts a stretch that has both errored and clean seconds. */
export function stretchesSuffice(stretches: readonly Stretch[], window: Interval): boolean {
  return stretches.every(({ start, end, errored }) => {
    const isCut = (start < window.start && window.start < end) || (start < window.end && window.end < end);
    return !isCut || errored === 0 || errored * SECOND_MS === end - start;
  });
}

/** G.821's counts and ratios for the window, in available time only. The stretches may reach beyond it. */
export function errorPerformance(
  stretches: readonly Stretch[],
  rule: TenSecondRule,
  window: Interval,
): ErrorPerformance {
  const timeline = applyTenSecondRule(stretches, rule);
  const [up, down] = [intersect(timeline.up, [window]), intersect(timeline.down, [window])];
  let [erroredMs, severeMs] = [0, 0];
  for (const stretch of stretches) {
    if (stretch.errored === 0) continue;
    // A stretch is either all errored, or wholly inside or outside `up`.
    const counted = Math.min(duration(intersect(up, [stretch])), stretch.errored * SECOND_MS);
    erroredMs += counted;
    if (stretch.severe) severeMs += counted;
  }
  const [upMs, downMs] = [duration(up), duration(down)];
  const unknownSeconds = (window.end - window.start - upMs - downMs) / SECOND_MS;
  return {
    availableSeconds: upMs / SECOND_MS,
    unavailableSeconds: downMs / SECOND_MS,
    unknownSeconds,
    availabilityPercent: ratioOrNull(100 * upMs, upMs + downMs),
    erroredSeconds: erroredMs / SECOND_MS,
    severelyErroredSeconds: severeMs / SECOND_MS,
    erroredSecondRatio: ratioOrNull(erroredMs, upMs),
    severelyErroredSecondRatio: ratioOrNull(severeMs, upMs),
    outageCount: down.length,
    outages: down.map(({ start, end }) => ({
      offsetSeconds: (start - window.start) / SECOND_MS,
      seconds: (end - start) / SECOND_MS,
    })),
    notes: [
      ...noteIf(upMs === 0, "NO_AVAILABLE_TIME", "No second is available, so there are no ratios."),
      ...noteIf(
        unknownSeconds > 0,
        "UNKNOWN_TIME",
        `${unknownSeconds} s are missing, or come before ten like seconds have shown the state (I.355 4.1).`,
      ),
      ...(timeline.unsettled && meets([window], timeline.unsettled) ? [STATE_MAY_CHANGE] : []),
    ],
  };
}

/** The verdict on a ratio of errored seconds. Unknown ones may all have been available, and errored or not. */
export function ratioVerdict(performance: ErrorPerformance, seconds: number, maxRatio: number): Verdict {
  const allowed = exact(checkRange("maxRatio", maxRatio, PROBABILITY));
  const unknown = exact(performance.unknownSeconds);
  const total = exact(performance.availableSeconds).add(unknown);
  if (total.equals(0)) return "INCONCLUSIVE";
  return verdictOf(exact(seconds).add(unknown).lte(total.mul(allowed)), exact(seconds).lte(total.mul(allowed)));
}
