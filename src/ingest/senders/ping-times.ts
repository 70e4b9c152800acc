import { fitsPace, type PingRun, WRAP } from "./ping-run.ts";

/** Pings that follow each other at one spacing, with one outcome. Only losses come more than one at a time. */
export interface Stretch {
  time: number;
  count: number;
  spacingMs: number;
  answered: boolean;
  /** Whether they were worked out from the count alone. */
  inferred: boolean;
}

/** An error comes at once from a router, or when the search for a neighbour has failed three times. */
const ERROR_DELAY_MS = 3100;
/** Unless it is told otherwise, fping waits for one period, up to this. */
const FPING_TIMEOUT_MS = 2000;

/** The run's usual time from one ping to the next, if it shows one. */
export function intervalOf({ seqs, outcomes, times, summary }: PingRun): number | undefined {
  const steps: number[] = [];
  // Time-outs are late by an unknown amount, so they are compared only with each other.
  const last = new Map<boolean, { seq: number; time: number }>();
  for (const [i, outcome] of outcomes.entries()) {
    if (outcome === "error") continue;
    const [seq, time] = [(seqs[i] as number) + (outcome === "waiting" ? 1 : 0), times[i] as number];
    const before = last.get(outcome === "timeout");
    if (before && seq > before.seq) steps.push((time - before.time) / (seq - before.seq));
    last.set(outcome === "timeout", { seq, time });
  }
  const overall = summary?.lastedMs
    ? summary.lastedMs / (summary.sent - 1)
    : ((times.at(-1) as number) - (times[0] as number)) / ((seqs.at(-1) as number) - (seqs[0] as number));
  const interval = median(steps) ?? overall;
  return interval > 0 && interval < Infinity ? Math.max(1, interval) : undefined;
}

/** The run's pings by when they were sent. `onBreak` is told where pings are missing that cannot be placed. */
export function* stretchesOf(run: PingRun, intervalMs: number, onBreak: () => void): Generator<Stretch> {
  const { seqs, outcomes, summary, linesMayBeMissing } = run;
  const sentAt = sendingTimes(run, intervalMs);
  const lost = (time: number, count: number, spacingMs: number, inferred = true) => ({
    time,
    count,
    spacingMs,
    answered: false,
    inferred,
  });
  const firstSeq = run.program === "ping" ? 1 : 0;
  const leading = run.headed && !linesMayBeMissing ? Math.max(0, (seqs[0] as number) - firstSeq) : 0;
  const start = sentAt(0) - leading * intervalMs;
  if (leading > 0) yield lost(start, leading, intervalMs);

  let before: { index: number; seq: number; time: number } | undefined;
  for (const [index, seq] of seqs.entries()) {
    // An error's own time is loose, so it is placed between its neighbours if it has them.
    if (outcomes[index] === "error" && before && index < seqs.length - 1) continue;
    const time = sentAt(index);
    if (before && seq > before.seq + 1) {
      const [steps, elapsed] = [seq - before.seq, time - before.time];
      const inferred = steps > index - before.index;
      if (!fitsPace(steps, intervalMs, elapsed) || (inferred && linesMayBeMissing)) onBreak();
      else yield lost(before.time + elapsed / steps, steps - 1, elapsed / steps, inferred);
    }
    yield { time, count: 1, spacingMs: intervalMs, answered: outcomes[index] === "reply", inferred: false };
    before = { index, seq, time };
  }

  if (!summary || !before) return;
  const unseen = summary.sent - 1 + firstSeq - before.seq;
  // Without its start, the log does not show how often the count has gone round.
  const trailing = run.program === "ping" && !run.headed ? unseen % WRAP : unseen;
  // A lone last ping may have been on its way when the program was stopped.
  if (trailing < 1 || (trailing === 1 && outcomes.at(-1) === "reply")) return;
  const elapsed = run.headed && summary.lastedMs ? start + summary.lastedMs - before.time : trailing * intervalMs;
  if ((linesMayBeMissing && trailing > 1) || !fitsPace(trailing, intervalMs, elapsed)) return onBreak();
  yield lost(before.time + elapsed / trailing, trailing, elapsed / trailing, trailing > 1);
}

/** Gives when the ping at an index was sent. */
function sendingTimes(run: PingRun, intervalMs: number): (index: number) => number {
  const { seqs, outcomes, times } = run;
  const delays = { reply: 0, waiting: intervalMs, timeout: timeoutOf(run, intervalMs), error: 0 };
  const printed = (index: number) => (times[index] as number) - delays[outcomes[index] ?? "reply"];
  const isFirm = (outcome: string) => outcome !== "error";
  return (index) => {
    if (outcomes[index] !== "error") return printed(index);
    const firm = index === 0 ? outcomes.findIndex(isFirm) : outcomes.findLastIndex(isFirm);
    const from = Math.max(firm, 0);
    const expected = printed(from) + ((seqs[index] as number) - (seqs[from] as number)) * intervalMs;
    return Math.min(printed(index), Math.max(expected, printed(index) - ERROR_DELAY_MS));
  };
}

/** How long fping waited before it gave up, as the time-outs next to replies show. */
function timeoutOf({ seqs, outcomes, times }: PingRun, intervalMs: number): number {
  const waits: number[] = [];
  for (const [i, outcome] of outcomes.entries()) {
    const reply = outcome === "timeout" ? [i - 1, i + 1].find((other) => outcomes[other] === "reply") : undefined;
    if (reply === undefined) continue;
    const sent = (times[reply] as number) + ((seqs[i] as number) - (seqs[reply] as number)) * intervalMs;
    waits.push((times[i] as number) - sent);
  }
  return median(waits) ?? Math.min(intervalMs, FPING_TIMEOUT_MS);
}

/** The lower one of two in the middle, as a pause only ever makes a step longer. */
function median(values: number[]): number | undefined {
  return Float64Array.from(values).sort()[(values.length - 1) >> 1];
}
