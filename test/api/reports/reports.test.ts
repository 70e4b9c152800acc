import { describe, expect, it } from "vitest";
import {
  at,
  between,
  codes,
  DAY,
  exclude,
  gql,
  HOUR,
  iso,
  MINUTE,
  mutation,
  newKey,
  PORTION_SET,
  portion,
  refusal,
  report,
  samples,
  send,
  setPortion,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";

describe("calendar reports", () => {
  it.each([
    ["WEEK", "2024-12-28", "2025-01-08", ["2024-12-28", "2024-12-30", "2025-01-06"]],
    ["MONTH", "2024-01-31", "2024-03-02", ["2024-01-31", "2024-02-01", "2024-03-01"]],
    ["QUARTER", "2024-05-15", "2025-01-02", ["2024-05-15", "2024-07-01", "2024-10-01", "2025-01-01"]],
    ["YEAR", "2023-06-01", "2025-01-01", ["2023-06-01", "2024-01-01"]],
  ])("cut by %s, with the ends clipped", async (per, from, to, starts) => {
    const { reports } = await portion(
      await withOutages([]),
      `reports(${between(Date.parse(from), Date.parse(to))}, per: ${per}) { from to }`,
    );
    expect(reports.map((each) => each.from.slice(0, 10))).toEqual(starts);
    expect(reports.map((each) => each.to.slice(0, 10))).toEqual([...starts.slice(1), to]);
  });

  it("follow the schedule's zone unless another is given", async () => {
    const key = await withOutages([], {
      schedule: { timeZone: "Asia/Tokyo", windows: [{ days: ["MONDAY"], start: "09:00", end: "17:00" }] },
    });
    const args = `${between(T0, T0 + DAY)}, per: DAY`;
    const found = await portion(key, `own: reports(${args}) { to } utc: reports(${args}, timeZone: "UTC") { to }`);
    expect([found.own[0].to, found.utc[0].to]).toEqual([at(15 * 60), at(24 * 60)]);
  });

  it("refuse an unknown zone, and too many periods", async () => {
    const key = await withOutages([]);
    const asking = (args) => refusal(`{ portion(key: "${key}") { reports(${args}, per: DAY) { to } } }`);
    expect(await asking(`${between(T0, T0 + DAY)}, timeZone: "Mars/Olympus"`)).toMatch(
      /timeZone: "Mars\/Olympus" is not/,
    );
    expect(await asking(between(0, T0))).toMatch(/per: DAY makes over 4000 periods/);
    const schedule = { timeZone: "UTC", windows: [{ days: ["MONDAY"], start: "25:00", end: "17:00" }] };
    expect(await refusal(PORTION_SET, { key, input: { schedule } })).toMatch(
      /input.schedule.windows\[0\].start: "25:00"/,
    );
  });
});

describe("the error budget", () => {
  const BUDGET = "verdict errorBudget { allowedSeconds spentSeconds leftSeconds worstCaseLeftSeconds spentPercent }";

  it("is used up exactly where the objective is just met", async () => {
    const key = await withOutages([[10, 11]], { objective: { availabilityPercent: 99.9 } });
    expect(await report(key, T0, T0 + 1000 * MINUTE, BUDGET)).toEqual({
      verdict: "MET",
      errorBudget: { allowedSeconds: 60, spentSeconds: 60, leftSeconds: 0, worstCaseLeftSeconds: 0, spentPercent: 100 },
    });
  });

  it("covers the whole of a period under way, less the maintenance that is to come", async () => {
    const [key, start] = [newKey(), Date.now() - 10 * HOUR];
    await setPortion(key, {
      objective: { availabilityPercent: 99 },
      whenSilent: "AVAILABLE",
      monitoredFrom: iso(start + HOUR),
    });
    await send("outages", { portion: key, start: start + 2 * HOUR, end: start + 2.5 * HOUR });
    await exclude({ portions: [key], from: iso(start + 50 * HOUR), to: iso(start + 60 * HOUR) });
    const { errorBudget } = await report(key, start, start + 110 * HOUR, BUDGET);
    expect(errorBudget).toEqual({
      allowedSeconds: 3600,
      spentSeconds: 1800,
      leftSeconds: 1800,
      worstCaseLeftSeconds: -1800,
      spentPercent: 50,
    });
  });
});

it("judges the MTBSO by its confidence bounds", async () => {
  // Ten failures in 100 available hours. The chi-square quantiles are 9.5908 (20 degrees) and 36.7807 (22).
  const key = await withOutages(range(1, 11).map((i) => [660 * i - 60, 660 * i]));
  const verdicts = [];
  for (const mtbsoHours of [5, 10, 21]) {
    await setPortion(key, { objective: { availabilityPercent: 90, mtbsoHours } });
    const { mtbsoEstimate } = await report(key, T0, T0 + 110 * HOUR, "mtbsoEstimate { lowerHours upperHours verdict }");
    expect(mtbsoEstimate.lowerHours).toHaveDigits(200 / 36.7807, 5);
    expect(mtbsoEstimate.upperHours).toHaveDigits(200 / 9.5908, 5);
    verdicts.push(mtbsoEstimate.verdict);
  }
  expect(verdicts).toEqual(["MET", "INCONCLUSIVE", "MISSED"]);
});

describe("the current status", () => {
  const statusOf = async (key) =>
    (await portion(key, "status { state since previousState excluded scheduled }")).status;

  it.each([MINUTE, 20 * DAY, 900 * DAY])("finds a change %d ms ago", async (age) => {
    const [key, time] = [newKey(), Date.now() - age];
    const rows = [
      [time - DAY, "up"],
      [time, "down"],
      [time + age / 2, "down"],
    ];
    await send(
      "samples?hold=until-next",
      rows.map(([time, state]) => ({ portion: key, time, state })),
    );
    expect(await statusOf(key)).toEqual({
      state: "UNAVAILABLE",
      since: iso(time),
      previousState: "AVAILABLE",
      excluded: false,
      scheduled: true,
    });
  });

  it("is unknown once the last sample has run out, and has no start without any", async () => {
    const key = newKey();
    await setPortion(key, {});
    await exclude({ portions: [key], from: at(0) });
    expect(await statusOf(key)).toMatchObject({ state: "UNKNOWN", since: null, excluded: true });
    await send("samples", samples(key, [0, "up"]));
    expect(await statusOf(key)).toMatchObject({ state: "UNKNOWN", since: at(15), previousState: "AVAILABLE" });
  });
});

it("notes a last sample that leaves an outage open, until a later one ends it", async () => {
  const key = newKey();
  const isNoted = async () => codes(await report(key, T0, T0 + HOUR, "notes { code }")).includes("OUTAGE_STILL_OPEN");
  await send("samples?hold=until-next", samples(key, [10, "down"]));
  expect(await isNoted()).toBe(true);
  await send("samples", samples(key, [10 * 1440, "up"]));
  expect(await isNoted()).toBe(false);
});

describe("seconds", () => {
  const flickering = (length) => range(0, length).map((i) => (i % 8 < 4 ? 0 : 100));

  it("keep their state through days without ten like ones", async () => {
    const key = newKey();
    await send("seconds", {
      portion: key,
      start: T0 - 10_000,
      bitErrors: [...Array(10).fill(64), ...flickering(4 * 86_400)],
    });
    expect(await report(key, T0 + 3 * DAY + HOUR, T0 + 3 * DAY + 2 * HOUR)).toMatchObject({ unavailableSeconds: 3600 });
  });

  it("note a run at the end that may yet change the state, which late seconds then do", async () => {
    const key = newKey();
    const ingest = (start, errors) =>
      gql(
        mutation(
          `secondsIngest(seconds: [{ portion: "${key}", start: "${iso(start)}", bitErrors: [${errors}] }])`,
          "accepted notes { code }",
        ),
      );
    expect(await ingest(T0 + 400, [...Array(10).fill(0), ...Array(6).fill(64)])).toMatchObject({
      accepted: 16,
      notes: [{ code: "START_ROUNDED" }],
    });
    const before = await report(key, T0, T0 + 16_000, "unavailableSeconds notes { code }");
    expect([before.unavailableSeconds, codes(before).includes("STATE_MAY_CHANGE")]).toEqual([0, true]);
    await ingest(T0 + 16_000, Array(4).fill(64));
    expect((await report(key, T0, T0 + 16_000)).unavailableSeconds).toBe(6);
  });
});

describe("estimates from stored samples", () => {
  it("take for A.2 only samples that count and are seven hours apart", async () => {
    const key = newKey();
    const hours = [
      [0, "UNKNOWN"],
      [1, "up"],
      [7, "down"],
      [8, "down"],
      [15, "down"],
      [16, "up"],
      [23, "up"],
    ];
    await send("samples", samples(key, ...hours.map(([hour, state]) => [60 * hour, state])));
    await exclude({ portions: [key], from: at(15 * 60), to: at(15 * 60 + 1) });
    const { samplingEstimate } = await portion(key, `samplingEstimate(${between(T0, T0 + DAY)}) { samples failed }`);
    expect(samplingEstimate).toEqual({ samples: 4, failed: 1 });
  });

  it("leave out samples that mark changes, of which half are down however short the outages", async () => {
    const key = newKey();
    await send("samples?hold=until-next", samples(key, [0, "up"], [600, "down"], [601, "up"]));
    const { samplingEstimate } = await portion(
      key,
      `samplingEstimate(${between(T0, T0 + DAY)}) { samples notes { code } }`,
    );
    expect([samplingEstimate.samples, codes(samplingEstimate).includes("CHANGES_LEFT_OUT")]).toEqual([0, true]);
  });

  it("follow A.3 over the intervals of a plan", async () => {
    const key = newKey();
    // Clean with a good follow-up; failing at the third; clean with a failed follow-up; down at once; broken off.
    const results = ["1111111", "110", "1111110", "0", "11"];
    await send(
      "samples",
      samples(key, ...results.flatMap((text, i) => [...text].map((state, slot) => [100 * i + 5 * slot + 0.2, state]))),
    );
    const intervals = results.map((_, i) => `{ start: "${at(100 * i)}", end: "${at(100 * i + 30)}" }`).reverse();
    const { mtbsoEstimate } = await portion(
      key,
      `mtbsoEstimate(intervals: [${intervals}]) { availableHours failures notes { code } }`,
    );
    expect(mtbsoEstimate.availableHours).toHaveDigits((30 + 10 + 30 + 0 + 10) / 60);
    expect([mtbsoEstimate.failures, codes(mtbsoEstimate).includes("SAMPLES_MISSING")]).toEqual([2, true]);
    const twice = `{ portion(key: "${key}") { mtbsoEstimate(intervals: [${intervals[0]}, ${intervals[0]}]) { failures } } }`;
    expect(await refusal(twice)).toMatch(/two overlap/);
  });
});
