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
  const known = runs.filter((run) => run !== "UNKNOWN");
  const failures = known.filter((run, i) => run === "UNAVAILABLE" && known[i - 1] === "AVAILABLE").length;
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

/** The state at a tick once an outage of fewer than `minimum` ticks is taken out. */
export function judgedStateAt(measuredAt, minimum, tick) {
  if (measuredAt(tick) !== "UNAVAILABLE") return measuredAt(tick);
  let [before, after] = [tick - 1, tick + 1];
  while (tick - before <= minimum && measuredAt(before) === "UNAVAILABLE") before--;
  while (after - tick <= minimum && measuredAt(after) === "UNAVAILABLE") after++;
  if (after - before - 1 >= minimum) return "UNAVAILABLE";
  return measuredAt(before) === "AVAILABLE" && measuredAt(after) === "AVAILABLE" ? "AVAILABLE" : "UNKNOWN";
}

/** A credit in percent, from the buckets of ticks of a second, for terms whose shares are all percentages. */
export function creditPercentsOf({ clauses, combine, cap }, buckets) {
  const letters = { AVAILABLE: "a", UNAVAILABLE: "u", UNKNOWN: "k" };
  const counted = buckets.map((bucket) => letters[bucket] ?? "").join("");
  const lengthsIn = (text) => (text.match(/u+/g) ?? []).map((run) => run.length);
  const total = (numbers) => numbers.reduce((a, b) => a + b, 0);
  const atMost = (percent, most) => Math.min(percent, Number.parseFloat(most ?? "Infinity"));
  function shareOf({ measure, tiers, rate }, value) {
    if (rate) {
      const round = { UP: Math.ceil, DOWN: Math.floor, NONE: Number }[rate.rounding];
      return value > rate.afterSeconds ? round(value / rate.perSeconds) * Number.parseFloat(rate.share) : 0;
    }
    const applies = ({ threshold, inclusive }) =>
      value === threshold ? inclusive : measure === "AVAILABILITY" ? value < threshold : value > threshold;
    return Math.max(0, ...tiers.filter(applies).map((tier) => Number.parseFloat(tier.share)));
  }
  function percentOf(text) {
    const down = total(lengthsIn(text));
    const shares = clauses.map((clause) => {
      const over = (values) => total(values.map((value) => shareOf(clause, value)));
      if (clause.measure === "TOTAL_DOWNTIME") return over([down]);
      if (clause.measure === "AVAILABILITY") return over(text ? [(100 * (text.length - down)) / text.length] : []);
      return Math.min(over(lengthsIn(text)), over(lengthsIn(text.replaceAll("k", ""))));
    });
    const capped = shares.map((share, i) => atMost(share, clauses[i].cap));
    return atMost(combine === "SUM" ? total(capped) : Math.max(...capped), cap);
  }
  const percent = percentOf(counted);
  return { percent, percentIfUnknownWasDown: Math.max(percent, percentOf(counted.replaceAll("k", "u"))) };
}

/** One term at a tick. `calls` are the inputs of set mutations in the order sent, with a `tick` if they are dated. */
export function termAt(calls, field, tick) {
  const setting = calls.filter((call) => call[field] !== undefined);
  const undated = setting.findLastIndex((call) => call.tick === undefined);
  const begun = setting.slice(undated + 1).filter((call) => call.tick <= tick);
  return (begun.sort((a, b) => a.tick - b.tick).at(-1) ?? setting[undated])?.[field] ?? null;
}

/** The objective, allowance and verdict, from each tick's bucket and its objective in percent or null. */
export function judgementOf(buckets, percents, tickSeconds) {
  if (percents.includes(null)) return { percent: null, allowedSeconds: null, verdict: "NO_OBJECTIVE" };
  const counted = percents.filter((_, i) => RANK.includes(buckets[i]));
  if (counted.length === 0) return { percent: percents[0], allowedSeconds: 0, verdict: "INCONCLUSIVE" };
  const allowed = counted.reduce((total, percent) => total + (100 - percent), 0);
  const within = (...states) => 100 * buckets.filter((each) => states.includes(each)).length <= allowed;
  return {
    percent: 100 - allowed / counted.length,
    allowedSeconds: (allowed * tickSeconds) / 100,
    verdict: within("UNAVAILABLE", "UNKNOWN") ? "MET" : within("UNAVAILABLE") ? "INCONCLUSIVE" : "MISSED",
  };
}

/** A structure's availability in percent, by trying every set of portions that are up; null if one has no objective. */
export function structurePercent(structure, percentOf) {
  const names = [...new Set([...JSON.stringify(structure).matchAll(/"portion":"([^"]+)"/g)].map(([, name]) => name))];
  if (names.some((name) => percentOf(name) === null)) return null;
  let percent = 0;
  for (const bits of range(0, 2 ** names.length)) {
    const isUp = (name) => (bits >> names.indexOf(name)) & 1;
    if (structureState(structure, (name) => (isUp(name) ? "AVAILABLE" : "UNAVAILABLE")) !== "AVAILABLE") continue;
    percent += names.reduce((p, name) => p * (isUp(name) ? percentOf(name) / 100 : 1 - percentOf(name) / 100), 100);
  }
  return percent;
}

export const range = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);

const clocks = new Map();
const calendars = new Map();

function dateIn(timeZone, time) {
  if (!calendars.has(timeZone)) calendars.set(timeZone, new Intl.DateTimeFormat("sv-SE", { timeZone }));
  return calendars.get(timeZone).format(time);
}

/** Reads the zone's clock through Intl, which src/ does not use. */
export function inSchedule({ timeZone, windows, holidays }, time) {
  if (holidays?.includes(dateIn(timeZone, time))) return false;
  const options = { timeZone, weekday: "long", hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
  if (!clocks.has(timeZone)) clocks.set(timeZone, new Intl.DateTimeFormat("en-GB", options));
  const [, today, clock] = /(\w+)\D+(\d\d:\d\d)/.exec(clocks.get(timeZone).format(time).toUpperCase());
  const yesterday = WEEK.at(WEEK.indexOf(today) - 1);
  return windows.some(({ days, start, end }) =>
    start < end
      ? days.includes(today) && start <= clock && clock < end
      : (days.includes(today) && start <= clock) || (days.includes(yesterday) && clock < end),
  );
}

export const WEEK = ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY", "SUNDAY"];

export function structureState({ portion, series, parallel, atLeast }, stateOf) {
  if (portion) return stateOf(portion);
  const states = (series ?? parallel ?? atLeast.of).map((member) => structureState(member, stateOf));
  const need = series?.length ?? atLeast?.count ?? 1;
  if (states.filter((state) => state === "AVAILABLE").length >= need) return "AVAILABLE";
  return states.filter((state) => state !== "UNAVAILABLE").length < need ? "UNAVAILABLE" : "UNKNOWN";
}

/** The state in each second at 64 kbit/s. A missing second is null. */
export function secondStates(errors, rule) {
  let state = "UNKNOWN";
  return errors.map((count, i) => {
    const ten = rule === "RETROACTIVE" ? errors.slice(i, i + 10) : errors.slice(Math.max(0, i - 10), i);
    if (ten.filter((each) => each !== null && each >= 64).length === 10) state = "UNAVAILABLE";
    if (ten.filter((each) => each !== null && each < 64).length === 10) state = "AVAILABLE";
    if (count === null) state = "UNKNOWN";
    return state;
  });
}

export function errorFiguresOf(errors, states) {
  const { availableSeconds, unavailableSeconds, unknownSeconds, outageCount } = figuresOf(states, 1);
  const counted = errors.filter((_, i) => states[i] === "AVAILABLE");
  return {
    availableSeconds,
    unavailableSeconds,
    unknownSeconds,
    outageCount,
    erroredSeconds: counted.filter((count) => count > 0).length,
    severelyErroredSeconds: counted.filter((count) => count >= 64).length,
  };
}
