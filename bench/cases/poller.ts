import assert from "node:assert/strict";
import type { Series } from "../data.ts";
import { DAY, expected, MINUTE, makeSeries, toCsv } from "../data.ts";
import { against, ms, perSecond, printRow, race, timed } from "../measure.ts";
import { fullReport } from "../reports.ts";
import { startFirstRelease, startNineline } from "../servers.ts";
import { startVictoriaMetrics } from "../victoria.ts";

const [PORTIONS, REQUESTS] = [2000, 180];

/** A poller's last three hours, and then the question that is asked most: how has one portion done today? */
export async function poller(): Promise<void> {
  const now = Date.now();
  const all = Array.from({ length: PORTIONS }, (_, i) =>
    makeSeries(`p${i}`, i, REQUESTS * MINUTE, MINUTE, now - MINUTE),
  );
  const [nineline, first, victoria] = [await startNineline(), await startFirstRelease(), await startVictoriaMetrics()];
  const took = { ours: 0, released: 0, theirs: 0 };
  for (let minute = 0; minute < REQUESTS; minute++) {
    const csv = toCsv(all, minute, minute + 1);
    const lines = all
      .map(({ key, times, up }) => `probe_success{portion="${key}"} ${up[minute]} ${times[minute]}\n`)
      .join("");
    // Each turn waits for the housekeeping that its request set off, which would otherwise be timed as a rival's.
    took.ours += await timed(() => nineline.send("samples", csv).then(() => nineline.tick()));
    took.released += await timed(() =>
      first.send("samples", csv).then(() => first.query("{ portions(first: 1) { nodes { key } } }")),
    );
    took.theirs += await timed(() => victoria.send(lines));
  }
  took.theirs += await timed(victoria.flush);

  const windowOf = (round: number) => [now - DAY, now - 2 * MINUTE - 1009 * round] as const;
  const seriesOf = (round: number) => all[(round * 37) % PORTIONS] as Series;
  const [ours = 0, released = 0] = await race(
    50,
    [nineline, first].map((server) => (round: number) => fullReport(server, seriesOf(round).key, ...windowOf(round))),
    (answers, round) => {
      for (const answer of answers)
        assert.equal(answer.unavailableSeconds, expected(seriesOf(round), ...windowOf(round)).unavailableSeconds);
    },
  );
  // The last hour is folded on the clock too.
  took.ours += await timed(() => nineline.tick(now + DAY / 12));
  await Promise.all([nineline, first, victoria].map((server) => server.stop()));

  const rate = (time: number) => perSecond(PORTIONS * REQUESTS, time);
  printRow(
    "A poller: 180 requests of 2,000 portions, with a tick after each",
    rate(took.ours),
    `1.0.0 ${rate(took.released)}; VictoriaMetrics ${rate(took.theirs)}`,
    against("1.0.0", took.released, took.ours, 3),
  );
  printRow(
    "Today's report on one of its portions",
    ms(ours),
    `1.0.0 ${ms(released)}`,
    against("1.0.0", released, ours, 1),
  );
}
