import { describe, expect, it } from "vitest";
import {
  at,
  DAY,
  EXCLUSION_CREATE,
  exclude,
  gql,
  HOUR,
  iso,
  mutation,
  newKey,
  PORTION_SET,
  portion,
  refusal,
  report,
  request,
  send,
  setPortion,
  setService,
  T0,
  withOutages,
} from "../../support/client.ts";
import { WEEK } from "../../support/model.ts";

const time = Date.parse;
const BERLIN = "Europe/Berlin";

describe("holidays", () => {
  const schedule = (start, end, holidays) => ({ timeZone: BERLIN, windows: [{ days: WEEK, start, end }], holidays });
  const hoursOff = async (key, from, to) => (await report(key, time(from), time(to))).unscheduledSeconds / 3600;

  it("are whole local days, of 23 or 25 hours when the clocks change", async () => {
    const key = await withOutages([], {
      schedule: schedule("00:00", "24:00", ["2025-10-26", "2025-03-30", "2025-10-26"]),
    });
    expect((await portion(key, "schedule { holidays }")).schedule.holidays).toEqual(["2025-03-30", "2025-10-26"]);
    expect(await hoursOff(key, "2025-03-01", "2025-04-01")).toBe(23);
    expect(await hoursOff(key, "2025-10-01", "2025-11-01")).toBe(25);
    expect(await hoursOff(key, "2025-10-01", "2025-10-25T23:00Z")).toBe(1);
    expect((await request(`/portion?key=${key}&month=2025-03`)).text).toContain(
      "(Europe/Berlin), except on 2025-03-30.",
    );
  });

  it("cut a night shift at midnight", async () => {
    const key = await withOutages([], { schedule: schedule("22:00", "06:00", ["2025-03-05"]) });
    expect(await hoursOff(key, "2025-03-04T22:00+01:00", "2025-03-05T06:00+01:00")).toBe(6);
    expect(await hoursOff(key, "2025-03-05T22:00+01:00", "2025-03-06T06:00+01:00")).toBe(2);
  });

  it.each(["2025-02-30", "25.12.2025", "2025-12-25T00:00:00Z"])("refuse %s", async (date) => {
    const input = { schedule: schedule("08:00", "18:00", [date]) };
    expect(await refusal(PORTION_SET, { key: newKey(), input })).toMatch(/holidays\[0\]: .* not a day of the calendar/);
  });
});

describe("a repeating exclusion", () => {
  async function series(from, rule, { timeZone = BERLIN, hours = 1, ...more } = {}) {
    const key = await withOutages([]);
    const id = await exclude({
      portions: [key],
      from,
      to: iso(time(from) + hours * HOUR),
      repeat: { rule, timeZone },
      ...more,
    });
    return { key, id };
  }
  const startsIn = async (key, from, to, root) =>
    (await report(key, time(from), time(to), "exclusions { from }", root)).exclusions.map((each) =>
      each.from.slice(0, 16),
    );

  // From the examples of RFC 5545 3.8.5.3, which start at 09:00 in New York.
  it.each([
    ["1997-09-02", "FREQ=DAILY;INTERVAL=10;COUNT=5", "09-02T13 09-12T13 09-22T13 10-02T13 10-12T13"],
    [
      "1997-09-02",
      "FREQ=WEEKLY;UNTIL=19970917T000000Z;WKST=SU;BYDAY=TU,TH",
      "09-02T13 09-04T13 09-09T13 09-11T13 09-16T13",
    ],
    ["1997-09-22", "FREQ=MONTHLY;COUNT=6;BYDAY=-2MO", "09-22T13 10-20T13 11-17T14 12-22T14 01-19T14 02-16T14"],
    ["1997-09-04", "RRULE:FREQ=MONTHLY;COUNT=3;BYDAY=TU,WE,TH;BYSETPOS=3", "09-04T13 10-07T13 11-06T14"],
    ["1997-08-05", "FREQ=WEEKLY;INTERVAL=2;COUNT=4;BYDAY=TU,SU;WKST=SU", "08-05T13 08-17T13 08-19T13 08-31T13"],
    ["1997-05-12", "freq=yearly;byweekno=20;byday=mo", "05-12T13 05-11T13 05-17T13"],
  ])("from %s follows %s", async (date, rule, starts) => {
    const { key } = await series(`${date}T09:00:00-04:00`, rule, { timeZone: "America/New_York" });
    const all = await startsIn(key, "1997-01-01", "2000-01-01");
    expect(all.map((start) => start.slice(5, 13)).join(" ")).toBe(starts);
    expect(await startsIn(key, `${all[1]}:01Z`, "2000-01-01")).toEqual(all.slice(1));
  });

  it("keeps its wall-clock time and its length when the clocks change", async () => {
    const { key } = await series("2025-03-23T02:30:00+01:00", "FREQ=WEEKLY");
    expect(await startsIn(key, "2025-03-20", "2025-04-10")).toEqual([
      "2025-03-23T01:30",
      "2025-03-30T01:30",
      "2025-04-06T00:30",
    ]);
    expect(await startsIn(key, "2025-10-20", "2025-11-05")).toEqual(["2025-10-26T00:30", "2025-11-02T01:30"]);
    expect((await report(key, time("2025-10-26"), time("2025-10-27"))).excludedSeconds).toBe(3600);
  });

  it("reaches into a window from days before, and is still found centuries on", async () => {
    const { key } = await series("2025-03-07T18:00:00Z", "FREQ=WEEKLY", { timeZone: "UTC", hours: 60 });
    expect((await report(key, T0 + 14 * DAY, T0 + 15 * DAY)).excludedSeconds).toBe(6 * 3600);
    // The calendar comes round in 400 years.
    expect(await startsIn(key, "2425-03-05", "2425-03-12")).toEqual(["2425-03-07T18:00"]);
  });

  it("is ended with UNTIL, which keeps its past, and is listed until then", async () => {
    const { key, id } = await series(at(60), "FREQ=DAILY", { timeZone: "UTC" });
    const listed = async (from) =>
      (await gql(`{ exclusions(portion: "${key}", from: "${from}") { nodes { repeat { rule } } } }`)).nodes;
    const update = (input) => gql(mutation(`exclusionUpdate(id: "${id}", input: { ${input} })`));
    const hours = async () => (await report(key, T0 + DAY, T0 + 10 * DAY)).excludedSeconds / 3600;
    expect(await listed("2030-01-01T00:00:00Z")).toEqual([{ repeat: { rule: "FREQ=DAILY" } }]);
    await update('comment: "nightly"');
    expect(await hours()).toBe(9);
    await update('repeat: { rule: "FREQ=DAILY;UNTIL=20250305", timeZone: "UTC" }');
    expect(await hours()).toBe(2);
    expect([(await listed("2025-03-05T01:30:00Z")).length, (await listed("2025-03-07T00:00:00Z")).length]).toEqual([
      1, 0,
    ]);
    await update("repeat: null");
    expect(await hours()).toBe(0);
  });

  it("shows in the status, and as a probe fault reaches a service in each of its periods", async () => {
    const daily = await series(iso(Date.now() - 5 * DAY - HOUR), "FREQ=DAILY", { timeZone: "UTC", hours: 2 });
    expect((await portion(daily.key, "status { excluded }")).status.excluded).toBe(true);
    const { key } = await series(at(60), "FREQ=DAILY;COUNT=3", { reason: "PROBE_FAULT" });
    await setService(key, { structure: { portion: key } });
    await setService(key, {
      structure: { series: [{ portion: key }, { portion: daily.key }] },
      effectiveFrom: at(1440),
    });
    expect((await report(key, T0, T0 + 9 * DAY, "unknownSeconds", "service")).unknownSeconds).toBe(3 * 3600);
    expect(await startsIn(key, "2025-03-01", "2025-04-01", "service")).toHaveLength(3);
  });

  it("comes from a list, which needs a zone, and changes when the list does", async () => {
    const key = await withOutages([]);
    const list = (rule) => `portion,start,duration,rrule\n${key},2025-03-03T01:00:00Z,1h,${rule}\n`;
    const csv = { headers: { "Content-Type": "text/csv" } };
    const refused = async (path, rule) => (await request(`/webhooks/${path}`, { ...csv, body: list(rule) })).text;
    expect(await refused("exclusions", "FREQ=DAILY")).toContain("repeatTimeZone");
    expect(await refused("exclusions?timeZone=UTC", "weekly")).toContain("is not a part of a rule");
    const sent = (rule) => send(`exclusions?timeZone=${BERLIN}`, list(rule), csv);
    expect(await sent("FREQ=WEEKLY")).toMatchObject({ created: 1 });
    expect(await sent("FREQ=WEEKLY")).toMatchObject({ unchanged: 1 });
    expect(await startsIn(key, "2025-03-20", "2025-04-01")).toEqual(["2025-03-24T01:00", "2025-03-31T00:00"]);
    expect(await sent("FREQ=WEEKLY;COUNT=4")).toMatchObject({ changed: 1 });
    expect(await startsIn(key, "2025-03-20", "2025-04-01")).toEqual(["2025-03-24T01:00"]);
  });

  it.each([
    ["FREQ=SECONDLY", "FREQ must be DAILY"],
    ["FREQ=DAILY;BYHOUR=1,2", "leave out BYHOUR"],
    ["FREQ=DAILY;BYMINUTE=7", "leave out BYMINUTE"],
    ["FREQ=DAILY;BYMONTH=13", "BYMONTH must be from 1 to 12"],
    ["FREQ=WEEKLY;BYDAYS=TU", "is not a part of a rule"],
    ["FREQ=DAILY\nRDATE:20250101", "FREQ must be"],
    ["BYDAY=MO", "must include FREQ"],
    ["FREQ=WEEKLY;BYDAY=1MO", "MONTHLY or YEARLY"],
    ["FREQ=DAILY;COUNT=2;UNTIL=20260101", "not both"],
    ["FREQ=DAILY;UNTIL=20250101", "UNTIL is before"],
    ["FREQ=DAILY;UNTIL=20250231", "UNTIL must be"],
    ["FREQ=WEEKLY;BYDAY=TU", "does not pick MONDAY 2025-03-03"],
    ["FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30", "does not pick"],
    ["FREQ=DAILY;BYMONTH=3;BYMONTHDAY=3;COUNT=500", "not reached within 100 years"],
    ["FREQ=WEEKLY", "second occurrence would start at 2025-03-10", { to: at(30 * 1440) }],
    ["FREQ=WEEKLY", "needs the end of its first occurrence", { to: null }],
  ])("refuses %j", async (rule, reason, more) => {
    const key = newKey();
    await setPortion(key, {});
    const input = {
      portions: [key],
      from: at(0),
      to: at(60),
      reason: "OUTSIDE_CAUSE",
      repeat: { rule, timeZone: BERLIN },
      ...more,
    };
    expect(await refusal(EXCLUSION_CREATE, { input })).toContain(reason);
  });

  it("is bounded by the allowance of work", async () => {
    const { key } = await series(at(0), "FREQ=DAILY");
    for (const minute of [1, 2, 3, 4, 5])
      await exclude({ portions: [key], from: at(minute), to: at(9), repeat: { rule: "FREQ=DAILY", timeZone: "UTC" } });
    const query = `{ portion(key: "${key}") { report(from: "${at(0)}", to: "2125-01-01T00:00:00Z") { verdict } } }`;
    expect(await refusal(query)).toMatch(/^LIMIT_EXCEEDED/);
  });
});

it("takes a rule that spells out the local time of its first occurrence", async () => {
  const key = await withOutages([]);
  const repeat = { rule: "FREQ=WEEKLY;BYDAY=SU;BYHOUR=4;BYMINUTE=30;BYSECOND=0", timeZone: BERLIN };
  await exclude({ portions: [key], from: "2025-03-23T04:30:00+01:00", to: "2025-03-23T05:30:00+01:00", repeat });
  const excluded = async (from, to) => (await report(key, time(from), time(to))).excludedSeconds;
  expect(await excluded("2025-03-01", "2025-04-01")).toBe(7200);
  expect(await excluded("2025-03-30T04:30+02:00", "2025-03-30T05:30+02:00")).toBe(3600);
});
