import assert from "node:assert/strict";
import { expected, iso, MINUTE, makeSeries } from "../data.ts";
import { against, perSecond, printRow, race } from "../measure.ts";
import { fullReport } from "../reports.ts";
import { post, startFirstRelease, startNineline, startPlainWorker } from "../servers.ts";

const WRITERS = 32;
const SAMPLES_EACH = 64;
const ROUNDS = 9;

export async function singleSamples(): Promise<void> {
  const span = 2 * ROUNDS * SAMPLES_EACH * MINUTE;
  const now = Date.now();
  const all = Array.from({ length: WRITERS }, (_, i) => makeSeries(`p${i}`, i, span, MINUTE, now));
  const [nineline, first, plain] = [await startNineline(), await startFirstRelease(), await startPlainWorker()];
  const writing = (send: (body: string) => Promise<unknown>) => (round: number) =>
    Promise.all(
      all.map(async ({ key, times, up }) => {
        for (let i = round * SAMPLES_EACH; i < (round + 1) * SAMPLES_EACH; i++) {
          await send(JSON.stringify({ portion: key, time: iso(times[i] as number), state: up[i] ? "up" : "down" }));
        }
      }),
    );
  const contenders = [
    writing((body) => nineline.send("samples", body)),
    writing((body) => first.send("samples", body)),
    writing((body) => post(`${plain.url}/sample`, body)),
  ];
  const [ours = 0, released = 0, bare = 0] = await race(ROUNDS, contenders, () => {});
  for (const series of all) {
    const { unavailableSeconds } = await fullReport(nineline, series.key, now - span, now);
    assert.equal(unavailableSeconds, expected(series, now - span, now).unavailableSeconds);
  }
  await Promise.all([nineline, first, plain].map((server) => server.stop()));
  const rate = (time: number) => perSecond(WRITERS * SAMPLES_EACH, time);
  printRow(
    "One sample a request, 32 at a time",
    rate(ours),
    `1.0.0 ${rate(released)}; bare insert ${rate(bare)}`,
    against("1.0.0", released, ours, 1),
  );
}
