import { setTimeout as sleep } from "node:timers/promises";
import { SECOND_MS } from "../../core/units.ts";
import type { Warn } from "./display.ts";

const BEAT_MS = 250;
/** A beat this late means that the machine slept, the process was held up, or the clock was set. */
const STALL_MS = SECOND_MS;

/** Knows whether the probe has been running without a break, so that its own stalls are never taken for outages. */
export class Watch {
  #lastBeat = Date.now();
  #blindUntil = -Infinity;
  readonly #settleMs: number;
  readonly #warn: Warn;

  /** `settleMs` is how long the network gets to come back after a stall. */
  constructor(settleMs: number, warn: Warn) {
    this.#settleMs = settleMs;
    this.#warn = warn;
    setInterval(() => this.#beat(), BEAT_MS).unref();
  }

  isSteadySince(time: number): boolean {
    this.#beat();
    return time >= this.#blindUntil;
  }

  /** Waits by the wall clock. A timer alone stands still while the machine sleeps. */
  async until(time: number): Promise<void> {
    while (Date.now() < time) await sleep(Math.min(time - Date.now(), SECOND_MS));
  }

  #beat(): void {
    const [before, now] = [this.#lastBeat, Date.now()];
    this.#lastBeat = now;
    if (Math.abs(now - before - BEAT_MS) <= STALL_MS) return;
    this.#blindUntil = Math.max(before, now) + this.#settleMs;
    const seconds = Math.round(Math.abs(now - before) / SECOND_MS);
    this.#warn(
      "stall",
      now > before
        ? `The probe stood still for ${seconds} s, as when the machine sleeps. That time is unknown.`
        : `The clock was set back by ${seconds} s. Tests go on once it has caught up.`,
    );
  }
}
