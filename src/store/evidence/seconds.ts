import { type SecondsRun, toStretches } from "../../core/evidence/seconds.ts";
import { DECIDING_MS, type Stretch, settlesBefore, type TenSecondRule } from "../../core/evidence/ten-second-rule.ts";
import { noteIf } from "../../core/note.ts";
import { type ErrorPerformance, errorPerformance, stretchesSuffice } from "../../core/reports/error-performance.ts";
import { valuesOver } from "../../core/terms/dated-terms.ts";
import type { Portion } from "../../core/terms/portion.ts";
import { dayOf } from "../../core/time/instants.ts";
import type { Interval } from "../../core/time/intervals.ts";
import { elapsedPart } from "../../core/time/window.ts";
import { DAY_MS } from "../../core/units.ts";
import type { BlockStore, Store } from "../store.ts";
import { loadExclusions } from "../terms/exclusions.ts";
import { compactDays } from "./blocks/compaction.ts";
import { type RunReader, readRuns } from "./blocks/day-runs.ts";
import { type DigestRange, type DigestRow, loadDigests } from "./blocks/digests.ts";
import { SECONDS } from "./blocks/seconds-format.ts";
import { acrossHomes } from "./homes/homes.ts";
import { settle } from "./retractions/pending.ts";

/** The ten seconds that decide a state may end after the window does. */
export function daysAround({ start, end }: Interval): Pick<DigestRange, "firstDay" | "lastDay"> {
  return { firstDay: dayOf(start), lastDay: dayOf(end + DECIDING_MS) };
}

/** Each portion's stretches, from early enough to give the state at the window's start. */
export async function readStretches(
  store: BlockStore,
  digests: readonly DigestRow[],
  window: Interval,
  suffice: (stretches: readonly Stretch[]) => boolean = () => true,
): Promise<Map<string, Stretch[]>> {
  const reader: RunReader<SecondsRun, Stretch> = {
    format: SECONDS,
    suffice,
    fromItems(runs) {
      const mixed = toStretches(runs, true);
      return suffice(mixed) ? mixed : toStretches(runs, false);
    },
  };
  const stretches = new Map<string, Stretch[]>();
  const read = async (rows: readonly DigestRow[]) => {
    const loose = await readRuns(store, reader, rows, (key, days) =>
      stretches.set(
        key,
        days.flatMap((day) => day.runs),
      ),
    );
    if (loose.length > 0) store.later(() => compactDays(store.db, loose));
  };
  await read(digests);
  let { firstDay, lastDay } = daysAround(window);
  // A channel can go for days without ten like seconds, and keeps its state all that time.
  for (let step = 2; ; step *= 4) {
    const loadedFrom = (firstDay - 1) * DAY_MS;
    const keys = [...stretches]
      .filter(([, own]) => own[0]?.start === loadedFrom && !settlesBefore(own, window.start))
      .map(([key]) => key);
    if (keys.length === 0) return stretches;
    firstDay -= step;
    await read(await loadDigests(store, { keys, kinds: [SECONDS.kind], firstDay, lastDay }));
  }
}

/** The same, from wherever these portions' seconds are. */
export async function loadStretches(
  store: Store,
  keys: readonly string[],
  window: Interval,
  suffice?: (stretches: readonly Stretch[]) => boolean,
): Promise<Map<string, Stretch[]>> {
  if (keys.length === 0) return new Map();
  await settle(store, keys);
  const days = daysAround(window);
  const homes = await acrossHomes(store, keys, { ...days, firstDay: 0 });
  return readStretches(homes, await loadDigests(homes, { keys, kinds: [SECONDS.kind], ...days }), window, suffice);
}

/** One portion's stretches before `time`: the last day's that has any, and as many more as give the state then. */
export async function loadStretchesBefore(store: Store, portion: string, time: number): Promise<Stretch[]> {
  const stretches = await loadStretches(store, [portion], { start: time, end: time });
  return (stretches.get(portion) ?? []).filter((stretch) => stretch.start < time);
}

/** G.821's figures for each portion, from its seconds alone. */
export async function loadErrorPerformance(
  store: Store,
  portions: readonly Portion[],
  { period, rule }: { period: Interval; rule: TenSecondRule | null },
): Promise<ErrorPerformance[]> {
  const window = elapsedPart(period, store.now);
  const keys = [...new Set(portions.map((portion) => portion.key))];
  const [stretches, exclusions] = await Promise.all([
    loadStretches(store, keys, window, (own) => stretchesSuffice(own, window)),
    loadExclusions(store, "portion", keys, window),
  ]);
  return portions.map(({ key, terms, tenSecondRule }) => {
    const result = errorPerformance(stretches.get(key) ?? [], rule ?? tenSecondRule, window);
    result.notes.push(
      ...noteIf(
        valuesOver(terms, "schedule", window).some((part) => part.value) || exclusions.has(key),
        "ALL_SECONDS_COUNT",
        "Error performance counts every second. The portion's schedule and exclusions apply to reports only.",
      ),
    );
    return result;
  });
}
