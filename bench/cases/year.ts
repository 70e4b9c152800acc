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
import { against, median, ms, outcome, printRow, race, timed, times } from "../measure.ts";
import { createBlocks, startPrometheus, writeOpenMetrics } from "../prometheus.ts";
import { assertMean, type Figures, fullReport, shiftOf } from "../reports.ts";
import { newFolder, post, startFirstRelease, startNineline, startPlainWorker } from "../servers.ts";
import { startVictoriaMetrics } from "../victoria.ts";

const IMPORTS = 5;
const SECONDS = (30 * DAY) / 1000;

const ERROR_PERFORMANCE = `query($from: DateTime!, $to: DateTime!) { portion(key: "seconds") { errorPerformance(from: $from, to: $to) {
  availableSeconds unavailableSeconds erroredSeconds severelyErroredSeconds erroredSecondRatio outageCount } } }`;

/** A year of one-minute samples, and a month of seconds, whose target is set by the year's report. */
export async function year(): Promise<void> {
  const series = makeSeries("y0", 137, YEAR, MINUTE);
  const [nineline, plain, file] = [await startNineline(), await startPlainWorker(), writeOpenMetrics([series])];
  const [first, victoria] = [await startFirstRelease(), await startVictoriaMetrics()];
  const imports = { first: [] as number[], nineline: [] as number[], promtool: [] as number[], plain: [] as number[] };
  let blocks = "";
  for (let round = 0; round < IMPORTS; round++) {
    const csv = toCsv([{ ...series, key: `y${round}` }]);
    blocks = newFolder();
    imports.nineline.push(
      await timed(async () => assert.equal((await nineline.send("samples", csv)).accepted, 525_600)),
    );
    imports.first.push(await timed(() => first.send("samples", csv)));
    imports.promtool.push(await timed(() => createBlocks(file, blocks)));
    imports.plain.push(await timed(() => post(`${plain.url}/import`, csv)));
  }

  await victoria.load([series]);

  const bitErrors = makeBitErrors(SECONDS);
  const secondsStart = END - 30 * DAY;
  await nineline.send("seconds", JSON.stringify({ portion: "seconds", start: secondsStart, bitErrors }));
  const prometheus = await startPrometheus(blocks);
  const windowOf = (round: number) => [END - YEAR - shiftOf(round), END - shiftOf(round)] as const;
  const secondsOf = (round: number) => [997 * (round + 1), SECONDS - 499 * (round + 1)] as const;
  const [report, released, metricsql, promql, seconds] = await race(
    30,
    [
      (round) => fullReport(nineline, "y0", ...windowOf(round)),
      (round) => fullReport(first, "y0", ...windowOf(round)),
      (round) => victoria.means(...windowOf(round)),
      (round) => prometheus.means(...windowOf(round)),
      (round) => {
        const [from, to] = secondsOf(round).map((second) => iso(secondsStart + 1000 * second));
        return nineline.query<{ errorPerformance: { erroredSeconds: number } }>(ERROR_PERFORMANCE, { from, to });
      },
    ],
    ([ours, old, victorias, theirs, { errorPerformance }], round) => {
      const want = expected(series, ...windowOf(round));
      assert.equal(ours.unavailableSeconds, want.unavailableSeconds);
      assert.equal(old.unavailableSeconds, want.unavailableSeconds);
      assertMean(victorias.get("y0"), want.mean);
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
  await Promise.all([nineline, first, plain, prometheus, victoria].map((server) => server.stop()));

  const [ours, promtool] = [median(imports.nineline), median(imports.promtool)];
  printRow(
    "Report on a year of one-minute samples",
    ms(report),
    `VictoriaMetrics ${ms(metricsql)}; Prometheus ${ms(promql)}; 1.0.0 ${ms(released)}; plain table ${ms(table)}`,
    `${against("VictoriaMetrics", metricsql, report, 1)}; ${against("Prometheus", promql, report, 8)}`,
  );
  printRow(
    "Import of that year as one CSV",
    ms(ours),
    `promtool ${ms(promtool)}; 1.0.0 ${ms(median(imports.first))}; plain table ${ms(median(imports.plain))}`,
    against("promtool", promtool, ours, 1.5),
  );
  printRow(
    "Error performance on a month of seconds",
    ms(seconds),
    `the year's report ${ms(report)}`,
    `at most 2× the time: ${times(seconds / report)}, ${outcome(seconds / report <= 2)}`,
  );
}
