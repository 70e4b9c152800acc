import { describe, expect, it } from "vitest";
import { codes } from "../support/client.ts";
import { dryRun, preview, whyRefused } from "../support/uploads.ts";
import { row, text, workbook } from "../support/workbooks.ts";

const START = "2025-03-14T10:00:00Z";

async function secondsOf(duration, heading = "Duration", options = "") {
  const [{ start, end }] = await preview("outages", `start;${heading}\n${START};${duration}`, `portion=p&${options}`);
  return (Date.parse(end) - Date.parse(start)) / 1000;
}

describe("a duration", () => {
  it.each([
    ["1h 5m", 3900],
    ["1h5m0s", 3900],
    ["1 hrs, 5 mins", 3900],
    ["1 Hour and 5 Minutes", 3900],
    ["1 Std. 5 Min.", 3900],
    ["1 heure 5 minutes", 3900],
    ["1,5 h", 5400],
    ["1h30", 5400],
    ["01:05:00", 3900],
    ["26:00:00.5", 93_600.5],
    ["1 day, 2:00:00", 93_600],
    ["1.02:00:00", 93_600],
    ["0d 0h 0m 0s", 0],
    ["P1DT2H", 93_600],
  ])("is read from %s", async (text, seconds) => {
    expect(await secondsOf(text)).toBe(seconds);
  });

  it("takes its unit from the column's name, else from the option", async () => {
    expect([
      await secondsOf("65", "Duration (in mins.)", "durationUnit=hours"),
      await secondsOf("65000", "durationMs"),
      await secondsOf("1:05", "Duration (h:mm)"),
      await secondsOf("65", "Downtime", "durationUnit=s"),
      await secondsOf("1:05", "Duration", "durationUnit=minutes"),
      await secondsOf("0", "Duration", "durationUnit=minutes"),
    ]).toEqual([3900, 65, 3900, 65, 65, 0]);
  });

  it.each([
    ["65", /has no unit.*durationUnit=\?/],
    ["1:05", /durationUnit=hours, or durationUnit=minutes/],
    ["1M 2d", /no length of time/],
    ["1 month 5 minutes", /no length of time/],
    ["about 5 minutes", /no length of time/],
    ["5 min 2", /no length of time/],
  ])("is refused as %s", async (text, message) => {
    expect(await whyRefused("outages", `start;duration\n${START};${text}`, "portion=p")).toMatch(message);
  });

  it.each([
    ["Duration (h:min)", "05:30", 19_800],
    ["Dauer (Std.:Min.)", "05:30", 19_800],
    ["Duration [h]:mm", "26:30", 95_400],
    ["Duration (min:sec)", "05:30", 330],
    ["Duration (dd:hh:mm)", "01:05:30", 106_200],
    ["Duration (hh:mm)", "01:05:30", 3930],
    ["Duration (hh:mm)", "0", 0],
  ])("follows the clock's form in %s for %s", async (heading, text, seconds) => {
    expect(await secondsOf(text, heading)).toBe(seconds);
  });

  it.each([
    ["Duration (hh:mm)", "45", "", /is not hours:minutes.*durationUnit=\?/],
    ["Duration (hh:mm:ss)", "0.0416667", "", /is not hours:minutes:seconds/],
    ["Duration (hh:mm:ss)", "05:30", "", /could be hours and minutes/],
    ["Duration (hh.mm)", "1.30", "durationUnit=hours", /with colons/],
  ])("is refused under %s as %s", async (heading, text, options, message) => {
    expect(await whyRefused("outages", `start;${heading}\n${START};${text}`, `portion=p&${options}`)).toMatch(message);
  });

  it("is taken from the finest of several columns, with a note", async () => {
    const { json } = await dryRun("outages", `start,Duration (h),Duration (s)\n${START},0.0,95`, "portion=p");
    expect(json.preview).toMatchObject([{ end: "2025-03-14T10:01:35.000Z" }]);
    expect(codes(json)).toContain("OTHER_COLUMN_FITS");
  });

  it("is refused if hours and minutes stand in a column each", async () => {
    const body = `start,Duration (hours),Duration (minutes)\n${START},2,30`;
    expect(await whyRefused("outages", body, "portion=p")).toMatch(/add them up/);
  });

  it("gives way to an end, even an empty one", async () => {
    expect(await preview("outages", `start,end,duration\n${START},,5m`, "portion=p")).toMatchObject([{ end: null }]);
  });
});

describe("an end that is a time of day", () => {
  const endOf = async (row) =>
    (await preview("outages", `Date,Start,End\n${row}`, "portion=p&timeZone=Europe/Berlin"))[0].end;

  it.each([
    ["2025-03-14,23:30,00:45", "2025-03-14T23:45:00.000Z"],
    ["2025-03-14,23.30,00.45", "2025-03-14T23:45:00.000Z"],
    ["2025-03-14,11pm,1am", "2025-03-15T00:00:00.000Z"],
    ["2025-03-14,23:30,00:00", "2025-03-14T23:00:00.000Z"],
    ["2025-03-29,23:30,03:30", "2025-03-30T01:30:00.000Z"],
    ["2025-03-30,23:30,02:30", "2025-03-31T00:30:00.000Z"],
    ["2025-10-26,02:50,02:10", "2025-10-26T01:10:00.000Z"],
  ])("is the first such after the start in %s", async (row, end) => {
    expect(await endOf(row)).toBe(end);
  });

  it("is refused if a duration puts it on a later day, which is then read", async () => {
    const [body, options] = ["Date,Start,End,Duration\n2025-03-14,10:00,11:00,25h", "portion=p&timeZone=UTC"];
    expect(await whyRefused("outages", body, options)).toMatch(/later day.*columns=end: /);
    expect(await preview("outages", body, `${options}&columns=end:`)).toMatchObject([
      { end: "2025-03-15T11:00:00.000Z" },
    ]);
  });

  it("stands over any other duration, even if it is empty", async () => {
    const body = "Date,Start,End,Duration\n2025-03-14,10:00,11:00,59m\n2025-03-15,10:00,11:00,60\n2025-03-16,10:00,,5m";
    const ends = (await preview("outages", body, "portion=p&timeZone=UTC")).map(({ end }) => end);
    expect(ends).toEqual(["2025-03-14T11:00:00.000Z", "2025-03-15T11:00:00.000Z", null]);
  });

  it("stands over a duration that is an error", async () => {
    const rows = [
      row(...["Date", "Start", "End", "Duration"].map(text)),
      row(...["2025-03-14", "10:00", "11:00"].map(text), '<c t="e"><v>#VALUE!</v></c>'),
    ];
    expect(await preview("outages", workbook(rows.join("")), "portion=p&timeZone=UTC")).toMatchObject([
      { end: "2025-03-14T11:00:00.000Z" },
    ]);
  });

  it("is noted if that makes most of a day", async () => {
    const { json } = await dryRun("outages", "Date,Start,End\n2025-03-14,10:00,09:05", "portion=p&timeZone=UTC");
    expect(codes(json)).toEqual(["END_WITHOUT_DATE"]);
  });
});
