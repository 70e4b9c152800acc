import assert from "node:assert/strict";
import {
  DAY,
  END,
  expected,
  expectedErroredSeconds,
  iso,
  MINUTE,
  makeBitErrors,
  makeSeries,
  toCsv,
  YEAR,
} from "../data.ts";
import { median, ms, outcome, printRow, race, timed, times } from "../measure.ts";
import { createBlocks, startPrometheus, writeOpenMetrics } from "../prometheus.ts";
import { assertMean, type Figures, fullReport, shiftOf } from "../reports.ts";
import { newFolder, post, startNineline, startPlainWorker } from "../servers.ts";

const IMPORTS = 5;
const SECONDS = (30 * DAY) / 1000;

const ERROR_PERFORMANCE = `query($from: DateTime!, $to: DateTime!) { portion(key: "seconds") { errorPerformance(from: $from, to: $to) {
  availableSeconds unavailableSeconds erroredSeconds severelyErroredSeconds erroredSecondRatio outageCount } } }`;

/** A year of one-minute samples, and a month of seconds, whose target is set by the year's report. */
export async function year(): Promise<void> {
  const series = makeSeries("y0", 137, YEAR, MINUTE);
  const [nineline, plain, file] = [await startNineline(), await startPlainWorker(), writeOpenMetrics([series])];
  const imports = { nineline: [] as number[], promtool: [] as number[], plain: [] as number[] };
  let blocks = "";
  for (let round = 0; round < IMPORTS; round++) {
    const csv = toCsv([{ ...series, key: `y${round}` }]);
    blocks = newFolder();
    imports.nineline.push(
      await timed(async () => assert.equal((await nineline.send("samples", csv)).accepted, 525_600)),
    );
    imports.promtool.push(await timed(() => createBlocks(file, blocks)));
    imports.plain.push(await timed(() => post(`${plain.url}/import`, csv)));
  }

  const inMonths = await timed(() => createBlocks(file, newFolder(), 31));

  const bitErrors = makeBitErrors(SECONDS);
  const secondsStart = END - 30 * DAY;
  await nineline.send("seconds", JSON.stringify({ portion: "seconds", start: secondsStart, bitErrors }));
  const prometheus = await startPrometheus(blocks);
  const windowOf = (round: number) => [END - YEAR - shiftOf(round), END - shiftOf(round)] as const;
  const secondsOf = (round: number) => [997 * (round + 1), SECONDS - 499 * (round + 1)] as const;
  const [report, promql, seconds] = await race(
    30,
    [
      (round) => fullReport(nineline, "y0", ...windowOf(round)),
      (round) => prometheus.means(...windowOf(round)),
      (round) => {
        const [from, to] = secondsOf(round).map((second) => iso(secondsStart + 1000 * second));
        return nineline.query<{ errorPerformance: { erroredSeconds: number } }>(ERROR_PERFORMANCE, { from, to });
      },
    ],
    ([ours, theirs, { errorPerformance }], round) => {
      const want = expected(series, ...windowOf(round));
      assert.equal(ours.unavailableSeconds, want.unavailableSeconds);
      assertMean(theirs.get("y0"), want.mean);
      assert.equal(errorPerformance.erroredSeconds, expectedErroredSeconds(bitErrors, ...secondsOf(round)));
    },
  );
  const [table] = await race(
    3,
    [(round) => post<Figures>(`${plain.url}/report`, JSON.stringify(["y0", ...windowOf(round)]))],
    ([answer], round) =>
      assert.equal(answer.unavailableSeconds, expected(series, ...windowOf(round)).unavailableSeconds),
  );
  await Promise.all([nineline.stop(), plain.stop(), prometheus.stop()]);

  const [ours, promtool] = [median(imports.nineline), median(imports.promtool)];
  printRow(
    "Report on a year of one-minute samples",
    ms(report),
    `Prometheus ${ms(promql)}; plain table ${ms(table)}`,
    `3× as fast: ${times(promql / report)}, ${outcome(promql / report >= 3)}`,
  );
  printRow(
    "Import of that year as one CSV",
    ms(ours),
    `promtool ${ms(promtool)} (${ms(inMonths)} in blocks of up to 31 days); plain table ${ms(median(imports.plain))}`,
    `1.5× as fast: ${times(promtool / ours)}, ${outcome(promtool / ours >= 1.5)}`,
  );
  printRow(
    "Error performance on a month of seconds",
    ms(seconds),
    `the year's report ${ms(report)}`,
    `at most 2× the time: ${times(seconds / report)}, ${outcome(seconds / report <= 2)}`,
  );
}
