// `npm run bench:loss` prints the table of docs/probe.md on wrong decisions. It needs root, iproute2 and nftables.
// It runs in a network namespace of its own and makes a second, whose firewall drops packets at random.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { networkInterfaces } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { iso, MINUTE } from "./data.ts";
import { printHeader, printRow } from "./measure.ts";
import { startProbe } from "./probe-process.ts";
import { startNineline } from "./servers.ts";

const LOSSES = [30, 60, 90];
const TARGETS = { tcp: 200, icmp: 20 };
/** The timeout ends before TCP repeats a handshake, so an attempt fails as often as a packet is lost. */
const FLAGS = ["--every", "15", "--timeout", "0.25"];
const RUN_MS = 6 * MINUTE;

assert.deepEqual(Object.keys(networkInterfaces()), [], "Run this in a new network namespace: npm run bench:loss");
const listen =
  "net.createServer((s) => s.on('error', () => {}).resume()).listen({ port: 137, backlog: 4096 }, console.log)";
const far = spawn("unshare", ["--net", process.execPath, "-e", listen]);
process.on("exit", () => far.kill());
await once(far.stdout, "data");
const inFar = `nsenter --net --target ${far.pid}`;
const script = `ip link set lo up
  ip link add near type veth peer name far netns ${far.pid}
  ip address add 10.137.0.1/24 dev near && ip link set near up
  ${inFar} ip link set far up
  ${inFar} nft 'add table ip loss; add chain ip loss in { type filter hook input priority 0; }'
  ${LOSSES.map(
    (loss) => `${inFar} ip address add 10.137.0.${loss}/24 dev far
    ${inFar} nft 'add rule ip loss in ip daddr 10.137.0.${loss} numgen random mod 100 < ${loss} drop'`,
  ).join("\n")}`;
execFileSync("sh", ["-ec", script]);

const nineline = await startNineline();
const groups = Object.entries(TARGETS).flatMap(([kind, count]) => LOSSES.map((loss) => ({ kind, count, loss })));
// The groups take turns, so that the pings are spread over the period.
const targets = Array.from({ length: TARGETS.tcp }).flatMap((_, turn) =>
  groups.flatMap(({ kind, count, loss }) => {
    const index = (turn * count) / TARGETS.tcp;
    return Number.isInteger(index)
      ? `${kind}/${loss}/${index}=${kind}://10.137.0.${loss}${kind === "tcp" ? ":137" : ""}`
      : [];
  }),
);
const probe = startProbe(nineline, [...targets, ...FLAGS]);
await sleep(RUN_MS);
probe.kill("SIGKILL");
/** The last round is left out, since its long tests were cut off. */
const until = iso(Date.now() - MINUTE / 2);

type Sample = { time: string; state: string; test: { setups: string[] } | null };
async function samplesOf(key: string): Promise<Sample[]> {
  const query = `{ portion(key: "${key}") { samples(first: 100) { nodes { time state test { setups } } } } }`;
  return (await nineline.query<{ samples: { nodes: Sample[] } }>(query)).samples.nodes.filter(
    ({ time }) => time < until,
  );
}

printHeader(
  "Target",
  "Loss",
  "Tests",
  "Unknown",
  "Called down",
  "By `sprt`, with its deviation",
  "Mean attempts",
  "By `sprt`",
);
for (const { kind, count, loss } of groups) {
  const all: Sample[] = [];
  for (let i = 0; i < count; i++) all.push(...(await samplesOf(`${kind}/${loss}/${i}`)));
  const { performance } = await nineline.calculate<{ performance: { p: number; attempts: number } }>(
    `{ sprt(z: 0.3, error: 0.01) { performance(failureProbability: ${loss / 100}) { p: probabilityOfUnavailable attempts: expectedAttempts } } }`,
  );
  const decided = all.filter(({ state }) => state !== "UNKNOWN");
  const expected = decided.length * performance.p;
  printRow(
    `\`${kind}://\``,
    `${loss}%`,
    ...[all.length, all.length - decided.length, decided.filter(({ state }) => state === "UNAVAILABLE").length].map(
      String,
    ),
    `${expected.toFixed(1)} ± ${Math.sqrt(expected * (1 - performance.p)).toFixed(1)}`,
    (decided.flatMap(({ test }) => test?.setups).length / decided.length).toFixed(2),
    performance.attempts.toFixed(2),
  );
}
await nineline.stop();
process.exit(0);
