import type { EvidenceSink } from "../../../core/evidence/evidence-sink.ts";
import type { OutageReport } from "../../../core/evidence/outage-report.ts";
import type { Sample } from "../../../core/evidence/sample.ts";
import type { SecondsRun } from "../../../core/evidence/seconds.ts";
import { endOfRun } from "../../../core/evidence/seconds.ts";
import type { State } from "../../../core/evidence/timeline.ts";
import { STATES } from "../../../core/evidence/timeline.ts";
import type { Silence } from "../../../core/terms/portion.ts";
import { dayOf } from "../../../core/time/instants.ts";

/** One portion's evidence that is not stored. Samples are three numbers each, as objects would take much more memory. */
export interface Unstored {
  /** The setting that the portion gets if it is new, which follows from its first item. */
  whenSilent: Silence;
  samplesByDay: Map<number, number[]>;
  outages: OutageReport[];
  seconds: SecondsRun[];
  /** When its earliest item starts. */
  first: number;
}

/** Keeps a body's evidence of some of its portions in memory: `count` of them, after the first `skip`. */
export class UnstoredEvidence implements EvidenceSink {
  readonly kept = new Map<string, Unstored>();
  /** From the first to the last of all the evidence. An open outage counts by its start. */
  readonly span = { start: Infinity, end: -Infinity };
  readonly #seen = new Set<string>();
  readonly #skip: number;
  readonly #count: number;

  constructor(skip: number, count: number) {
    this.#skip = skip;
    this.#count = count;
  }

  get portionCount(): number {
    return this.#seen.size;
  }

  addSample(portion: string, { time, state, holdMs }: Sample): void {
    const days = this.#admit(portion, "UNKNOWN", time, time + 1)?.samplesByDay;
    if (!days) return;
    const day = dayOf(time);
    if (!days.has(day)) days.set(day, []);
    days.get(day)?.push(time, STATES.indexOf(state), holdMs);
  }

  addOutage(portion: string, outage: OutageReport): void {
    this.#admit(portion, "AVAILABLE", outage.start, Math.max(outage.start + 1, outage.end ?? 0))?.outages.push(outage);
  }

  addSeconds(portion: string, run: SecondsRun): void {
    this.#admit(portion, "UNKNOWN", run.time, endOfRun(run))?.seconds.push(run);
  }

  #admit(portion: string, whenSilent: Silence, start: number, end: number): Unstored | undefined {
    this.span.start = Math.min(this.span.start, start);
    this.span.end = Math.max(this.span.end, end);
    if (!this.#seen.has(portion) && this.#seen.add(portion).size > this.#skip && this.kept.size < this.#count) {
      this.kept.set(portion, { whenSilent, samplesByDay: new Map(), outages: [], seconds: [], first: start });
    }
    const own = this.kept.get(portion);
    if (own) own.first = Math.min(own.first, start);
    return own;
  }
}

export function samplesOn({ samplesByDay }: Unstored, day: number): Sample[] {
  const numbers = samplesByDay.get(day) ?? [];
  return Array.from({ length: numbers.length / 3 }, (_, index) => {
    const [time, state, holdMs] = numbers.slice(3 * index, 3 * index + 3) as [number, number, number];
    return { time, state: STATES[state] as State, holdMs, test: null };
  });
}
