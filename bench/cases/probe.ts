import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE } from "../data.ts";
import { outcome, printHeader, printRow } from "../measure.ts";
import { startProbe } from "../probe-process.ts";
import { startNineline } from "../servers.ts";

const TARGETS = 1000;
const [WARM_UP_MS, MEASURED_MS] = [MINUTE, 2 * MINUTE];
const [MOST_MB, MOST_CORES] = [150, 0.1];
/** Linux counts processor time in hundredths of a second. */
const TICK_MS = 10;

/** The processor time of a process and of its children, such as ping, whether they have ended or not. */
function cpuMs(pid: number | string): number {
  const read = (name: string) => readFileSync(`/proc/${pid}/${name}`, "utf8");
  try {
    const ticks = read("stat").split(") ")[1]?.split(" ").slice(11, 15) ?? [];
    const children = read(`task/${pid}/children`).match(/\d+/g) ?? [];
    return [...ticks.map((each) => Number(each) * TICK_MS), ...children.map(cpuMs)].reduce((a, b) => a + b);
  } catch {
    return 0;
  }
}

function peakMb(pid: number): number {
  return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) * 1024) / 1e6;
}

/** The real command with its default settings, against loopback. The three probes run side by side. */
export async function probe(): Promise<void> {
  const nineline = await startNineline();
  const site = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
  await once(site, "listening");
  const address = `127.0.0.1:${(site.address() as AddressInfo).port}`;

  async function measure([kind, host]: [string, string]): Promise<string[]> {
    const targets = Array.from({ length: TARGETS }, (_, index) => `${kind}/${index}=${kind}://${host}`);
    const child = startProbe(nineline, targets);
    const pid = child.pid as number;
    await sleep(WARM_UP_MS);
    const before = cpuMs(pid);
    await sleep(MEASURED_MS);
    const [cores, mb] = [(cpuMs(pid) - before) / MEASURED_MS, peakMb(pid)];
    child.kill("SIGKILL");

    type Page = { nodes: { samples: { nodes: { state: string }[] } }[] };
    const { nodes } = await nineline.query<Page>(
      `{ portions(keyPrefix: "${kind}/", first: 20) { nodes { samples(first: 2) { nodes { state } } } } }`,
    );
    assert.deepEqual(
      nodes.flatMap(({ samples }) => samples.nodes),
      Array(40).fill({ state: "AVAILABLE" }),
    );
    const verdict = `${MOST_MB} MB: ${outcome(mb <= MOST_MB)}; ${MOST_CORES} of a core: ${outcome(cores <= MOST_CORES)}`;
    return [`\`${kind}://\``, `${Math.round(mb)} MB`, cores.toFixed(3), verdict];
  }

  const rows = await Promise.all(Object.entries({ tcp: address, http: address, icmp: "127.0.0.1" }).map(measure));
  printHeader("1,000 targets a minute", "Peak memory", "Share of a core", "Target");
  for (const row of rows) printRow(...row);
  site.close();
  await nineline.stop();
}
