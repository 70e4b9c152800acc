import fc from "fast-check";
import { expect, it } from "vitest";
import {
  at,
  DAY,
  exclude,
  iso,
  MINUTE,
  newKey,
  refusal,
  report,
  reportQuery,
  send,
  setPortion,
  T0,
  withOutages,
} from "../../support/client.ts";
import { range } from "../../support/model.ts";

it("finds the one bad hour of a good month, in the schedule's zone", async () => {
  const schedule = { timeZone: "Asia/Tokyo", windows: [{ days: ["MONDAY", "TUESDAY"], start: "09:00", end: "18:00" }] };
  const key = await withOutages(
    [
      [60, 66],
      [1500, 1506],
    ],
    { schedule, objective: { availabilityPercent: 98 } },
  );
  await exclude({ portions: [key], from: at(120), to: at(180), reason: "PROBE_FAULT" });
  const served = await report(key, T0, T0 + 7 * DAY, "byHourOfDay { hour availabilityPercent verdict }");
  expect(served.byHourOfDay.slice(8, 12).map(Object.values)).toEqual([
    [8, null, "INCONCLUSIVE"],
    [9, 100, "MET"],
    [10, 90, "MISSED"],
    [11, 100, "INCONCLUSIVE"],
  ]);
  expect(await refusal(reportQuery(key, T0, T0 + DAY, 'byHourOfDay(timeZone: "Mars") { hour }'))).toContain(
    "not an IANA",
  );
});

it("agrees with reading the clock each quarter of an hour, also when the clocks change", async () => {
  const QUARTER = 15 * MINUTE;
  const places = fc.constantFrom(
    ["Europe/Berlin", "2025-03-28"],
    ["America/New_York", "2025-10-31"],
    ["Australia/Lord_Howe", "2025-04-03"],
    ["Asia/Kathmandu", "2025-01-01"],
  );
  const run = fc.tuple(fc.constantFrom("up", "down", "unknown"), fc.integer({ min: 1, max: 220 }));
  await fc.assert(
    fc.asyncProperty(places, fc.array(run, { minLength: 3, maxLength: 6 }), async ([timeZone, date], runs) => {
      const [key, start] = [newKey(), Date.parse(date)];
      const states = runs.flatMap(([state, length]) => Array(length).fill(state));
      await setPortion(key, {});
      await send(
        "samples",
        states.map((state, i) => ({ portion: key, time: iso(start + i * QUARTER), state })),
      );
      const clock = new Intl.DateTimeFormat("en-GB", { timeZone, hour: "numeric", hourCycle: "h23" });
      const hours = states.map((_, i) => Number(clock.format(start + i * QUARTER)));
      const seconds = (hour, state) => 900 * states.filter((each, i) => each === state && hours[i] === hour).length;
      const fields = `byHourOfDay(timeZone: "${timeZone}") { availableSeconds unavailableSeconds unknownSeconds }`;
      const { byHourOfDay } = await report(key, start, start + states.length * QUARTER, fields);
      expect(byHourOfDay.map(Object.values)).toEqual(
        range(0, 24).map((hour) => ["up", "down", "unknown"].map((state) => seconds(hour, state))),
      );
    }),
    { numRuns: 30 },
  );
});
