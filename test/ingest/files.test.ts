import fc from "fast-check";
import { gzipSync, strToU8, zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { codes, newKey, portion, request, send } from "../support/client.ts";

const dryRun = (webhook, body, options = "") => request(`/webhooks/${webhook}?dryRun=true&${options}`, { body });
const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const utf16 = (text) => Uint8Array.from(Buffer.from(text, "utf16le"));

async function preview(webhook, body, options) {
  const { status, json } = await dryRun(webhook, body, options);
  expect(status, json.detail).toBe(200);
  return json.preview;
}

async function whyRefused(webhook, body, options) {
  const { status, json } = await dryRun(webhook, body, options);
  expect(status, JSON.stringify(json)).toBeOneOf([400, 422]);
  return json.detail;
}

const SAVED_AS = {
  "a BOM and CRLF": (csv) => `\ufeff${csv.replaceAll("\n", "\r\n")}`,
  "old Mac line ends": (csv) => csv.replaceAll("\n", "\r"),
  "UTF-16 with tabs": (csv) => utf16(`\ufeff${csv.replaceAll(",", "\t")}`),
  "UTF-16 without a mark": (csv) => utf16(csv),
  "big-endian UTF-16": (csv) => Uint8Array.from(Buffer.from(`\ufeff${csv}`, "utf16le").swap16()),
  "Windows-1252, semicolons and decimal commas": (csv) => latin1(csv.replaceAll(",", ";").replaceAll("0.25", "0,25")),
  "a sep= line": (csv) => `sep=|\n${csv.replaceAll(",", "|")}`,
  "a title with a stray quote, and empty rows": (csv) =>
    `[March] 19" rack, export\n\n${csv.replace("\n", "\n,,\n\n")}\n\n`,
  "quotes after spaces": (csv) => csv.replace(/[^,\n]+/g, ' "$&"'),
  "capitals and stray spaces": (csv) =>
    csv.replace(/^.*/, (header) => header.toUpperCase()).replaceAll(",", "\u00a0, "),
  "an extra column with a line end in it": (csv) =>
    csv.replace(/.+/g, (line, at) => `${line},${at ? '"a\nb"' : "operator"}`),
  "a decomposed accent": (csv) => csv.normalize("NFD"),
  "a comment and no last line end": (csv) => csv.replace("\n", "\n# checked\n").trimEnd(),
  gzip: (csv) => gzipSync(strToU8(csv)),
};

describe.each([
  [
    "samples",
    "portion,time,state\nGenève,2025-03-14T10:00:00Z,down\n",
    { time: "2025-03-14T10:00:00.000Z", state: "UNAVAILABLE" },
  ],
  [
    "outages",
    "portion,id,start,end,lost_fraction\nGenève,T-1,2025-03-14T10:00:00Z,2025-03-14T10:05:00Z,0.25\n",
    {
      id: "T-1",
      start: "2025-03-14T10:00:00.000Z",
      end: "2025-03-14T10:05:00.000Z",
      lostFraction: 0.25,
      cause: "FAULT",
    },
  ],
  [
    "seconds",
    "portion,time,bit_errors\nGenève,2025-03-14T10:00:00Z,70\n",
    { start: "2025-03-14T10:00:00.000Z", seconds: 1, bitErrorsEach: 70, bitRate: 64_000 },
  ],
])("a file of %s", (webhook, csv, item) => {
  it.each(Object.entries(SAVED_AS))("reads the same with %s", async (_, save) => {
    expect(await preview(webhook, save(csv))).toEqual([{ portion: "Genève", ...item }]);
  });

  it("is read or clearly refused, whatever happens to its bytes", async () => {
    const bytes = fc.constantFrom(...Object.values(SAVED_AS)).map((save) => Uint8Array.from(Buffer.from(save(csv))));
    const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...latin1('",\n{[9-')))), {
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(bytes, edits, fc.nat(400), async (body, changes, length) => {
        for (const [index, byte] of changes) body[index % body.length] = byte;
        expect((await dryRun(webhook, body.slice(0, length), "timeZone=Europe/Berlin")).status).toBeOneOf([
          200, 400, 422,
        ]);
      }),
    );
  });
});

it("reads or clearly refuses any JSON on every webhook", async () => {
  const names =
    "portion time state start end bitErrors test profile alerts status labels heartbeat data type timestamp".split(" ");
  const record = fc.dictionary(
    fc.constantFrom(...names),
    fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(1e300, 1741946400, "up")),
  );
  const webhook = fc.constantFrom(
    "samples",
    "outages",
    "seconds",
    "alertmanager",
    "uptime-kuma",
    "prometheus",
    "ripe-atlas",
  );
  await fc.assert(
    fc.asyncProperty(webhook, fc.oneof(record, fc.array(record), fc.jsonValue()), async (name, body) => {
      expect((await dryRun(name, JSON.stringify(body))).status).toBeOneOf([200, 422]);
    }),
    { numRuns: 600 },
  );
});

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
  ])("reads %s", async (time) => {
    expect(await read(BERLIN, time)).toEqual(["2025-03-14T13:00:00.000Z"]);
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
    [BERLIN, ["2025-03-14 10:00 CST"], /ambiguous/],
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
      expect(await refuse(BERLIN, ...night(clocks))).toMatch(/came twice in Europe\/Berlin.*repeatedTime=earlier/);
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
    ["outages", `portion,start,finish\na,${TIME},${TIME}`, "", /no column for the end.*columns=end:NAME/],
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
    ["samples", `a,${TIME},down`, "", /no header row/],
    ["samples", `portion,time,state\n"a\nb",${TIME},up\n"c,${TIME},up\nd,${TIME},up`, "", /Row 2: .*control character/],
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
    ["samples", "portion,time,tz,state\na,2025-03-14 10:00,Asia/Tokyo,up", "timeZone=UTC", /zone is "Asia\/Tokyo"/],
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

describe("a workbook", () => {
  function workbook(lastRow, properties = "", more = "") {
    const link = (id, type, target) => `<Relationship Id="${id}" Type="x/${type}" Target="${target}"/>`;
    const parts = {
      "xl/workbook.xml": `<workbook>${properties}<sheets><sheet state="hidden" r:id="h"/><sheet r:id="a"/></sheets></workbook>`,
      "xl/_rels/workbook.xml.rels": `<r>${link("a", "worksheet", "/xl/s2.xml")}${link("b", "sharedStrings", "t.xml")}${link("c", "styles", "y.xml")}</r>`,
      "xl/t.xml": "<sst><si><t>portion</t></si><si><r><t>R&amp;</t></r><r><t>D</t></r><rPh><t>x</t></rPh></si></sst>",
      "xl/y.xml":
        '<s><numFmt numFmtId="164" formatCode="[$-409]dd\\.mm\\.yy hh:mm"/><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></s>',
      "xl/s2.xml": `<x:worksheet><x:row r="3"><x:c r="A3" t="s"><x:v>0</x:v></x:c><x:c r="C3" t="inlineStr"><x:is><x:t>time</x:t></x:is></x:c>
        <x:c t="str"><x:f>"up"</x:f><x:v>up</x:v></x:c></x:row><x:row r="7">${lastRow}</x:row>${more}</x:worksheet>`,
    };
    return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
  }
  const row = (time, style = 1) =>
    `<c r="A7" t="s"><v>1</v></c><c r="C7" s="${style}"><v>${time}</v></c><c r="D7" t="b"><v>0</v></c>`;
  const EXPECTED = [{ portion: "R&D", time: "2025-03-14T09:10:00.000Z", state: "UNAVAILABLE" }];

  it("gives its first visible sheet, in both date systems", async () => {
    expect(await preview("samples", workbook(row(45730.42361111111)), "timeZone=Europe/Berlin")).toEqual(EXPECTED);
    const from1904 = workbook(row(44268.42361111111), '<workbookPr date1904="1"/>');
    expect(await preview("samples", from1904, "timeZone=Europe/Berlin")).toEqual(EXPECTED);
  });

  it("gives a merged cell to each of its rows, and refuses a formula without a value", async () => {
    const more = '<row r="8"><c r="C8"><v>1741957200</v></c><c><v>1</v></c></row><mergeCell ref="A7:A8"/>';
    expect(await preview("samples", workbook(row(1741957100, 0), "", more))).toMatchObject([
      { portion: "R&D" },
      { portion: "R&D" },
    ]);
    const placeholder = row(1741957100, 0).replace('t="b">', "><f>1-0</f>");
    expect(await whyRefused("samples", workbook(placeholder, '<calcPr fullCalcOnLoad="1"/>'))).toMatch(
      /never calculated/,
    );
  });

  it("is refused with the sheet's row, or when damaged", async () => {
    expect(await whyRefused("samples", workbook(row(45730.5)))).toMatch(/Row 7: .*has no zone/);
    expect(await whyRefused("samples", workbook(row(45730.5, 0)), "timeZone=UTC")).toMatch(
      /Row 7: .*format the column/,
    );
    expect(await whyRefused("samples", workbook(row(1)).slice(0, 300))).toMatch(/damaged or was cut short/);
  });
});
