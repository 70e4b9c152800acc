import { spawn } from "node:child_process";
import { setImmediate as nextTurn } from "node:timers/promises";
import { SECOND_MS } from "../../../core/units.ts";
import { errorCode } from "../../failure.ts";
import type { Dial, Outcome } from "./attempt.ts";
import { OwnFault } from "./attempt.ts";

const NO_ROUTE = /unreachable|no route|is down/i;

let queue = Promise.resolve();

/** Starting a program blocks Node for some milliseconds. One in each turn of its loop keeps other timeouts on time. */
export function turnToPing(): Promise<void> {
  queue = queue.then(() => nextTurn());
  return queue;
}

/** Succeeds when the system's ping gets one echo back. */
export const dialPing: Dial = (_, [{ address }], timeoutMs, settle) => {
  // Only Linux's -W is in seconds. Elsewhere ping's own wait, of about ten seconds, stands.
  const wait = process.platform === "linux" ? ["-W", String(Math.ceil(timeoutMs / SECOND_MS))] : [];
  const ping = spawn("ping", ["-n", "-c", "1", ...wait, address], {
    stdio: ["ignore", "ignore", "pipe"],
    env: { PATH: process.env.PATH, LC_ALL: "C" },
  });
  let complaint = "";
  ping.on("error", (error) => settle(new OwnFault(`The program ping cannot be run (${errorCode(error)}).`)));
  ping.stderr?.on("data", (text) => {
    complaint += text;
  });
  ping.on("close", (code, signal) => settle(outcomeOf(code, signal ?? complaint.trim())));
  return () => ping.pid && ping.kill("SIGKILL");
};

/** Exit codes differ between systems, but each ping is quiet about a lost packet and complains of anything else. */
function outcomeOf(code: number | null, complaint: string): Outcome | OwnFault {
  if (code === 0) return { setup: "SUCCESS" };
  if (complaint === "") return { setup: "FAILURE", reason: "no echo" };
  if (NO_ROUTE.test(complaint)) return { setup: "FAILURE", reason: "no route" };
  return new OwnFault(`The program ping failed (${complaint.split("\n")[0]}).`);
}
