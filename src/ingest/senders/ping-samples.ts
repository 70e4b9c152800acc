import { checkEvidenceTime, type Sample } from "../../core/evidence/sample.ts";
import { checkCount } from "../../core/limits.ts";
import type { Upload } from "../upload.ts";
import type { PingRun } from "./ping-run.ts";
import { intervalOf, stretchesOf } from "./ping-times.ts";

/** What the receipt says, before it gives the count. */
const NOTES = {
  LOSSES_INFERRED: "The count shows pings that have no line. They were taken as lost, and spaced evenly. Pings",
  PINGS_MISSING:
    "Lines are missing, or the count does not fit the time that passed, so the state is unknown there. Places",
  RUNS_UNDATED:
    "Some runs got no answer and printed no time. They are unknown, not down, so availability reads too high. " +
    "Use ping -D -O with at least two pings, or fping -D. Runs",
  INTERVAL_ASSUMED:
    "A run of one ping shows no interval, so it holds for 1 s. Give the time between runs as hold=SECONDS. Runs",
};

const DEFAULT_INTERVAL_MS = 1000;
/** A busy machine may send a ping this late, however short the interval. */
const LEAST_JITTER_MS = 250;

/** Turns runs into samples, and keeps the receipt's notes on them. */
export class PingSamples {
  readonly #upload: Upload;
  readonly #counts = new Map<string, number>();

  constructor(upload: Upload) {
    this.#upload = upload;
  }

  count(code: keyof typeof NOTES, more = 1): void {
    const count = (this.#counts.get(code) ?? 0) + more;
    this.#counts.set(code, count);
    this.#upload.note(code, `${NOTES[code]}: ${count}.`);
  }

  /** A ping holds until the next if that comes in time, and else for one interval. */
  add(portion: string, run: PingRun): void {
    const upload = this.#upload;
    const shownMs = intervalOf(run);
    if (shownMs === undefined && upload.options.holdMs === undefined) this.count("INTERVAL_ASSUMED");
    const intervalMs = shownMs ?? DEFAULT_INTERVAL_MS;
    // One hold for all that reach the next, since like samples are stored as one run.
    const reachMs = Math.round(intervalMs + Math.max(intervalMs / 2, LEAST_JITTER_MS));
    let held: Sample | undefined;
    const release = (nextTime: number) => {
      if (!held) return;
      held.holdMs = upload.options.holdMs ?? (nextTime - held.time <= reachMs ? reachMs : Math.round(intervalMs));
      upload.addSample(portion, held);
    };
    for (const stretch of stretchesOf(run, intervalMs, () => this.count("PINGS_MISSING"))) {
      const { count, spacingMs, answered, inferred } = stretch;
      checkCount(upload.accepted + count + (held ? 1 : 0), upload.limits.rows, "pings");
      checkEvidenceTime("time", stretch.time, upload.now);
      checkEvidenceTime("time", stretch.time + (count - 1) * spacingMs, upload.now);
      if (inferred) this.count("LOSSES_INFERRED", count);
      for (let i = 0; i < count; i++) {
        const time = Math.round(stretch.time + i * spacingMs);
        release(time);
        held = { time, state: answered ? "AVAILABLE" : "UNAVAILABLE", holdMs: 0, test: null };
      }
    }
    release(Infinity);
  }
}
