import { gzipSync, strToU8 } from "fflate";
import { describe, expect, it } from "vitest";
import { codes, newKey, portion, send } from "../support/client.ts";
import { dryRun, latin1, preview, whyRefused } from "../support/uploads.ts";

describe("columns", () => {
  const TIME = "2025-03-14T10:00:00.000Z";

  it("joins a date to a time, and takes a zone from the header", async () => {
    expect(await preview("samples", "Host,Date,Time (UTC),Status\na,2025-03-14,10:00,OK")).toEqual([
      { portion: "a", time: TIME, state: "AVAILABLE" },
    ]);
  });

  it.each([
    ["Time (UTC),state\n2025-03-14 10:00,up"],
    ["time,timezone,state\n2025-03-14 12:00,+02:00,up"],
    ["date,time,AM/PM,state\n2025-03-14 00:00:00,11:00,AM,up"],
    ['time,state,"Notes\n(free text)"\n2025-03-14 11:00,up,x'],
    ["[2025] Report\ntime,state\n2025-03-14 11:00,up"],
    [latin1("time,state,note\n2025-03-14 11:00,up,\x84Gru\xdf\x93 Hyvink\xe4\xe4\x96\xc4\xe4nekoski")],
  ])("finds the time in %j", async (body) => {
    expect((await preview("samples", body, "portion=a&timeZone=Europe/Berlin"))[0].time).toBe(TIME);
  });

  it.each([
    ["a period above the header", `From:,2025-03-01,To:,2025-03-31\n\nPortion,Start,End\na,${TIME},`],
    ["a small table above the header", `From,To\n2025-03-01 00:00,2025-04-01 00:00\nPortion,Start,End\na,${TIME},`],
    ["a row of totals", `Portion,Start,End,Minutes\na,${TIME},,5\nGrand total,,,5`],
    ["the lines of a text table", `| Portion | Start | End |\n|---|---|---|\n| a | ${TIME} | |\n(1 row)`],
    ["sites under From and To", `Circuit,From,To,Start Time,End Time\na,Berlin,Bonn,${TIME},`],
    ["a ticket's link", `Service,Start,End,Link\na,${TIME},,https://tickets.example/17`],
    ["a placeholder for no end", `portion,start,end\na,${TIME},0001-01-01T00:00:00Z`],
  ])("finds the one outage beside %s", async (_, body) => {
    expect(await preview("outages", body)).toMatchObject([{ portion: "a", start: TIME, end: null }]);
  });

  it("reads a portion that is called Total", async () => {
    expect(await preview("samples", `portion,time,state\nTotal,${TIME},up`)).toMatchObject([{ portion: "Total" }]);
  });

  it.each([`${TIME},a,down`, `Export\n\n${TIME},a,down`, `when?,who,how\n${TIME},a,down`])(
    "are chosen by number in %j",
    async (body) => {
      expect(await preview("samples", body, "columns=time:1,portion:2,state:3")).toEqual([
        { portion: "a", time: TIME, state: "UNAVAILABLE" },
      ]);
    },
  );

  it("are portions with wide, where an empty cell is no sample", async () => {
    const body = `Time,north,south\n${TIME},0,\n2025-03-14T10:05:00Z,,1`;
    expect(await preview("samples", body, "wide=true&states=*:down,1:up")).toMatchObject([
      { portion: "north", time: TIME },
      { portion: "south", state: "UNAVAILABLE" },
    ]);
  });

  it("stores no part of a wide row that has a bad cell", async () => {
    const { json } = await dryRun("samples", `time,a,b\n${TIME},up,what`, "wide=true&partial=true");
    expect([json.accepted, json.rejected.length]).toEqual([0, 1]);
  });

  it("gives a sample the hold up to its end, and none to an empty interval", async () => {
    const body = `state,from,to\ndown,${TIME},${TIME}\nup,${TIME},2025-03-14T12:00:00Z`;
    expect(await preview("samples", body, "portion=a&columns=time:from,end:to")).toEqual([
      { portion: "a", time: TIME, state: "AVAILABLE", holdSeconds: 7200 },
    ]);
  });

  it("keeps the rows that where asks for, and counts the others", async () => {
    const rows = ["a,High,Fault", "b,disaster,Planned", "c,Warning,Fault", "d,DISASTER,"];
    const body = `portion,Severity,Type,start,end\n${rows.map((row) => `${row},${TIME},${TIME}`).join("\n")}`;
    const { json } = await dryRun("outages", body, "where=Severity:High|Disaster,Type:!Planned");
    expect([json.preview.map((row) => row.portion), json.filtered]).toEqual([["a", "d"], 2]);
  });

  it("reads states by the first rule that matches, and else by the usual words", async () => {
    const values = ["2", "200", "399.5", "", "NULL", "Gestört", "-3", "12 ms", "offline"];
    const body = `time;state\n${values.map((value, minute) => `2025-03-14T10:0${minute}:00Z;${value}`).join("\n")}`;
    const rules = encodeURIComponent("2:unknown,200..399:up,empty:down,gestört:down,..0:unknown,12..:down,2:up");
    const states = (await preview("samples", body, `portion=a&states=${rules}`)).map((row) => row.state);
    const [up, down, unknown] = ["AVAILABLE", "UNAVAILABLE", "UNKNOWN"];
    expect(states).toEqual([unknown, up, down, down, down, down, unknown, down, down]);
  });

  it("reads one date for a start and an end, and a loss in percent", async () => {
    expect(
      await preview(
        "outages",
        "Date,Start,End,Loss %\n2025-03-14,10:00,11:00,1\n2025-03-14,12:00,,5%",
        "portion=a&timeZone=UTC",
      ),
    ).toMatchObject([
      { start: TIME, end: "2025-03-14T11:00:00.000Z", lostFraction: 0.01 },
      { end: null, lostFraction: 0.05 },
    ]);
  });

  it.each([
    ["samples", `time,state\n${TIME},up\n${TIME},down`, "SAME_INSTANT"],
    ["seconds", `time,errors\n${TIME},0\n${TIME},0`, "SAME_INSTANT"],
    ["outages", `id,start,end\n1,${TIME},${TIME}\n1,2025-03-17T10:00:00Z,`, "ID_REPEATED"],
    ["outages", `start,end,comment\n${TIME},${TIME},"\n${TIME},${TIME},"`, "ROWS_IN_QUOTES"],
    ["samples", '{"state": "up", "checked": "2025-03-14"}', "TIME_OF_ARRIVAL"],
  ])("notes for %s the doubt in %j", async (webhook, body, code) => {
    expect(codes((await dryRun(webhook, body, "portion=a")).json)).toContain(code);
  });

  it("notes an id that a stored outage at another time has", async () => {
    const path = `outages?portion=${newKey()}`;
    const file = (month) => `id,start,end\n1,2025-${month}-14T10:00:00Z,2025-${month}-14T11:00:00Z`;
    const receipts = [await send(path, file("03")), await send(path, file("03")), await send(path, file("04"))];
    expect(receipts.map(codes)).toEqual([[], [], ["ID_REUSED"]]);
  });

  it("are chosen by the option, and a dry run shows how and stores nothing", async () => {
    const key = newKey();
    const { json } = await dryRun(
      "outages",
      `Log\nline;von;bis;who\n${key};${TIME};NULL;x`,
      "columns=portion:line,start:von,end:bis",
    );
    expect(json.readAs).toEqual({
      form: "CSV",
      encoding: "utf-8",
      delimiter: ";",
      headerRow: 2,
      columns: { portion: "line", start: "von", end: "bis" },
    });
    expect([json.createdPortions, codes(json), await portion(key, "id")]).toEqual([
      [key],
      ["COLUMNS_IGNORED", "OUTAGES_OPEN"],
      null,
    ]);
  });

  it.each([
    ["outages", `portion,start,finish\na,${TIME},${TIME}`, "", /no column for the end.*columns=end:finish/],
    [
      "outages",
      `portion,start,end\na,${TIME},${TIME}`,
      "columns=id:ticket",
      /names "ticket", which is not in the header/,
    ],
    [
      "outages",
      `portion,start,end,lost\na,${TIME},${TIME},0,25`,
      "",
      /Row 2: "25" stands beyond the header's 4 columns/,
    ],
    ["outages", `portion,start,end,lost\na,${TIME},${TIME},25`, "", /lostFraction: 25 is out of range/],
    ["samples", `host,device,time,state\na,b,${TIME},up`, "", /Both "host" and "device" could be the portion/],
    ["samples", `a,${TIME},down`, "", /none is named.*columns=portion:\? \(for \? choose from "1"\)/],
    ["samples", `portion,time,state\n"a\nb",${TIME},up`, "", /Row 2: .*control character/],
    ["samples", `portion,time,state\n"a\nb",${TIME},up\n"c,${TIME},up\nd,${TIME},up`, "", /Row 4: A quote/],
    ["seconds", `portion;time;errors\na;${TIME};1.000`, "", /"1.000" could be 1 or 1000/],
    [
      "samples",
      latin1(`portion,time,state\n\xcc\xee\xf1\xea\xe2\xe0,${TIME},up`),
      "",
      /Row 2: .*encoding=windows-1251/,
    ],
    ["samples", latin1(`portion,time,state\n\xc3\xa8,${TIME},up\n\xe8,${TIME},up`), "", /Row 3: .*not valid utf-8/],
    ["samples", gzipSync(strToU8(`portion,time,state\na,${TIME},up\n`)).slice(0, -9), "", /gzip data is damaged/],
    ["outages", `portion,start,end,lost\na,${TIME},${TIME},NaN`, "", /lostFraction: "NaN" is not a number/],
    ["samples", "portion,time,tz,state\na,2025-03-14 10:00,Tokyo,up", "timeZone=UTC", /zone is "Tokyo"/],
    ["samples", `2025-03-1x 10:00,up\n${TIME},up`, "portion=a&columns=time:1,state:2", /Row 1: time/],
    ["samples", `portion,time,state\na,${TIME},up\nTotal,2025-03-14,up`, "", /Row 3: time/],
    ["samples", `portion,time,state\na,${TIME},up`, "where=kind:x", /where names "kind"/],
    ["samples", `portion,time,state\na,${TIME},up`, "sheet=March", /CSV, for which the option sheet/],
    ["samples", `time,a\n${TIME},up`, "wide=true&portion=a", /leave out the option portion/],
    ["samples", "x", "states=2:?", /"2:\?" must be a value, a colon, and up, down or unknown/],
    ["samples", "x", "states=9..1:up", /runs backward/],
    ["outages", "x", "durationUnit=months", /"months" is not one of/],
    [
      "samples",
      '{"portion": "a", "state": "up", "checked": 1}',
      "columns=time:chekced",
      /"chekced", which this record lacks/,
    ],
    ["samples", '{"portion": "a", "state": "up", "time": ""}', "", /time: this is empty/],
    ["outages", "x", "hold=60", /no option "hold"/],
  ])("refuses for %s the body %j", async (webhook, body, options, message) => {
    expect(await whyRefused(webhook, body, options)).toMatch(message);
  });

  it("reads another code page by the option, a percent sign, and a thousands mark that has one meaning", async () => {
    const cyrillic = latin1(`portion,time,state\n\xcc\xee\xf1\xea\xe2\xe0,${TIME},up`);
    expect((await preview("samples", cyrillic, "encoding=windows-1251"))[0].portion).toBe("Москва");
    expect((await preview("outages", `portion,start,end,lost\na,${TIME},${TIME},7 %`))[0].lostFraction).toBe(0.07);
    expect((await preview("seconds", `portion;time;errors\na;${TIME};1.234`))[0].bitErrorsEach).toBe(1234);
  });

  it("takes a no-break space in a key for a space", async () => {
    expect((await preview("samples", `portion,time,state\na\u00a0b,${TIME},up`))[0].portion).toBe("a b");
  });

  it("notes samples that are further apart than they hold", async () => {
    const file = `time,state\n${TIME},up\n2025-03-14T11:00:00Z,up`;
    expect(codes(await send(`samples?portion=${newKey()}`, file))).toEqual(["SAMPLES_SPARSE"]);
    expect(codes(await send(`samples?portion=${newKey()}&hold=3600`, file))).toEqual([]);
  });
});

it.each(["(1 rows affected)", "1 row in set (0.00 sec)", "1 row selected."])(
  "passes over a database's %s",
  async (footer) => {
    expect(await preview("samples", `host,time,state\na,2025-03-14T10:00:00Z,up\n\n${footer}`)).toHaveLength(1);
  },
);

it.each(["time,b,a,c", "time,a,b,d"])("refuses all of a joined file whose second header is %s", async (second) => {
  const body = `time,a,b,c\n2025-03-14T10:00:00Z,1,0,1\n${second}\n2025-03-14T11:00:00Z,0,1,1`;
  expect(await whyRefused("samples", body, "wide=true&partial=true")).toMatch(/Row 3: This is a second header/);
});

it.each([
  ["2025-03-14 10:00:00 r1 up\n2025-03-14 10:01:00   r1 down", "timeZone=UTC&columns=portion:2"],
  ["2025-03-14 05:00:00 AM UTC-5 r1 up\n2025-03-14 11:01:00 Europe/Berlin r1 down", "timeZone=UTC&columns=portion:2"],
  ["time host state\n2025-03-14 11:00:00 +0100 r1 up\n1741946460 r1 down\n", ""],
])("reads a log whose values only spaces part: %j", async (body, options) => {
  expect(await preview("samples", body, options)).toEqual([
    { portion: "r1", time: "2025-03-14T10:00:00.000Z", state: "AVAILABLE" },
    { portion: "r1", time: "2025-03-14T10:01:00.000Z", state: "UNAVAILABLE" },
  ]);
});

it("passes over a second header that differs only in a column that is not read", async () => {
  const body = "time,state,rtt\n2025-03-14T10:00:00Z,up,3\ntime,state,rtt_ms\n2025-03-14T11:00:00Z,down,";
  expect(await preview("samples", body, "portion=a")).toHaveLength(2);
});
