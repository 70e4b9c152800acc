import { strToU8, zipSync } from "fflate";
import { DAY, END, iso, MINUTE, makeSeries, seeded, toCsv, YEAR } from "../data.ts";
import { ms, printHeader, printRow, timed } from "../measure.ts";
import { FIGURES, fullReport } from "../reports.ts";
import { type Nineline, startNineline, withHeap } from "../servers.ts";

const HEAP_CAPS_MB = [24, 32, 48, 64, 80, 96, 128];
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join("\n");

type Work = (nineline: Nineline) => Promise<() => Promise<unknown>>;
const sending =
  (webhook: string, body: () => string | Buffer): Work =>
  async (nineline) => {
    const made = body();
    return () => nineline.send(webhook, made);
  };

function reportingOn(years: number): Work {
  return async (nineline) => {
    const series = makeSeries("p", 1, years * YEAR, MINUTE);
    for (let from = 0; from < series.times.length; from += 100_000)
      await nineline.send("samples", toCsv([series], from, from + 100_000));
    return () => fullReport(nineline, "p", END - years * YEAR, END);
  };
}

/** Each is at or near a limit. */
const WORKS: Record<string, Work> = {
  "25 MB of CSV: a million samples of 10,000 portions, 20,000 days": sending(
    "samples",
    () => `portion,time,state\n${lines(999_999, (i) => `p${i % 10_000},${END - 2 * DAY + 172 * i},up`)}`,
  ),
  "Three million seconds, nearly all unlike": sending("seconds", () => {
    const random = seeded(1);
    const hour = (i: number) => ({
      portion: "p",
      start: END - YEAR + 3e6 * i,
      bitErrors: Array.from({ length: 3000 }, () => Math.floor(64_000 * random())),
    });
    return lines(1000, (i) => JSON.stringify(hour(i)));
  }),
  "50,000 outage reports with 6 MB of text": sending(
    "outages",
    () =>
      `portion,start,end,comment\n${lines(50_000, (i) => `p,${iso(END - YEAR + i * MINUTE)},${iso(END - YEAR + i * MINUTE + 9)},${"x".repeat(95)}`)}`,
  ),
  "A workbook that unzips to 25 MB": sending("samples?portion=p", () => {
    const cell = (value: string | number) => `<c t="${typeof value === "string" ? "str" : "n"}"><v>${value}</v></c>`;
    const rows = lines(
      350_000,
      (i) => `<row>${i ? cell(END - YEAR + i * MINUTE) + cell(1) : cell("time") + cell("state")}</row>`,
    );
    const parts = {
      "xl/workbook.xml": strToU8('<workbook><sheet name="a" r:id="a"/></workbook>'),
      "xl/_rels/workbook.xml.rels": strToU8('<r><Relationship Id="a" Target="s.xml"/></r>'),
      "xl/s.xml": strToU8(`<worksheet>${rows}</worksheet>`),
    };
    return Buffer.from(zipSync(parts));
  }),
  "Daily reports on a month for 700 portions": async (nineline) => {
    for (let day = 1; day <= 30; day++)
      await nineline.send("samples", `portion,time,state\n${lines(1000, (i) => `p${i},${END - day * DAY},up`)}`);
    const window = `from: "${iso(END - 30 * DAY)}", to: "${iso(END)}"`;
    return () =>
      nineline.query(
        `{ portions(first: 700) { nodes { reports(${window}, per: DAY) { ${FIGURES.split(" ", 5).join(" ")} } } } }`,
      );
  },
  "Report on a year of one-minute samples": reportingOn(1),
  "Report on ten years of them": reportingOn(10),
};

/** V8's heap is capped ever higher until the work gets done. */
export async function memory(): Promise<void> {
  printHeader("Work", "Smallest heap that did it", "Time in that heap");
  for (const [name, prepare] of Object.entries(WORKS)) {
    let result = [`over ${HEAP_CAPS_MB.at(-1)} MB`, ""];
    for (const cap of HEAP_CAPS_MB) {
      const nineline = await withHeap(cap, startNineline).catch(() => null);
      const time = nineline && (await prepare(nineline).then(timed).catch(unlessCrash));
      await nineline?.stop();
      if (!time) continue;
      result = [`${cap} MB`, ms(time)];
      break;
    }
    printRow(name, ...result);
  }
}

function unlessCrash(error: Error & { code?: string }): null {
  if (error.code?.match(/^E(CONN|PIPE)/)) return null;
  throw error;
}
