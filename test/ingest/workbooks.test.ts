import fc from "fast-check";
import { gzipSync, strToU8 } from "fflate";
import { describe, expect, it } from "vitest";
import { Refusal } from "../../src/core/refusal.ts";
import { openWorkbook } from "../../src/ingest/containers/workbook.ts";
import { unzipIfNeeded } from "../../src/ingest/containers/zip.ts";
import { file } from "../support/files.ts";
import { escapeXml, number, row, text, workbook, zip } from "../support/workbooks.ts";

const MAX_BYTES = 25_000_000;
const UNCALCULATED = { fault: "the cell holds a formula that was never calculated; open and save the workbook" };

const open = (bytes, maxBytes = MAX_BYTES) => openWorkbook([Buffer.from(bytes)], maxBytes);
const rowsOf = async (bytes, maxBytes?) => [...(await open(bytes, maxBytes)).sheets[0].rows()];
const cellsOf = async (bytes) => (await rowsOf(bytes)).map((row) => row.cells);

/** Changes a field of the last file in the zip's directory. */
function withField(bytes, offset, value) {
  bytes.writeUInt32LE(value, bytes.lastIndexOf("PK\x01\x02") + offset);
  return bytes;
}

describe("a workbook", () => {
  it.each(["exceljs", "exceljs-stream", "openpyxl", "openpyxl-iso", "sheetjs", "sheetjs-iso", "xlsxwriter"])(
    "gives the cells that were written with %s",
    async (writer) => {
      expect(await cellsOf(file(`written-by-${writer}.xlsx`))).toEqual([
        ["portion", "start", "clock", "elapsed", "loss", "id", "ok", "day"],
        ["𠮷🔥 R&D", "2025-03-14 23:55:00.123", "10:00:00", "26:05:00", "7%", "004711", "TRUE", "2025-03-14"],
        ["a\nb", "2025-03-15 00:00:00", "00:00:00", "24:00:00", "100%", "000012", "FALSE", "2025-03-15"],
      ]);
    },
  );

  it.each(["backslash-paths", "workbook-at-root", "shared-strings-case"])("finds its parts in %s", async (name) => {
    expect(await cellsOf(file(`${name}.xlsx`))).toEqual([
      ["Portion", "Start", "End"],
      ["uplink", "2025-03-14 10:00", "2025-03-14 11:05"],
    ]);
  });

  it("lists hidden sheets as such, and no chart sheets", async () => {
    const sheets = '<sheet name="R&amp;D" state="veryHidden" r:id="worksheet"/>';
    expect(await open(workbook("", { sheets }))).toMatchObject({
      form: "xlsx",
      sheets: [
        { name: "Log", hidden: false },
        { name: "R&D", hidden: true },
      ],
    });
    expect((await open(file("chart-sheet-first.xlsx"))).sheets).toMatchObject([{ name: "Data" }]);
  });

  it.each([
    [45730.42361111111, "[$-409]dd\\.mm\\.yy hh:mm", "2025-03-14 10:10:00"],
    [45730.4166666667, 22, "2025-03-14 10:00:00"],
    [45730.99999999999, 22, "2025-03-15 00:00:00"],
    [45730.5, "hh:mm", "2025-03-14 12:00:00"],
    [45730, 14, "2025-03-14"],
    [1, 20, "24:00:00"],
    [0.5, 14, "12:00:00"],
    [1.5, "[h]", "36:00:00"],
    [90 / 86_400, "mm:ss", "00:01:30"],
    [-0.5, "h:mm", -0.5],
    [0.07, 9, "7%"],
    [0.99999, "0.0%;[Red]-0.0%", "99.999%"],
    [1e-9, 10, "0.0000001%"],
    [25, '0.0" %"', "25%"],
    [4711, '"CKT-"000\\-000', "CKT-004-711"],
    [1234567, "0000", "1234567"],
    [47.5, "0000", 47.5],
    [4711, "#,##0", 4711],
    [4711, "00.00", 4711],
    [4711, "0E+00", 4711],
    [5, '0 "days"', 5],
    [5, "[Red]General", 5],
  ])("gives %d under the format %j as %j", async (value, format, expected) => {
    expect(await cellsOf(workbook(row(number(value, 1)), { formats: [format] }))).toEqual([[expected]]);
  });

  it("counts days from 1904 if it says so", async () => {
    const options = { formats: [22], properties: '<workbookPr date1904="1"/>' };
    expect(await cellsOf(workbook(row(number(44268.5, 1)), options))).toEqual([["2025-03-14 12:00:00"]]);
  });

  it("takes a bare date for midnight beside times in its column, but not for one above the header", async () => {
    const rows = [
      row(text("Exported"), number(45740.5, 1)),
      row(text("start"), text("day")),
      row(number(45730, 1), number(45730, 1)),
      row(number(45730.5, 1), number(45731, 1)),
    ];
    expect((await cellsOf(workbook(rows.join(""), { formats: [14] }))).slice(2)).toEqual([
      ["2025-03-14 00:00:00", "2025-03-14"],
      ["2025-03-14 12:00:00", "2025-03-15"],
    ]);
  });

  it.each([
    ["<r><t>R&amp;</t></r><r><t>D</t></r>", "R&D"],
    ["<t>札幌</t><rPh><t>サッポロ</t></rPh>", "札幌"],
    ["<t>&#x1F525;&#134071;&amp;lt;</t>", "🔥𠮷&lt;"],
    ["<t>a_x000D_\nb_x005F_x000D__xD83D__xDD25_</t>", "a\nb_x000D_🔥"],
    ["<t><![CDATA[&amp; </row>]]></t>", "&amp; </row>"],
  ])("reads the text %j, shared or inline", async (xml, expected) => {
    const cells = row('<c t="s"><v>0</v></c>', `<c t="inlineStr"><v>stale</v><is>${xml}</is></c>`);
    expect(await cellsOf(workbook(cells, { strings: `<si>${xml}</si>` }))).toEqual([[expected, expected]]);
  });

  it("marks errors and formulas without a value as faults", async () => {
    const formulas = ['<c t="e"><f>A9</f><v>#N/A</v></c>', "<c><f>A9</f><v/></c>", '<c t="str"><f>""</f><v/></c>'];
    const calculated = "<c><f>1-1</f><v>0</v></c>";
    expect(await cellsOf(workbook(row(...formulas, calculated)))).toEqual([
      [{ fault: "the cell holds the error #N/A" }, UNCALCULATED, "", 0],
    ]);
    const properties = '<calcPr fullCalcOnLoad="1"/>';
    expect(await cellsOf(workbook(row(calculated, number(0)), { properties }))).toEqual([[UNCALCULATED, 0]]);
  });

  it("keeps the sheet's row numbers, and gives a merged cell to each of its rows", async () => {
    const second = (at) => `<x:row r="${at}"><x:c r="C${at}"><x:v>${at}</x:v></x:c></x:row>`;
    const rows = `<row r="2"><c s="0"/></row><row r="7">${text("a")}</row>${second(8)}${second(9)}`;
    expect(await rowsOf(workbook(rows, { after: '<x:mergeCell ref="A7:A8"/>' }))).toEqual([
      { row: 7, cells: ["a"] },
      { row: 8, cells: ["a", "", 8] },
      { row: 9, cells: ["", "", 9] },
    ]);
  });

  it("can be gone through within itself", async () => {
    const [{ rows }] = (await open(workbook(row(number(1)) + row(number(2))))).sheets;
    const pairs = [];
    for (const outer of rows()) for (const inner of rows()) pairs.push(`${outer.cells}${inner.cells}`);
    expect(pairs).toEqual(["11", "12", "21", "22"]);
  });

  it("reads a long sheet wherever its pieces are cut", async () => {
    const line = row('<c note="a>b>c" t="str"><v>é🔥&amp;<![CDATA[<c>]]></v></c>', number(12));
    expect(await cellsOf(workbook(line.repeat(20_000)))).toEqual(Array(20_000).fill(["é🔥&<c>", 12]));
  });

  it("gives back any cells that were written", async () => {
    const words = fc.string({ unit: "grapheme", minLength: 1 }).filter((value) => !/_x|\r/.test(value));
    const times = fc.date({ min: new Date("1950-01-01"), max: new Date("2100-01-01"), noInvalidDate: true });
    const cell = fc.oneof(
      words.map((value) => [text(escapeXml(value)), value]),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => [number(value), value + 0]),
      fc.nat(10_000).map((value) => [number(value / 10_000, 2), `${value / 100}%`]),
      times.map((time) => [
        number(time.getTime() / 86_400_000 + 25_569, 1),
        time
          .toISOString()
          .replace(/(\.000)?Z/, "")
          .replace("T", " "),
      ]),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(fc.array(cell, { minLength: 1 })), async (table) => {
        const rows = table.map((cells) => row(...cells.map(([xml]) => xml))).join("");
        expect(await cellsOf(workbook(rows, { formats: [22, 10] }))).toEqual(
          table.map((cells) => cells.map(([, value]) => value)),
        );
      }),
    );
  });
});

describe("damage", () => {
  const ROWS = row(
    '<c r="A1" t="s"><v>0</v></c>',
    number(45730.5, 1),
    text("&#233;"),
    '<c t="d"><v>2025-03-14</v></c>',
  );
  const OPTIONS = { formats: ["d.m.yy"], strings: "<si><t>a</t></si>" };
  const edits = (values) => fc.array(fc.tuple(fc.nat(), values), { minLength: 1, maxLength: 4 });
  function edited(whole, changes) {
    const bytes = Buffer.from(whole);
    for (const [index, byte] of changes) bytes[index % bytes.length] = byte;
    return bytes;
  }

  it("to the bytes gives a refusal or the same cells", async () => {
    const whole = workbook(ROWS, OPTIONS);
    await fc.assert(
      fc.asyncProperty(edits(fc.nat(255)), fc.nat(5 * whole.length), async (changes, length) => {
        const read = await open(edited(whole, changes).subarray(0, length))
          .then((book) => book && [...book.sheets[0].rows()][0].cells)
          .catch((error) => error);
        if (read instanceof Error) expect(read).toBeInstanceOf(Refusal);
        else expect(read).toBeOneOf([null, ["a", "2025-03-14 12:00:00", "é", "2025-03-14"]]);
      }),
      { numRuns: 2000 },
    );
  });

  it("to the XML gives a refusal or rows", async () => {
    await fc.assert(
      fc.asyncProperty(edits(fc.constantFrom(...strToU8('<>/"&#9e-Z '))), async (changes) => {
        const read = await rowsOf(workbook(edited(ROWS, changes).toString(), OPTIONS)).catch((error) => error);
        expect(read).toBeInstanceOf(read instanceof Error ? Refusal : Array);
      }),
      { numRuns: 1000 },
    );
  });

  it.each([
    ["unzips to too much", () => workbook(" ".repeat(100_000)), /unzips to over 90000 bytes/],
    ["understates its size", () => withField(workbook(" ".repeat(100_000)), 24, 50), /damaged/],
    ["has a wrong checksum", () => withField(workbook(ROWS), 16, 1), /damaged/],
    ["has an unclosed row", () => workbook(`<row>${number(1)}`), /damaged/],
    ["is nested deeply", () => workbook("<a>".repeat(200)), /more than 100 levels/],
    ["is mostly gaps", () => workbook(row('<c r="XFD1"><v>1</v></c>').repeat(400)), /empty cells between/],
  ])("is refused in a workbook that %s", async (_, make, message) => {
    await expect(rowsOf(make(), 90_000)).rejects.toThrow(message);
  });
});

describe("another kind of file", () => {
  const compound = (name) => Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), Buffer.from(name, "utf16le")]);

  it.each([
    [/XML 2003 spreadsheet.*save it as .xlsx or CSV/, file("sheetjs.xml")],
    [/HTML/, file("sheetjs.html.xls")],
    [/HTML/, Buffer.from("\ufeff\r\n<TABLE border=1><tr><td>a</td></tr></TABLE>\r\n", "utf16le")],
    [/is XML/, '<?xml version="1.0"?><log/>'],
    [/PDF/, "%PDF-1.7\n"],
    [/encrypted/, compound("EncryptedPackage")],
    [/\.xls workbook/, file("written-by-sheetjs.xls")],
    [/\.xlsb workbook/, file("written-by-sheetjs.xlsb")],
    [/\.ods/, file("written-by-sheetjs.ods")],
    [/Word/, zip({ "_rels/.rels": "<r/>", "word/document.xml": "<d/>" })],
  ])("is refused with %s", async (message, bytes) => {
    await expect(open(bytes)).rejects.toThrow(message);
  });

  it.each(["", "PK,time,state\n", "<host>,<time>\na,<none>", "<div>Report</div>\ntime,state\n1741957200,up\n", "[{}]"])(
    "is not seen in %j",
    async (body) => {
      expect(await open(body)).toBeNull();
    },
  );
});

describe("a zip", () => {
  const CSV = "time,state\n1741957200,up\n";
  const unzip = (bytes, maxBytes = MAX_BYTES) => Buffer.concat([...unzipIfNeeded([bytes], maxBytes)]);

  it.each([0, 6])("gives its one file, at level %d", (level) => {
    const parts = { "logs/": "", "logs/a.csv": CSV, "__MACOSX/logs/._a.csv": "x", "logs/.DS_Store": "x" };
    expect(unzip(zip(parts, { level })).toString()).toBe(CSV);
  });

  it("gives a workbook that it holds", async () => {
    expect(await cellsOf(unzip(zip({ "a.xlsx": workbook(row(number(1))) })))).toEqual([[1]]);
  });

  it.each([CSV, workbook("")])("is not seen in a CSV or a workbook", (bytes) => {
    const body = [Buffer.from(bytes)];
    expect(unzipIfNeeded(body, MAX_BYTES)).toBe(body);
  });

  it.each([
    [/holds 2 files: "a.csv", "b.csv"/, zip({ "a.csv": CSV, "b.csv": CSV })],
    [/holds no file/, zip({})],
    [/"a.gz", which is packed too/, zip({ "a.gz": gzipSync(strToU8(CSV)) })],
    [/has a password/, withField(zip({ "a.csv": CSV }), 8, 1)],
    [/unzips to over 1000 bytes/, zip({ "a.csv": CSV.repeat(100) })],
    [/damaged/, withField(zip({ "a.csv": CSV.repeat(100) }), 24, CSV.length)],
    [/damaged/, zip({ "a.csv": CSV }).subarray(0, -30)],
  ])("is refused with %s", (message, bytes) => {
    expect(() => unzip(bytes, 1000)).toThrow(message);
  });
});
