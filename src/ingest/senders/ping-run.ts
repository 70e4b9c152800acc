import type { Outcome, PingLine } from "./ping-lines.ts";

/** iputils counts in 16 bits. */
export const WRAP = 65_536;
/** No line about a loss comes more pings late than this. */
const MOST_PINGS_LATE = 1000;
/** Lines are printed in order, so a stamp that is earlier by more shows another run, or a clock that was set back. */
const CLOCK_SLACK_MS = 1000;
/** A late reply makes a ping up after all, and an error says less about its time than "no answer yet". */
const RANKS: Record<Outcome, number> = { error: 0, waiting: 1, timeout: 1, reply: 2 };

/** Whether so many pings, at this interval, take about so long. A busy machine stretches the interval a little. */
export function fitsPace(pings: number, intervalMs: number, elapsedMs: number): boolean {
  return Math.abs(elapsedMs - pings * intervalMs) <= (0.5 + pings / 10) * intervalMs;
}

/** The pings of one run to one target, in the order of sending. They are kept in columns, as there may be millions. */
export class PingRun {
  /** Counted on past each wrap. */
  readonly seqs: number[] = [];
  readonly outcomes: Outcome[] = [];
  /** When a reply's ping was sent, and for the rest when the line was printed. */
  readonly times: number[] = [];
  readonly program: "ping" | "fping";
  /** Whether the log shows the run's start, so that all pings before the first line were lost. */
  headed = false;
  /** Whether a ping without a line shows that lines are missing, not that it was lost. */
  linesMayBeMissing = false;
  summary: { sent: number; lastedMs: number | undefined } | undefined;
  #lastStamp = -Infinity;

  constructor(program: "ping" | "fping") {
    this.program = program;
  }

  /** Takes the line, or says why it belongs to no ping of this run. */
  add(line: PingLine): "added" | "clock went back" | "count went back" {
    if (line.stamp < this.#lastStamp - CLOCK_SLACK_MS) return "clock went back";
    const time = line.stamp - line.roundTripMs;
    const seq = this.#unwrap(line.seq, time);
    let at = this.seqs.length;
    while (at > 0 && (this.seqs[at - 1] as number) >= seq) at--;
    const before = this.seqs[at] === seq ? this.outcomes[at] : undefined;
    if (at < this.seqs.length && !this.#isLate(line, seq, before)) return "count went back";
    if (!before || RANKS[line.kind] > RANKS[before]) {
      const replaced = before ? 1 : 0;
      this.seqs.splice(at, replaced, seq);
      this.outcomes.splice(at, replaced, line.kind);
      this.times.splice(at, replaced, time);
    }
    this.#lastStamp = line.stamp;
    // With -O, every ping gets a line.
    if (line.kind === "waiting") this.linesMayBeMissing = true;
    return "added";
  }

  /** Whether a line about an earlier ping is news of that ping, and not the start of another run. */
  #isLate({ kind, stamp, roundTripMs }: PingLine, seq: number, before: Outcome | undefined): boolean {
    if (kind === "reply" && roundTripMs > 0) return stamp - roundTripMs < this.#lastStamp;
    if ((this.seqs.at(-1) as number) - seq > MOST_PINGS_LATE) return false;
    if (kind === "error") return true;
    if (!before) return stamp - this.#lastStamp < CLOCK_SLACK_MS || seq > (this.seqs[0] as number);
    return this.program === "ping" && RANKS[kind] > RANKS[before];
  }

  /** The nearest number that ends in these 16 bits, unless the time shows a silence in which the count went round. */
  #unwrap(seq: number, time: number): number {
    const [top, topTime] = [this.seqs.at(-1), this.times.at(-1) as number];
    if (top === undefined || this.program === "fping") return seq;
    const nearest = seq + WRAP * Math.round((top - seq) / WRAP);
    // The very next ping after a long silence shows a machine that slept, and a first one a new run.
    if (nearest === top + 1) return nearest;
    if (seq === 1 && nearest - top > MOST_PINGS_LATE) return nearest - WRAP;
    const intervalMs = (topTime - (this.times[0] as number)) / (top - (this.seqs[0] as number));
    const rounds = Math.round((top + (time - topTime) / intervalMs - nearest) / WRAP);
    const further = nearest + WRAP * rounds;
    return seq !== 1 && rounds > 0 && fitsPace(further - top, intervalMs, time - topTime) ? further : nearest;
  }
}
