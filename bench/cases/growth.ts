import assert from "node:assert/strict";
import { DAY, END, expected, MINUTE, makeSeries, type Series, toCsv, YEAR } from "../data.ts";
import { ms, printHeader, printRow, race, timed, times } from "../measure.ts";
import { fullReport, shiftOf } from "../reports.ts";
import { startNineline } from "../servers.ts";

const ROWS_PER_REQUEST = YEAR / MINUTE;

export async function growth(): Promise<void> {
  const nineline = await startNineline();
  const all = [makeSeries("one", 1, YEAR, MINUTE), makeSeries("ten", 2, 10 * YEAR, MINUTE)];
  await nineline.send("samples", toCsv([makeSeries("warm", 3, YEAR, MINUTE)]));
  const imports: number[] = [];
  for (const series of all) {
    let total = 0;
    for (let from = 0; from < series.times.length; from += ROWS_PER_REQUEST) {
      const csv = toCsv([series], from, from + ROWS_PER_REQUEST);
      total += await timed(() => nineline.send("samples", csv));
    }
    imports.push(total);
  }
  const reports = (spanOf: (series: Series) => number, before: number) => {
    const windowOf = (series: Series, round: number) =>
      [END - before - spanOf(series), END - before - shiftOf(round)] as const;
    return race(
      10,
      all.map((series) => (round: number) => fullReport(nineline, series.key, ...windowOf(series, round))),
      (answers, round) =>
        assert.deepEqual(
          answers.map((answer) => answer.unavailableSeconds),
          all.map((series) => expected(series, ...windowOf(series, round)).unavailableSeconds),
        ),
    );
  };
  const results = {
    "Import, a year a request": imports,
    "Report on all of it": await reports((series) => series.times.length * MINUTE, 0),
    "Report on one month in it": await reports(() => 30 * DAY, 100 * DAY),
  };
  await nineline.stop();
  printHeader("Work", "One year stored", "Ten years stored", "Growth");
  for (const [work, [one = 0, ten = 0]] of Object.entries(results)) printRow(work, ms(one), ms(ten), times(ten / one));
}
