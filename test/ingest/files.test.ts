import fc from "fast-check";
import { gzipSync, strToU8 } from "fflate";
import { describe, expect, it } from "vitest";
import { dryRun, latin1, preview, utf16 } from "../support/uploads.ts";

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
