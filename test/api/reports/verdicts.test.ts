import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import {
  at,
  DAY,
  iso,
  MINUTE,
  newKey,
  portion,
  report,
  request,
  samples,
  send,
  setPortion,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";

const YEAR_END = T0 + 364 * DAY;

/** Up all week, then a second of silence and a minute down: 168 hours between outages, against X.137's 1,200. */
async function failingWeekly(key = newKey()) {
  await setPortion(key, { objective: { type: "X137_NATIONAL_A" } });
  const weeks = range(0, 52).flatMap((week) => [
    { portion: key, time: iso(T0 + week * 7 * DAY), state: "up", holdSeconds: 7 * 86_400 - 61 },
    { portion: key, time: iso(T0 + (week + 1) * 7 * DAY - MINUTE), state: "down", holdSeconds: 60 },
  ]);
  await send("samples", weeks);
  return key;
}

describe("unknown time", () => {
  it("does not hide the failure that follows it", async () => {
    expect(await report(await failingWeekly(), T0, YEAR_END, "failures mtbsoEstimate { verdict }")).toEqual({
      failures: 52,
      mtbsoEstimate: { verdict: "MISSED" },
    });
  });

  it("makes no second failure of an outage that it parts, and none at the window's start", async () => {
    const key = newKey();
    await send("samples?hold=60", samples(key, [1, "down"], [3, "up"], [5, "down"], [7, "down"]));
    const { outages } = await report(key, T0, T0 + DAY, "outages { nodes { isFailure } }");
    expect(outages.nodes.map((outage) => outage.isFailure)).toEqual([false, true, false]);
  });

  it.each([
    ["down", 1],
    ["up", 0],
  ])("before a test that is %s gives %d failures in X.137 A.3", async (state, failures) => {
    const key = newKey();
    await send("samples", samples(key, [0, "up"], [10, "up"], [30, state], [40, "down"]));
    const args = `intervals: [{ start: "${at(0)}", end: "${at(60)}" }], sampleMinutes: 10`;
    const { mtbsoEstimate } = await portion(key, `mtbsoEstimate(${args}) { failures availableHours }`);
    expect(mtbsoEstimate).toEqual({ failures, availableHours: 20 / 60 });
  });
});

describe("the overall verdict", () => {
  const FIELDS = "verdict overallVerdict mtbsoEstimate { verdict }";
  const verdictsOf = async (key, to) => {
    const found = await report(key, T0, to, FIELDS);
    return [found.verdict, found.mtbsoEstimate.verdict, found.overallVerdict];
  };

  // In 720 hours at an MTBSO of 1,200, P(2 failures or more) is 12.2% and P(3 or more) 2.3%, under the 2.5% of a tail.
  it.each([
    [0, 1, ["MET", "INCONCLUSIVE", "MET"]],
    [2, 1, ["MET", "INCONCLUSIVE", "MET"]],
    [3, 1, ["MET", "MISSED", "MISSED"]],
    [1, 300, ["MISSED", "INCONCLUSIVE", "MISSED"]],
  ])("of a month with %d outages of %d minutes follows from both objectives", async (count, minutes, verdicts) => {
    const outages = range(1, count + 1).map((day) => [day * 1440, day * 1440 + minutes]);
    const key = await withOutages(outages, { objective: { type: "X137_NATIONAL_A" } });
    expect(await verdictsOf(key, T0 + 30 * DAY)).toEqual(verdicts);
  });

  it("leads on the pages, and follows the columns of release 1.0.0 in the CSV", async () => {
    const key = await failingWeekly();
    const { text } = await request(`/export/reports.csv?portion=${key}&from=${at(0)}&to=${iso(YEAR_END)}`);
    const [header, row] = Papa.parse(text).data;
    expect([header.slice(23, 27), row[header.indexOf("verdict")], row.slice(24, 27)]).toEqual([
      ["notes", "overallVerdict", "mtbsoObjectiveHours", "mtbsoVerdict"],
      "MET",
      ["MISSED", "1200", "MISSED"],
    ]);
    for (const path of [`/portion?key=${key}`, `/fleet?keyPrefix=${key}`]) {
      // Further down, each hour of the day has a verdict of its own.
      const [top] = (await request(`${path}&month=2025-04`)).text.split("Availability by hour of day");
      const badges = top.match(/(?<=class="badge )\w+/g);
      expect(new Set(badges), path).toEqual(new Set(["MISSED"]));
    }
  });
});

describe("severely errored seconds that have no state yet", () => {
  it("are not silence in a report", async () => {
    const key = await withOutages([]);
    await send(
      "seconds",
      range(0, 60).map((i) => ({ portion: key, start: T0 + i * 10_000, bitErrors: Array(9).fill(9000) })),
    );
    expect(await report(key, T0, T0 + 10 * MINUTE)).toMatchObject({ availableSeconds: 60, unknownSeconds: 540 });
  });

  it("nor in the status", async () => {
    const key = await withOutages([]);
    // Nine bad seconds and a good one, over and over, from a minute ago until five minutes ahead.
    const bitErrors = range(0, 360).map((i) => (i % 10 === 9 ? 0 : 9000));
    await send("seconds", { portion: key, start: Date.now() - MINUTE, bitErrors });
    expect((await portion(key, "status { state }")).status.state).toBe("UNKNOWN");
  });
});

it("says when available time rests on one sample long past, with its date", async () => {
  const key = newKey();
  await send("samples?hold=until-next", samples(key, [0, "up"], [640 * 1440, "up"]));
  const doubts = async (from, to) =>
    (await report(key, T0 + from * DAY, T0 + to * DAY, "notes { code message }")).notes
      .filter((note) => note.code === "OLD_SAMPLE_HELD")
      .map((note) => note.message);
  expect([await doubts(0, 30), await doubts(600, 630), await doubts(640, 641)]).toEqual([
    [],
    [expect.stringContaining(at(0))],
    [],
  ]);
  expect((await request(`/portion?key=${key}&month=2026-10`)).text).toMatch(/class="notice">Available time of/);
});
