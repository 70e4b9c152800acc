import { setTimeout as sleep } from "node:timers/promises";
import type { State } from "../../core/evidence/timeline.ts";
import { LIMITS } from "../../core/limits.ts";
import type { SetupOutcome } from "../../core/testing/sprt.ts";
import { sprtDecision } from "../../core/testing/sprt.ts";
import { SECOND_MS } from "../../core/units.ts";
import { UNMETERED } from "../../core/work-meter.ts";
import { attempt, OwnFault } from "./attempts/attempt.ts";
import { addressesOf } from "./attempts/names.ts";
import { dialPing, turnToPing } from "./attempts/ping.ts";
import { dialHttp, dialTcp } from "./attempts/sockets.ts";
import type { Method } from "./settings.ts";
import type { Target } from "./target.ts";
import type { Watch } from "./watch.ts";

export interface Result {
  key: string;
  time: number;
  state: State;
  setups: SetupOutcome[];
  /** Why the last attempt that failed did so, or why the state is unknown. */
  reason?: string;
  /** The reason is a fault of the probe's own. */
  isOwnFault?: boolean;
}

/** Attempts that follow each other at once would all fall into one burst of loss. */
const USUAL_SPACING_MS = SECOND_MS;

/**
 * The result of the test that is due at `time`: attempts, one after another, until the SPRT decides (X.137 A.4.4.1).
 * None starts unless its whole timeout fits in the period, since cutting one short would favour the quicker outcome.
 */
export async function runTest(target: Target, time: number, method: Method, watch: Watch): Promise<Result> {
  const { sprt, periodMs, timeoutMs } = method;
  const dial = target.url.protocol === "icmp:" ? dialPing : target.url.protocol === "tcp:" ? dialTcp : dialHttp;
  const result: Result = { key: target.key, time, state: "UNKNOWN", setups: [] };
  const { setups } = result;
  const stalled = { ...result, reason: "the probe stood still" };
  let failures = 0;
  try {
    if (!watch.isSteadySince(time)) return stalled;
    const addresses = await addressesOf(target.host, timeoutMs);
    while (setups.length < LIMITS.listItems) {
      if (dial === dialPing) await turnToPing();
      if (Date.now() + timeoutMs > time + periodMs) break;
      const next = performance.now() + Math.min(USUAL_SPACING_MS, timeoutMs);
      const { setup, reason } = await attempt(dial, target, addresses, timeoutMs);
      if (!watch.isSteadySince(time)) return stalled;
      setups.push(setup);
      if (setup !== "SUCCESS") failures++;
      result.reason = reason ?? result.reason;
      const decision = sprtDecision(sprt, setups.length, failures, UNMETERED);
      if (decision !== "CONTINUE") return { ...result, state: decision };
      await sleep(Math.max(0, next - performance.now()));
    }
    return watch.isSteadySince(time) ? { ...result, reason: "undecided" } : stalled;
  } catch (error) {
    if (!(error instanceof OwnFault)) throw error;
    return { ...result, reason: error.message, isOwnFault: true };
  }
}
