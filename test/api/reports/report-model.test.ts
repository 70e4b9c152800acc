import fc from "fast-check";
import { expect, it } from "vitest";
import { bitErrorSeries, structureOver } from "../../support/arbitraries.ts";
import {
  between,
  DAY,
  exclude,
  FIGURES,
  HOUR,
  iso,
  NO_HOUSEKEEPING,
  newKey,
  portion,
  report,
  SECOND,
  send,
  setPortion,
  setService,
  T0,
} from "../../support/client.ts";
import {
  creditPercentsOf,
  errorFiguresOf,
  figuresOf,
  inSchedule,
  judgedStateAt,
  judgementOf,
  range,
  sampleStateAt,
  secondStates,
  structurePercent,
  structureState,
  termAt,
} from "../../support/model.ts";

// Four minutes around a midnight of UTC, second by second.
const TICKS = 240;
const START = T0 + DAY - 120 * SECOND;
const timeOf = (tick) => START + tick * SECOND;
const tick = fc.nat(TICKS);
const span = fc
  .tuple(tick, fc.option(fc.integer({ min: 1, max: 60 }), { freq: 12 }))
  .map(([from, length]) => ({ from, to: length && from + length }));
const covers = ({ from, to }, each) => from <= each && each < (to ?? Infinity);
const window = fc.tuple(fc.nat(130), fc.integer({ min: 1, max: TICKS })).map(([from, length]) => [from, from + length]);

const schedule = fc.constantFrom(
  null,
  {
    timeZone: "Asia/Kathmandu",
    windows: [
      { days: ["MONDAY"], start: "22:00", end: "05:44" },
      { days: ["TUESDAY"], start: "05:45", end: "09:00" },
    ],
  },
  { timeZone: "UTC", windows: [{ days: ["MONDAY"], start: "23:59", end: "00:01" }] },
  { timeZone: "UTC", windows: [{ days: ["MONDAY"], start: "23:59", end: "00:01" }], holidays: ["2025-03-04"] },
  { timeZone: "Etc/GMT+12", windows: [{ days: ["MONDAY"], start: "00:00", end: "12:01" }], holidays: ["2025-03-04"] },
  {
    timeZone: "Europe/London",
    windows: [{ days: ["MONDAY"], start: "12:00", end: "12:00" }],
    holidays: ["2025-03-03"],
  },
);

const minOutageSeconds = fc.constantFrom(0, 6, 12, 31, 61);

const tiers = (...pairs) =>
  fc.boolean().map((inclusive) => pairs.map(([threshold, share]) => ({ threshold, share, inclusive })));
const rate = fc.record({
  perSeconds: fc.constantFrom(5, 8),
  share: fc.constant("1.5%"),
  rounding: fc.constantFrom("UP", "DOWN", "NONE"),
  afterSeconds: fc.constantFrom(0, 7),
});
const inSeconds = { measure: fc.constantFrom("TOTAL_DOWNTIME", "EACH_OUTAGE"), cap: fc.constantFrom(null, "12%") };
const clause = fc.oneof(
  fc.record({ measure: fc.constant("AVAILABILITY"), tiers: tiers([90, "10%"], [50, "25%"]) }),
  fc.record({ ...inSeconds, tiers: tiers([5, "4%"], [7, "5%"], [30, "20%"]) }),
  fc.record({ ...inSeconds, rate }),
);
const credits = fc.option(
  fc.record({
    clauses: fc.array(clause, { minLength: 1, maxLength: 3 }),
    combine: fc.constantFrom("SUM", "LARGEST"),
    cap: fc.constantFrom("100%", "30%"),
  }),
);

/** Series whose first occurrence was `earlier`, and whether one falls in these minutes. Berlin had summer time then. */
const repeat = fc.option(
  fc.constantFrom(
    { earlier: 0, rule: "FREQ=MONTHLY", falls: true },
    { earlier: 3 * DAY, rule: "FREQ=DAILY;COUNT=4", falls: true },
    { earlier: 3 * DAY, rule: "FREQ=DAILY;COUNT=3", falls: false },
    { earlier: 26 * 7 * DAY + HOUR, rule: "FREQ=WEEKLY;INTERVAL=2", falls: true },
    { earlier: 26 * 7 * DAY + HOUR, rule: "FREQ=WEEKLY;INTERVAL=3", falls: false },
  ),
  { freq: 2 },
);

// Quarters and eighths, so that the model's sums and products are exact.
const objective = fc.option(
  fc.constantFrom(25, 50, 75, 87.5, 100).map((availabilityPercent) => ({ availabilityPercent })),
  { freq: 8 },
);

/** The inputs of several set mutations: the first undated, and most of the others dated, some on the same tick. */
function callsOver(terms) {
  const date = fc.option(fc.oneof(tick, fc.constantFrom(100, 130)), { nil: undefined, freq: 8 });
  const later = fc.record({ ...terms, tick: date }, { requiredKeys: ["tick"] });
  return fc.tuple(fc.record(terms), fc.array(later, { maxLength: 4 })).map(([first, rest]) => [first, ...rest]);
}

const exclusions = fc.array(
  fc
    .tuple(span, fc.constantFrom("PLANNED_MAINTENANCE", "OUTSIDE_CAUSE", "PROBE_FAULT"), repeat)
    .map(([time, reason, series]) => [time, reason, time.to && series]),
  { maxLength: 3 },
);
const rules = fc.record({ exclusions, calls: callsOver({ schedule, objective, minOutageSeconds, credits }) });

const evidence = fc.record({
  samples: fc.array(
    fc.record({
      tick,
      state: fc.constantFrom("AVAILABLE", "UNAVAILABLE", "UNKNOWN"),
      hold: fc.constantFrom(0, 0, 7, Infinity),
    }),
    { maxLength: 10 },
  ),
  outages: fc.array(fc.tuple(span, fc.constantFrom(1, 1, 0.5)), { maxLength: 2 }),
  series: fc.array(
    fc.tuple(
      tick,
      bitErrorSeries.filter((errors) => errors.length > 0),
    ),
    { maxLength: 3 },
  ),
  hold: fc.constantFrom(5, 30),
  whenSilent: fc.constantFrom("UNKNOWN", "AVAILABLE"),
  rule: fc.constantFrom("RETROACTIVE", "ON_DETECTION"),
  rules,
});

async function storeExclusions(target, { exclusions }) {
  for (const [{ from, to }, reason, series] of exclusions) {
    const first = (each) => iso(timeOf(each) - (series?.earlier ?? 0));
    const repeat = series && { rule: series.rule, timeZone: "Europe/Berlin" };
    await exclude({ ...target, from: first(from), to: to && first(to), reason, repeat });
  }
}

async function storeTerms(set, key, { calls }) {
  for (const { tick, ...terms } of calls) {
    await set(key, { ...terms, effectiveFrom: tick === undefined ? undefined : iso(timeOf(tick)) });
  }
}

async function store({ samples, outages, series, hold, whenSilent, rule, rules }) {
  const key = newKey();
  await setPortion(key, { holdSeconds: hold, whenSilent, tenSecondRule: rule });
  await storeTerms(setPortion, key, rules);
  const rows = samples.map((each) => ({
    portion: key,
    time: iso(timeOf(each.tick)),
    state: each.state,
    ...(each.hold === Infinity ? { untilNext: true } : { holdSeconds: each.hold || null }),
  }));
  for (const half of [rows.slice(4), rows.slice(0, 5)]) await send("samples", half, NO_HOUSEKEEPING);
  const log = outages.map(([{ from, to }, lostFraction], id) => ({
    portion: key,
    id,
    start: timeOf(from),
    end: to && timeOf(to),
    lostFraction,
  }));
  await send("outages", log);
  for (const [first, bitErrors] of series)
    await send("seconds", { portion: key, start: timeOf(first), bitErrors }, NO_HOUSEKEEPING);
  await storeExclusions({ portions: [key] }, rules);
  return key;
}

function errorsOf({ series }) {
  return range(0, 3 * TICKS).map((each) => {
    const counts = series.flatMap(([first, errors]) => errors[each - first] ?? []);
    return counts.length > 0 ? Math.max(...counts) : null;
  });
}

const reasonsAt = ({ exclusions }, each) =>
  exclusions.filter(([time, , series]) => covers(time, each) && series?.falls !== false).map(([, reason]) => reason);

function modelOf(given) {
  const errors = errorsOf(given);
  const seconds = secondStates(errors, given.rule);
  const firsts = [
    given.samples.map((s) => s.tick),
    given.outages.map(([o]) => o.from),
    given.series.map(([first]) => first),
  ];
  return (each) => {
    if (reasonsAt(given.rules, each).includes("PROBE_FAULT")) return "UNKNOWN";
    const said = [sampleStateAt(given.samples, given.hold, each), seconds[each]];
    if (said.includes("UNAVAILABLE") || given.outages.some(([time, lost]) => lost === 1 && covers(time, each)))
      return "UNAVAILABLE";
    const assumed = given.whenSilent === "AVAILABLE" && errors[each] === null && each >= Math.min(...firsts.flat());
    return said.includes("AVAILABLE") || assumed ? "AVAILABLE" : "UNKNOWN";
  };
}

function bucketsOf(stateAt, rules, [from, to], minimumAt = (each) => termAt(rules.calls, "minOutageSeconds", each)) {
  const measuredAt = (each) => (reasonsAt(rules, each).includes("PROBE_FAULT") ? "UNKNOWN" : stateAt(each));
  return range(from, to).map((each) => {
    const schedule = termAt(rules.calls, "schedule", each);
    if (schedule && !inSchedule(schedule, timeOf(each))) return "unscheduled";
    if (reasonsAt(rules, each).some((reason) => reason !== "PROBE_FAULT")) return "excluded";
    return judgedStateAt(measuredAt, minimumAt(each), each);
  });
}

const near = (figures) =>
  Object.fromEntries(
    Object.entries(figures).map(([name, value]) => [name, value === null ? null : expect.closeTo(value, 9)]),
  );

const ownPercent = ({ calls }, each) => termAt(calls, "objective", each)?.availabilityPercent ?? null;

async function expectJudgement(root, key, [from, to], buckets, percentAt) {
  const fields = "verdict objective { availabilityPercent } errorBudget { allowedSeconds }";
  const served = await report(key, timeOf(from), timeOf(to), fields, root);
  const { verdict, ...figures } = judgementOf(buckets, range(from, to).map(percentAt), 1);
  expect({
    verdict: served.verdict,
    percent: served.objective?.availabilityPercent ?? null,
    allowedSeconds: served.errorBudget?.allowedSeconds ?? null,
  }).toEqual({ verdict, ...near(figures) });
}

const CREDIT = "credit { percent percentIfUnknownWasDown }";

function expectedCredit(stateAt, rules, ticks) {
  const terms = termAt(rules.calls, "credits", ticks[0]);
  return terms && near(creditPercentsOf(terms, bucketsOf(stateAt, rules, ticks)));
}

async function expectContract(root, key, ticks, stateAt, rules) {
  const [judged, measured] = [bucketsOf(stateAt, rules, ticks), bucketsOf(stateAt, rules, ticks, () => 0)];
  expect(await report(key, ...ticks.map(timeOf), `ignoredSeconds ${CREDIT}`, root)).toEqual({
    ignoredSeconds: judged.filter((bucket, i) => bucket === "AVAILABLE" && measured[i] === "UNAVAILABLE").length,
    credit: expectedCredit(stateAt, rules, ticks),
  });
}

it("gives a portion the model's figures and timeline, before and after compaction", async () => {
  await fc.assert(
    fc.asyncProperty(evidence, window, async (given, [from, to]) => {
      const key = await store(given);
      const buckets = bucketsOf(modelOf(given), given.rules, [from, to]);
      expect(await report(key, timeOf(from), timeOf(to))).toEqual(near(figuresOf(buckets, 1)));
      const { timeline, ...figures } = await report(
        key,
        timeOf(from),
        timeOf(to),
        `${FIGURES} timeline { nodes { start end bucket } }`,
      );
      expect(figures).toEqual(near(figuresOf(buckets, 1)));
      const served = timeline.nodes.flatMap(({ start, end, bucket }) =>
        Array((Date.parse(end) - Date.parse(start)) / SECOND).fill(bucket),
      );
      expect(served).toEqual(buckets.map((bucket) => bucket.toUpperCase()));
      await expectJudgement("portion", key, [from, to], buckets, (each) => ownPercent(given.rules, each));
      await expectContract("portion", key, [from, to], modelOf(given), given.rules);
    }),
    { numRuns: 120 },
  );
});

it("gives the model's error performance in any window, under both rules", async () => {
  const fields = "availableSeconds unavailableSeconds unknownSeconds outageCount erroredSeconds severelyErroredSeconds";
  await fc.assert(
    fc.asyncProperty(evidence, fc.array(window, { minLength: 3, maxLength: 3 }), async (given, windows) => {
      const key = await store({ ...given, samples: [], outages: [] });
      const errors = errorsOf(given);
      for (const [index, [from, to]] of windows.entries()) {
        const rule = [given.rule, "RETROACTIVE", "ON_DETECTION"][index];
        const args = `${between(timeOf(from), timeOf(to))} ${index > 0 ? `rule: ${rule}` : ""}`;
        expect((await portion(key, `errorPerformance(${args}) { ${fields} }`)).errorPerformance).toEqual(
          errorFiguresOf(errors.slice(from, to), secondStates(errors, rule).slice(from, to)),
        );
      }
    }),
    { numRuns: 80 },
  );
});

it("gives a service the model's figures, and shares its downtime as the model does", async () => {
  const rename = (structure, keys) =>
    JSON.parse(JSON.stringify(structure).replace(/"#(\d)"/g, (_, i) => `"${keys[i]}"`));
  function atFault(part, stateOf) {
    if (structureState(part, stateOf) !== "UNAVAILABLE") return [];
    return part.portion
      ? [part.portion]
      : (part.series ?? part.parallel ?? part.atLeast.of).flatMap((each) => atFault(each, stateOf));
  }
  const structure = structureOver(["#0", "#1", "#2"], 2);
  const seldom = fc.oneof(fc.constant(null), objective);
  const serviceRules = fc.record({
    exclusions,
    calls: callsOver({ schedule, objective: seldom, structure, minOutageSeconds, credits }),
  });
  const three = fc.array(evidence, { minLength: 3, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(three, serviceRules, window, async (portions, shape, [from, to]) => {
      const keys = [];
      for (const each of portions) keys.push(await store(each));
      const [key, own, models] = [newKey(), rename(shape, keys), portions.map(modelOf)];
      const structureAt = (each) => termAt(own.calls, "structure", each);
      await storeTerms(setService, key, own);
      await storeExclusions({ services: [key] }, own);
      const statesAt = (each) => (name) => models[keys.indexOf(name)](each);
      const stateAt = (each) => structureState(structureAt(each), statesAt(each));
      const buckets = bucketsOf(stateAt, own, [from, to]);

      const shares = {};
      for (const each of range(from, to).filter((_, i) => buckets[i] === "UNAVAILABLE")) {
        const blamed = new Set(atFault(structureAt(each), statesAt(each)));
        for (const name of blamed) shares[name] = (shares[name] ?? 0) + 1 / blamed.size;
      }
      const fields = `${FIGURES} portions { portionKey attributedSeconds ${CREDIT} }`;
      const { portions: served, ...figures } = await report(key, timeOf(from), timeOf(to), fields, "service");
      expect(figures).toEqual(near(figuresOf(buckets, 1)));
      const attributed = served.filter((each) => each.attributedSeconds > 0).map(Object.values);
      expect(Object.fromEntries(attributed)).toEqual(near(shares));
      for (const { portionKey, credit } of served) {
        const index = keys.indexOf(portionKey);
        expect(credit).toEqual(expectedCredit(models[index], portions[index].rules, [from, to]));
      }
      await expectContract("service", key, [from, to], stateAt, own);

      const derivedAt = (each) =>
        structurePercent(structureAt(each), (name) => ownPercent(portions[keys.indexOf(name)].rules, each));
      await expectJudgement("service", key, [from, to], buckets, (each) => ownPercent(own, each) ?? derivedAt(each));
    }),
    { numRuns: 60 },
  );
});
