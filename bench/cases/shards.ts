import assert from "node:assert/strict";
import { DAY, END, MINUTE } from "../data.ts";
import { ms, outcome, perSecond, printHeader, printRow, race, timed, times } from "../measure.ts";
import { fullReport } from "../reports.ts";
import type { Nineline } from "../servers.ts";
import { startNineline } from "../servers.ts";
import { downMsOf, keyOf, loadNetwork, timeFleet } from "./fleet.ts";

const PORTIONS = 100_000;
const POLLED = { portions: 10_000, minutes: 30 };
const COUNTS = [0, 1, 4, 16];
const MOST_OVERHEAD = 1.5;

/** A poller's last half hour, on a tenth of the portions. Gives the milliseconds that it takes. */
async function poll(nineline: Nineline, now: number): Promise<number> {
  let took = 0;
  for (let minute = POLLED.minutes; minute > 0; minute--) {
    const rows = Array.from(
      { length: POLLED.portions },
      (_, i) => `0/${10 * i},${now - minute * MINUTE + (i % 1000)},${minute === 9 ? 0 : 1}`,
    );
    took += await timed(() => nineline.send("samples", `portion,time,state\n${rows.join("\n")}`));
  }
  return took;
}

async function startLoaded(shards: number): Promise<Nineline> {
  const nineline = await startNineline({ shards: shards || undefined });
  await loadNetwork(nineline, PORTIONS);
  await timeFleet(nineline, PORTIONS, 1);
  return nineline;
}

async function sizeAndPoll(nineline: Nineline) {
  type Size = { name: string; bytes: number; blockCount: number };
  const { databases } = await nineline.administer<{ databases: Size[] }>(
    "{ storage { databases { name bytes blockCount } } }",
  );
  const now = Date.now();
  const poller = await poll(nineline, now);
  assert.equal((await fullReport(nineline, "0/0", now - POLLED.minutes * MINUTE, now)).unavailableSeconds, 60);
  await nineline.stop();
  return {
    poller,
    d1: databases[0] as Size,
    fullest: databases.reduce((a, b) => (b.blockCount > a.blockCount ? b : a)),
  };
}

/** One machine cannot show a gain in throughput. It shows what shards cost, and that each holds its share. */
export async function shards(): Promise<void> {
  printHeader(
    "Shards",
    "Blocks in the fullest",
    "Its size",
    "D1's size",
    "Poller",
    "One report",
    "`fleet`",
    `Overhead under ${MOST_OVERHEAD}×`,
  );
  const servers: Nineline[] = [];
  for (const count of COUNTS) servers.push(await startLoaded(count));
  const fleets = await race(
    3,
    servers.map((server) => () => timeFleet(server, PORTIONS, 1)),
    () => {},
  );
  const reports = await race(
    300,
    servers.map((server) => (round: number) => fullReport(server, keyOf(round), END - 31 * DAY, END)),
    (answers, round) => {
      for (const got of answers) assert.equal(got.unavailableSeconds, downMsOf(round) / 1000);
    },
  );
  const rows = [];
  for (const [i, server] of servers.entries())
    rows.push({ ...(await sizeAndPoll(server)), report: reports[i] as number, fleet: fleets[i] as number });
  const plain = rows[0] as (typeof rows)[number];
  const megabytes = ({ bytes }: { bytes: number }) => `${Number((bytes / 1e6).toPrecision(3))} MB`;
  for (const [i, own] of rows.entries()) {
    const count = COUNTS[i];
    const ratios = (["poller", "report", "fleet"] as const).map((work) => own[work] / plain[work]);
    printRow(
      count === 0 ? "None" : String(count),
      own.fullest.blockCount.toLocaleString("en"),
      megabytes(own.fullest),
      megabytes(own.d1),
      perSecond(POLLED.portions * POLLED.minutes, own.poller),
      ms(own.report),
      ms(own.fleet),
      count === 0 ? "" : `${ratios.map(times).join(", ")}: ${outcome(Math.max(...ratios) < MOST_OVERHEAD)}`,
    );
  }
}
