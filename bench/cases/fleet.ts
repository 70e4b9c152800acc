import assert from "node:assert/strict";
import { DAY, END, expected, iso, MINUTE, makeSeries, toCsv } from "../data.ts";
import { ms, outcome, printRow, race, times } from "../measure.ts";
import { createBlocks, startPrometheus, writeOpenMetrics } from "../prometheus.ts";
import { assertMean, FIGURES, type Figures, shiftOf } from "../reports.ts";
import { newFolder, startNineline } from "../servers.ts";

const PORTIONS = 1000;
const PORTIONS_PER_REQUEST = 50;

const PAGE = `query($from: DateTime!, $to: DateTime!, $after: String) { portions(first: 250, after: $after) {
  nodes { key report(from: $from, to: $to) { ${FIGURES} } } pageInfo { hasNextPage endCursor } } }`;

interface Page {
  nodes: { key: string; report: Figures }[];
  pageInfo: { hasNextPage: boolean; endCursor: string };
}

export async function fleet(): Promise<void> {
  const all = Array.from({ length: PORTIONS }, (_, i) => makeSeries(`p${1000 + i}`, i, 30 * DAY, 5 * MINUTE));
  const [nineline, blocks] = [await startNineline(), newFolder()];
  for (let i = 0; i < PORTIONS; i += PORTIONS_PER_REQUEST) {
    await nineline.send("samples", toCsv(all.slice(i, i + PORTIONS_PER_REQUEST)));
  }
  await createBlocks(writeOpenMetrics(all), blocks);
  const prometheus = await startPrometheus(blocks);

  const windowOf = (round: number) => [END - 30 * DAY - shiftOf(round), END - shiftOf(round)] as const;
  async function allPages(round: number) {
    const [from, to] = windowOf(round).map(iso);
    const pages = [await nineline.query<Page>(PAGE, { from, to })];
    for (let last = pages[0]; last?.pageInfo.hasNextPage; last = pages.at(-1)) {
      pages.push(await nineline.query<Page>(PAGE, { from, to, after: last.pageInfo.endCursor }));
    }
    return pages.flatMap((page) => page.nodes);
  }
  const [ours, theirs] = await race(
    5,
    [allPages, (round) => prometheus.means(...windowOf(round))],
    ([nodes, means], round) => {
      for (const [index, series] of all.entries()) {
        const want = expected(series, ...windowOf(round));
        assert.equal(nodes[index]?.report.unavailableSeconds, want.unavailableSeconds);
        assertMean(means.get(series.key), want.mean);
      }
    },
  );
  await Promise.all([nineline.stop(), prometheus.stop()]);
  printRow(
    "A month's reports for 1,000 portions, in 4 pages",
    ms(ours),
    `Prometheus ${ms(theirs)}`,
    `as fast: ${times(theirs / ours)}, ${outcome(ours <= theirs)}`,
  );
}
