import assert from "node:assert/strict";
import type { Series } from "../data.ts";
import { DAY, END, expected, iso, MINUTE, makeSeries, toCsv, YEAR } from "../data.ts";
import { against, ms, printRow, race, timed } from "../measure.ts";
import type { Figures } from "../reports.ts";
import { assertMean, FIGURES, shiftOf } from "../reports.ts";
import type { Nineline } from "../servers.ts";
import { startFirstRelease, startNineline } from "../servers.ts";
import { startVictoriaMetrics } from "../victoria.ts";

const PAGE = `query($first: Int!, $from: DateTime!, $to: DateTime!, $after: String) { portions(first: $first, after: $after) {
  nodes { key report(from: $from, to: $to) { ${FIGURES} } } pageInfo { hasNextPage endCursor } } }`;

interface Page {
  nodes: { key: string; report: Figures }[];
  pageInfo: { hasNextPage: boolean; endCursor: string };
}

const manySeries = (count: number, spanMs: number, stepMs: number) =>
  Array.from({ length: count }, (_, i) => makeSeries(`p${1000 + i}`, i, spanMs, stepMs));

async function load(nineline: Nineline, all: readonly Series[], route = "samples"): Promise<void> {
  for (let i = 0; i < all.length; i += 50) await nineline.send(route, toCsv(all.slice(i, i + 50)));
}

async function allPages(nineline: Nineline, first: number, window: readonly number[]) {
  const [from, to] = window.map(iso);
  const pages = [await nineline.query<Page>(PAGE, { first, from, to })];
  for (let last = pages[0]; last?.pageInfo.hasNextPage; last = pages.at(-1)) {
    pages.push(await nineline.query<Page>(PAGE, { first, from, to, after: last.pageInfo.endCursor }));
  }
  return pages.flatMap((page) => page.nodes);
}

/** Each release gets the largest pages that it can answer. */
export async function monthPages(): Promise<void> {
  const all = manySeries(2000, 30 * DAY, 5 * MINUTE);
  const [nineline, first, victoria] = [await startNineline(), await startFirstRelease(), await startVictoriaMetrics()];
  await Promise.all([load(nineline, all), load(first, all), victoria.load(all)]);
  const windowOf = (round: number) => [END - 30 * DAY - shiftOf(round), END - shiftOf(round)] as const;
  const [ours, released, theirs] = await race(
    7,
    [
      (round) => allPages(nineline, 1000, windowOf(round)),
      (round) => allPages(first, 1000, windowOf(round)),
      (round) => victoria.means(...windowOf(round)),
    ],
    ([nodes, old, means], round) => {
      assert.deepEqual(nodes, old);
      for (const [index, series] of all.entries()) {
        const want = expected(series, ...windowOf(round));
        assert.equal(nodes[index]?.report.unavailableSeconds, want.unavailableSeconds);
        assertMean(means.get(series.key), want.mean);
      }
    },
  );
  await Promise.all([nineline, first, victoria].map((server) => server.stop()));
  printRow(
    "A month's reports for 2,000 portions of five-minute samples, in pages",
    ms(ours),
    `VictoriaMetrics ${ms(theirs)}; 1.0.0 ${ms(released)}`,
    `${against("VictoriaMetrics", theirs, ours, 1)}; ${against("1.0.0", released, ours, 3)}`,
  );
}

/** The samples are hourly, to keep the loading short. A report's work follows the days and the outages. */
export async function yearPage(): Promise<void> {
  const all = manySeries(1000, YEAR, 60 * MINUTE);
  const nineline = await startNineline();
  await load(nineline, all, "samples?hold=until-next");
  const windowOf = (round: number) => [END - YEAR, END - 60 * MINUTE - shiftOf(round)] as const;
  const cold = await timed(() => allPages(nineline, 1000, windowOf(0)));
  const [warm] = await race(3, [(round) => allPages(nineline, 1000, windowOf(round))], ([nodes], round) =>
    assert.deepEqual(
      nodes.map(({ report }) => report.unavailableSeconds),
      all.map((series) => expected(series, ...windowOf(round)).unavailableSeconds),
    ),
  );
  await nineline.stop();
  printRow(
    "A year's reports for a page of 1,000 portions",
    ms(warm),
    `${ms(cold)} before there are digests`,
    "one request: met",
  );
}
