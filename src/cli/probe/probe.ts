import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { formatTime } from "../../core/time/instants.ts";
import { SECOND_MS } from "../../core/units.ts";
import { connect } from "../connect.ts";
import { Courier } from "./courier.ts";
import { Display } from "./display.ts";
import { introduction } from "./introduction.ts";
import { everyPeriod } from "./rounds.ts";
import type { Result } from "./run-test.ts";
import { runTest } from "./run-test.ts";
import type { Flags } from "./settings.ts";
import { readSettings } from "./settings.ts";
import { Spool } from "./spool.ts";
import type { Target } from "./target.ts";
import { Watch } from "./watch.ts";

const DELIVERY_MS = 5 * SECOND_MS;
const LAST_DELIVERY_MS = 3 * SECOND_MS;
const SETTLE_MS = 15 * SECOND_MS;
/** Targets start this far apart, or closer if the period would not hold them all. */
const STAGGER_MS = 100;

/** Tests the targets, until it is stopped or its plan ends, and gets each result to the server by way of the spool. */
export async function probe(pairs: string[], flags: Flags): Promise<void> {
  // V8 would let the garbage of closed connections pile up: 1,000 HTTP targets then take 235 MB.
  for (const flag of ["--semi-space-growth-factor=1", "--heap-growing-percent=30"]) setFlagsFromString(flag);
  const settings = readSettings(pairs, flags);
  const { targets, plan, periodMs, sprt } = settings;
  const text = introduction(settings);
  const client = await connect(settings);
  const display = new Display(targets);
  const spool = new Spool(settings.spool, settings.spoolLimit, display.warn);
  const courier = new Courier(spool, client, display.warn);
  console.log(text);
  await display.goLive(() => spool.size);

  const deliveryMs = Math.min(DELIVERY_MS, periodMs);
  // A result holds until the next can have arrived, so that a portion's status has no gaps. A plan's stands alone.
  const holdSeconds = (plan ? periodMs : 2 * periodMs + deliveryMs) / SECOND_MS;
  function record({ key, time, state, setups }: Result): void {
    const test = setups.length > 0 && {
      profile: "SETUPS_ONLY",
      test: { setups, sprt: { z: sprt.z, error: sprt.error } },
    };
    spool.add(key, { portion: key, time: formatTime(time), state, holdSeconds, ...test });
  }

  /** For each target that has had a test, when the one that is running began; null between tests. */
  const running = new Map<string, number | null>();
  let isStopping = false;
  async function stop(patienceMs: number): Promise<never> {
    await Promise.race([courier.deliver(), sleep(patienceMs)]);
    display.redraw();
    if (spool.size > 0) console.error(`nineline: Results left in ${settings.spool} for the next start: ${spool.size}.`);
    process.exit(0);
  }
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      if (isStopping) return;
      isStopping = true;
      // Node undoes nohup, so this stop may come as a surprise.
      if (signal === "SIGHUP")
        console.error("nineline: Stopping on a hang-up. To outlive a terminal, run it as a service.");
      // Nobody is watching from here on, so the last states must not hold.
      for (const [key, began] of plan ? [] : running)
        record({ key, time: began ?? Date.now(), state: "UNKNOWN", setups: [] });
      stop(LAST_DELIVERY_MS);
    });
  }

  const watch = new Watch(Math.min(SETTLE_MS, periodMs), display.warn);
  async function test(target: Target, time: number): Promise<void> {
    running.set(target.key, time);
    const result = await runTest(target, time, settings, watch);
    if (isStopping) return;
    if (running.get(target.key) === time) running.set(target.key, null);
    record(result);
    display.show(result);
  }

  courier.deliverEvery(deliveryMs);
  const staggerMs = Math.min(STAGGER_MS, periodMs / targets.length);
  let round: Promise<void>[] = [];
  for (const start of plan ?? everyPeriod(periodMs)) {
    round = [];
    for (const [index, target] of targets.entries()) {
      const time = start + Math.floor(index * staggerMs);
      await watch.until(time);
      round.push(test(target, time));
    }
  }
  await Promise.all(round);
  // A planned test is rare, so the last ones wait for the server however long it takes.
  while (!(await courier.deliver())) await sleep(deliveryMs);
  await stop(0);
}
