import { CONFIDENCE, checkRange, type Maybe, POSITIVE_HOURS } from "../checks.ts";
import type { Dependability } from "../design/dependability.ts";
import { LIMITS } from "../limits.ts";
import { exact, toNumber } from "../math/exact.ts";
import { type Note, noteIf } from "../note.ts";
import { badInput, type Refusal, within } from "../refusal.ts";
import { INTERVAL_MINUTES, MIN_SAMPLES, MTBSO_MULTIPLE, SAMPLE_MINUTES } from "../standards/sampling.ts";
import { readSchedule, type Schedule, scheduledTime } from "../terms/schedule.ts";
import { formatTime } from "../time/instants.ts";
import { type Interval, type IntervalSet, toSet } from "../time/intervals.ts";
import { MAX_WINDOW_MS, readWindow } from "../time/window.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../units.ts";
import type { WorkMeter } from "../work-meter.ts";
import { sampleCountNotes, samplesToShow, spacingNotes } from "./samples-needed.ts";
import { earliestStarts, spreadStarts } from "./spread-times.ts";

export interface PlanSettings {
  from: number;
  to: number;
  schedule?: Maybe<Schedule>;
  seed: number;
  sampleMinutes: number;
}

export interface AvailabilityPlan {
  times: number[];
  notes: Note[];
}

export interface MtbsoPlan {
  intervals: Interval[];
  totalHours: number;
  notes: Note[];
}

/** `count` tests that each take `lengthMs` of scheduled time, and start at least `gapMs` apart. */
interface Demand {
  count: number;
  lengthMs: number;
  gapMs: number;
}

/** Random test times (X.137 A.2). By default enough to show the objective if none fails, and at least 300. */
export function availabilityPlan(
  settings: PlanSettings & { samples?: Maybe<number>; minSpacingHours: number; confidence: number },
  objective: Dependability | null,
  meter: WorkMeter,
): AvailabilityPlan {
  const confidence = checkRange("confidence", settings.confidence, CONFIDENCE);
  const enough = samplesToShow(objective, confidence, meter)?.twoSided ?? 0;
  if (settings.samples == null && enough > LIMITS.planItems) {
    throw badInput("objectivePercent", `showing it takes ${enough} samples; a plan holds ${LIMITS.planItems} at most.`);
  }
  const count = settings.samples ?? Math.max(MIN_SAMPLES, enough);
  checkRange("samples", count, { atLeast: 1, atMost: LIMITS.planItems });
  const hours = checkRange("minSpacingHours", settings.minSpacingHours, { atLeast: 0, atMost: 8760 });
  const lengthMs = sampleMs(settings);
  const gapMs = Math.max(lengthMs, toNumber(exact(hours).mul(HOUR_MS)));
  const { starts, notes } = place(settings, { count, lengthMs, gapMs }, meter);
  return {
    times: starts,
    notes: [...sampleCountNotes(count, objective, confidence, meter), ...spacingNotes(hours), ...notes],
  };
}

/**
 * The fewest disjoint intervals that outlast three times the expected MTBSO, each with room to follow up (X.137 A.3).
 */
export function mtbsoPlan(
  settings: PlanSettings & { expectedMtbsoHours: number; intervalMinutes: number },
  meter: WorkMeter,
): MtbsoPlan {
  const minutes = exact(checkRange("intervalMinutes", settings.intervalMinutes, INTERVAL_MINUTES));
  const expected = exact(checkRange("expectedMtbsoHours", settings.expectedMtbsoHours, POSITIVE_HOURS));
  const count =
    toNumber(
      expected
        .mul(MTBSO_MULTIPLE * 60)
        .div(minutes)
        .floor(),
    ) + 1;
  if (count > LIMITS.planItems) {
    throw badInput("expectedMtbsoHours", `that takes ${count} intervals; a plan holds ${LIMITS.planItems} at most.`);
  }
  const intervalMs = Math.round(settings.intervalMinutes * MINUTE_MS);
  const lengthMs = intervalMs + sampleMs(settings);
  if (!minutes.divisible(exact(settings.sampleMinutes))) {
    throw badInput("intervalMinutes", `${settings.intervalMinutes} must be a multiple of sampleMinutes.`);
  }
  const { starts, notes } = place(settings, { count, lengthMs, gapMs: lengthMs }, meter);
  return {
    intervals: starts.map((start) => ({ start, end: start + intervalMs })),
    totalHours: (count * intervalMs) / HOUR_MS,
    notes,
  };
}

function sampleMs({ sampleMinutes }: PlanSettings): number {
  return Math.round(checkRange("sampleMinutes", sampleMinutes, SAMPLE_MINUTES) * MINUTE_MS);
}

function place(settings: PlanSettings, demand: Demand, meter: WorkMeter): { starts: number[]; notes: Note[] } {
  const window = readWindow(settings);
  const given = settings.schedule;
  const schedule = given && within(["schedule"], () => readSchedule(given));
  const gap = Math.ceil(demand.gapMs / SECOND_MS);
  meter.spend(200 * demand.count, "Ask for fewer plans.");
  const allowedUntil = (end: number) =>
    startSeconds(scheduledTime(schedule, { ...window, end }, meter), demand.lengthMs);

  const allowed = allowedUntil(window.end);
  const fitting = earliestStarts(allowed, demand.count, gap).length;
  if (fitting < demand.count) {
    const last = earliestStarts(allowedUntil(window.start + MAX_WINDOW_MS), demand.count, gap)[demand.count - 1];
    throw tooShort(window, demand, fitting, last === undefined ? null : last * SECOND_MS + demand.lengthMs);
  }
  const { starts, uniform } = spreadStarts(allowed, demand.count, gap, settings.seed);
  return {
    starts: starts.map((second) => second * SECOND_MS),
    notes: noteIf(
      !uniform,
      "NOT_UNIFORM",
      "The tests only just fit, so some times of day are favoured. A longer period gives every time the same chance.",
    ),
  };
}

/** The whole seconds at which a test of this length can start and still end in scheduled time. */
function startSeconds(scheduled: IntervalSet, lengthMs: number): IntervalSet {
  return toSet(
    scheduled.map(({ start, end }) => ({
      start: Math.ceil(start / SECOND_MS),
      end: Math.floor((end - lengthMs) / SECOND_MS) + 1,
    })),
  );
}

function tooShort(window: Interval, demand: Demand, fitting: number, neededEnd: number | null): Refusal {
  const need =
    neededEnd === null
      ? `Not even ${LIMITS.windowYears} years of this schedule hold them, at ${demand.lengthMs / MINUTE_MS} minutes each.`
      : `They need a period of ${Math.ceil((neededEnd - window.start) / DAY_MS)} days, until ${formatTime(neededEnd)}.`;
  return badInput("to", `only ${fitting} of the ${demand.count} tests fit before ${formatTime(window.end)}. ${need}`);
}
