import type { LookupAddress } from "node:dns";
import type { SetupOutcome } from "../../../core/testing/sprt.ts";
import { errorCode } from "../../failure.ts";
import type { Target } from "../target.ts";

export type Addresses = [LookupAddress, ...LookupAddress[]];

export interface Outcome {
  setup: SetupOutcome;
  /** Why it did not succeed. */
  reason?: string;
}

/** A fault of the probe or its machine, which says nothing of the link. */
export class OwnFault extends Error {}

/** Starts one set-up attempt, which calls `settle` when it ends. Gives the way to clear it away. */
export type Dial = (
  target: Target,
  addresses: Addresses,
  timeoutMs: number,
  settle: (outcome: Outcome | OwnFault) => void,
) => () => void;

/** The outcome of one attempt, where no answer in time is a failure. It throws an `OwnFault`. */
export function attempt(dial: Dial, target: Target, addresses: Addresses, timeoutMs: number): Promise<Outcome> {
  let timer: NodeJS.Timeout;
  let hangUp: (() => void) | undefined;
  return new Promise<Outcome>((resolve, reject) => {
    try {
      hangUp = dial(target, addresses, timeoutMs, (end) => (end instanceof OwnFault ? reject(end) : resolve(end)));
    } catch (error) {
      reject(new OwnFault(`An attempt cannot be started (${errorCode(error)}).`));
    }
    // Timers run before sockets are read, so an answer that came while the probe was busy gets its turn first.
    timer = setTimeout(() => setImmediate(resolve, { setup: "FAILURE", reason: "no answer in time" }), timeoutMs);
  }).finally(() => {
    clearTimeout(timer);
    hangUp?.();
  });
}
