import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { iso, MINUTE, T0 } from "../support/client.ts";
import { preview, whyRefused } from "../support/uploads.ts";

describe("times", () => {
  const file = (...times) => `time;state\n${times.map((time) => `${time};up\n`).join("")}`;
  const read = async (options, ...times) =>
    (await preview("samples", file(...times), `portion=p&${options}`)).map((row) => row.time);
  const refuse = (options, ...times) => whyRefused("samples", file(...times), `portion=p&${options}`);
  const BERLIN = "timeZone=Europe/Berlin";

  it.each([
    "2025-03-14 13:00:00Z",
    "2025-03-14T14:00+0100",
    "2025-03-14 08:00:00 -05",
    "2025-03-14 13:00:00 UTC",
    "2025-03-14 13:00:00 +0000 UTC",
    "2025-03-14T14:00:00+01:00[Europe/Berlin]",
    "Fri, 14 Mar 2025 13:00:00 GMT",
    "20250314T130000Z",
    "1741957200",
    "1741957200,0",
    "1741957200000",
    "1741957200000000000",
    "1,741,957,200",
    "2025-03-14 14:00",
    "2025/3/14 14:00:00,000",
    "14.03.2025 14:00",
    "14.3.25, 14.00",
    "3/14/2025 2:00:00\u202fPM",
    "3/14/25 2 p.m.",
    "14-Mar-2025 14:00",
    "March 14, 2025 at 2:00 PM",
    "202503141400",
    "Fri Mar 14 14:00:00 2025",
    "Fri Mar 14 13:00:00 UTC 2025",
    "Fri Mar 14 13:00:00 +0000 2025",
    "Fri Mar 14 2025 14:00:00 GMT+0100 (Central European Standard Time)",
    "[14/Mar/2025:08:00:00 -0500]",
    "Mar 14, 2025 @ 14:00:00.000",
    "/Date(1741957200000+0100)/",
    "14-MAR-25 02.00.00.000000 PM",
    "2025 Mar 14 14:00",
    "14:00 14.03.2025",
    "14. Mrz 2025 14:00 Uhr",
    "14/03/2025 à 14h00",
    "mar. 14, 2025 14:00",
    "2025年3月14日 午後2:00",
    "2025-03-14 14:00 MEZ",
    "2025-03-14 13:00 (UTC)",
    "2025-03-14 15:00 UTC+2",
    "2025-03-14 18:30 GMT+05:30",
    "2025-03-14 22:00 Asia/Tokyo",
    "2025-03-14T13:00Z[UTC]",
  ])("reads %s", async (time) => {
    expect(await read(BERLIN, time)).toEqual(["2025-03-14T13:00:00.000Z"]);
  });

  it("reads what Intl writes in the common languages", async () => {
    const locales = "en-US en-GB de fr es pt-BR it nl sv da nb pl cs ru ja zh".split(" ");
    const minute = fc.integer({ min: T0 / MINUTE - 500_000, max: T0 / MINUTE }).map((count) => count * MINUTE);
    const style = fc.constantFrom("long", "full");
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...locales), style, minute, async (locale, dateStyle, time) => {
        const text = new Intl.DateTimeFormat(locale, { dateStyle, timeStyle: "short", timeZone: "UTC" }).format(time);
        expect(await read("timeZone=UTC", text), text).toEqual([iso(time)]);
      }),
      { numRuns: 400 },
    );
  });

  it("lets an abbreviation settle the hour that comes twice", async () => {
    expect(await read(BERLIN, "2025-10-26 02:30 CET", "2025-10-26 02:30 CEST")).toEqual([
      "2025-10-26T01:30:00.000Z",
      "2025-10-26T00:30:00.000Z",
    ]);
  });

  it.each([
    ["Time (CET),state\n2025-07-14 12:00,up", BERLIN],
    ["Time (UTC+2),state\n2025-07-14 12:00,up", "timeZone=Asia/Tokyo"],
    ["Time [Europe/Berlin],state\n2025-07-14 12:00,up", ""],
    ["Date (UTC),Time,state\n2025-07-14,10:00,up", BERLIN],
    ["utcTime,state\n2025-07-14 10:00,up", BERLIN],
    ["time,tz,state\n2025-07-14 19:00,Asia/Tokyo,up", BERLIN],
    ["time,zone,state\n2025-07-14 12:00,dmz,up", BERLIN],
    ["time,utc_offset,state\n2025-07-14 06:00,-240,up", "timeZone=America/New_York"],
    ["time,utc_offset,state\n2025-07-14 15:30,+530,up", ""],
    ["time,state\n2025-07-14 11:00,up", "timeZone=UTC+1"],
  ])("takes the zone of %j", async (body, options) => {
    expect((await preview("samples", body, `portion=p&${options}`))[0].time).toBe("2025-07-14T10:00:00.000Z");
  });

  it.each([
    ["Time (EST),state\n2025-07-14 12:00,up", /timeZone=America\/New_York/],
    ["time,utc_offset,state\n2025-01-14 10:00,-300,up", /zone is "-300".*columns=zone:/],
  ])("refuses the zone of %j beside another", async (body, message) => {
    expect(await whyRefused("samples", body, `portion=p&${BERLIN}`)).toMatch(message);
  });

  it.each([
    [["14.03.2025 14:00-14:15"], [["14:00", 900]]],
    [["2025-03-14 14:00 - 2025-03-14 14:30"], [["14:00", 1800]]],
    [["2025-03-14T14:00:00Z/2025-03-14T15:00:00Z"], [["14:00", 3600]]],
    [["3/14/2025 11:00:00 PM - 12:00:00 AM"], [["23:00", 3600]]],
    [["2025-03-14 15:00 - 15:05 UTC+1"], [["14:00", 300]]],
    [
      ["2025-03-14 04:00-05:00", "2025-03-14 05:00-06:00"],
      [
        ["04:00", 3600],
        ["05:00", 3600],
      ],
    ],
    [
      ["2025-03-14 03:00-05:00", "2025-03-14 04:00-05:00"],
      [
        ["08:00", undefined],
        ["09:00", undefined],
      ],
    ],
    [["2025-03-14 10:00-05:00"], [["15:00", undefined]]],
    [["2025-03-14T04:00-05:00"], [["09:00", undefined]]],
  ])("tells intervals from offsets in %j", async (times, expected) => {
    const rows = await preview("samples", file(...times), "portion=p&timeZone=UTC");
    expect(rows.map((row) => [row.time.slice(11, 16), row.holdSeconds])).toEqual(expected);
  });

  it("reads twelve o'clock, and 24:00", async () => {
    expect(await read("timeZone=UTC", "3/14/2025 12:05 AM", "3/14/2025 12:05 PM", "3/14/2025 24:00")).toEqual([
      "2025-03-14T00:05:00.000Z",
      "2025-03-14T12:05:00.000Z",
      "2025-03-15T00:00:00.000Z",
    ]);
  });

  it("takes the order of day and month from any row of the file, or from the option", async () => {
    expect((await read("timeZone=UTC", "03/04/2025 00:00", "13/04/2025 00:00"))[0]).toBe("2025-04-03T00:00:00.000Z");
    expect((await read("timeZone=UTC", "03/04/2025 00:00", "03/13/2025 00:00"))[0]).toBe("2025-03-04T00:00:00.000Z");
    expect((await read("timeZone=UTC&dateOrder=mdy", "03/04/2025 00:00"))[0]).toBe("2025-03-04T00:00:00.000Z");
  });

  it.each([
    ["", ["2025-03-14 10:00"], /Row 2: time: "2025-03-14 10:00" has no zone. Give the option timeZone/],
    [BERLIN, ["03/04/2025 10:00"], /dateOrder=dmy for 2025-04-03, or dateOrder=mdy for 2025-03-04/],
    [BERLIN, ["14/03/25 10:00"], /dateOrder=dmy for 2025-03-14, or dateOrder=ymd for 2014-03-25/],
    [BERLIN, ["13/04/2025 10:00", "04/14/2025 10:00"], /row 3 is not day first, and row 2 is not month first/],
    [`${BERLIN}&dateOrder=dmy`, ["04/14/2025 10:00"], /no date in the order dmy/],
    [BERLIN, ["2025-03-30 02:30"], /never came in Europe\/Berlin/],
    [BERLIN, ["2025-03-14"], /no time of day/],
    [BERLIN, ["2025-02-30 10:00"], /no date that the calendar knows/],
    [BERLIN, ["2025-03-14 10:00 CST"], /Berlin did not use then.*timeZone=Asia\/Shanghai.*timeZone=America\/Chicago/],
    ["", ["2025-03-14 10:00 CET"], /ambiguous.*timeZone=Europe\/Berlin/],
    [BERLIN, ["2025-07-14 10:00 CET"], /timeZone=\+01:00/],
    [BERLIN, ["Mar 14 10:00:00"], /no year/],
    [BERLIN, ["14.03. 10:00"], /no year/],
    [BERLIN, ["14 jui 2025 10:00"], /no date that the calendar knows/],
    [BERLIN, ["3/14/2025 1:00 - 2:00 PM"], /ends in something other/],
    [BERLIN, ["10:00"], /has no date/],
    [BERLIN, ["1.74196E+12"], /rounded by a spreadsheet/],
    [BERLIN, ["45730.5"], /spreadsheet's day number/],
  ])("refuses with %j the times %j", async (options, times, message) => {
    expect(await refuse(options, ...times)).toMatch(message);
  });

  describe("in the hour that comes twice", () => {
    const night = (clocks) => clocks.split(" ").map((clock) => `2025-10-26 ${clock}`);
    const inUtc = async (clocks, options = "") =>
      (await read(`${BERLIN}&${options}`, ...night(clocks))).map((time) => time.slice(11, 16)).join(" ");

    it.each([
      ["01:30 02:00 02:30 02:00 02:30 03:00", "23:30 00:00 00:30 01:00 01:30 02:00"],
      ["03:00 02:30 02:00 02:30 02:00 01:30", "02:00 01:30 01:00 00:30 00:00 23:30"],
      ["02:00 02:30 02:00 02:30", "00:00 00:30 01:00 01:30"],
      ["01:00 02:00 02:00 03:00", "23:00 00:00 01:00 02:00"],
    ])("are settled by the order %s", async (clocks, expected) => {
      expect(await inUtc(clocks)).toBe(expected);
    });

    it.each([
      "01:30 02:30 03:30",
      "01:00 02:30 02:30 04:00",
      "02:30 02:00",
      "01:00 02:10 02:10 02:20",
      "03:00 01:00 02:30 02:00 04:00",
    ])("are refused in the order %s", async (clocks) => {
      expect(await refuse(BERLIN, ...night(clocks))).toMatch(/came twice.*repeatedTime=earlier/);
    });

    it.each([[["02:35 02:50", "02:05 02:20"]], [["01:00 02:40", "02:20 04:00"]]])(
      "are refused for the outages %j",
      async (rows) => {
        expect(await whyRefused("outages", `start,end\n${rows.map(night).join("\n")}`, `portion=p&${BERLIN}`)).toMatch(
          /came twice/,
        );
      },
    );

    it("are settled for outages whose starts step back", async () => {
      const rows = ["01:10 01:20", "02:40 02:50", "02:05 02:15"].map(night).join("\n");
      const outages = await preview("outages", `start,end\n${rows}`, `portion=p&${BERLIN}`);
      expect(outages.map((outage) => outage.end.slice(11, 16))).toEqual(["23:20", "00:50", "01:15"]);
    });

    it("follow the option where the order is silent, and an outage's own order", async () => {
      expect([await inUtc("02:30", "repeatedTime=earlier"), await inUtc("02:30", "repeatedTime=later")]).toEqual([
        "00:30",
        "01:30",
      ]);
      expect(await preview("outages", `start,end\n${night("02:50 02:10")}`, `portion=p&${BERLIN}`)).toMatchObject([
        { start: "2025-10-26T00:50:00.000Z", end: "2025-10-26T01:10:00.000Z" },
      ]);
    });
  });
});
