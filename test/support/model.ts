// The rules for reports, applied one tick at a time. It shares no code with src/.

const RANK = ["UNKNOWN", "AVAILABLE", "UNAVAILABLE"];

/** `samples` have a `tick`, a `state` and a `hold` in ticks: 0 for the portion's, Infinity for until the next. */
export function sampleStateAt(samples, portionHold, tick) {
  const [latest] = samples
    .filter((sample) => sample.tick <= tick)
    .sort((a, b) => b.tick - a.tick || RANK.indexOf(b.state) - RANK.indexOf(a.state) || (b.hold > a.hold ? 1 : -1));
  return latest && tick < latest.tick + (latest.hold || portionHold) ? latest.state : "UNKNOWN";
}

/** `buckets` holds, for each tick, a state, "excluded" or "unscheduled". */
export function figuresOf(buckets, tickSeconds) {
  const seconds = (bucket) => buckets.filter((each) => each === bucket).length * tickSeconds;
  const [up, down, unknown] = ["AVAILABLE", "UNAVAILABLE", "UNKNOWN"].map(seconds);
  const runs = buckets.filter((each) => RANK.includes(each)).filter((each, i, all) => each !== all[i - 1]);
  const outageCount = runs.filter((run) => run === "UNAVAILABLE").length;
  const failures = runs.filter((run, i) => run === "UNAVAILABLE" && runs[i - 1] === "AVAILABLE").length;
  const over = (a, b) => (b === 0 ? null : a / b);
  return {
    availableSeconds: up,
    unavailableSeconds: down,
    unknownSeconds: unknown,
    excludedSeconds: seconds("excluded"),
    unscheduledSeconds: seconds("unscheduled"),
    availabilityPercent: over(100 * up, up + down),
    coveragePercent: over(100 * (up + down), up + down + unknown),
    worstCasePercent: over(100 * up, up + down + unknown),
    bestCasePercent: over(100 * (up + unknown), up + down + unknown),
    outageCount,
    failures,
    mtbsoHours: over(up, 3600 * failures),
    mttsrHours: over(down, 3600 * outageCount),
  };
}

export const range = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
