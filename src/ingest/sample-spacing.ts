import type { Sample } from "../core/evidence/sample.ts";
import { type Note, noteIf } from "../core/note.ts";
import { listSome } from "../core/refusal.ts";

interface Tally {
  portion: string;
  count: number;
  first: number;
  last: number;
  withoutHold: number;
  ownHoldsMs: number;
  previous: Sample;
}

/** Finds the portions whose samples are, on average, further apart than they hold. */
export class SampleSpacing {
  readonly #tallies = new Map<string, Tally>();
  #last: Tally | undefined;

  /** Tells whether the portion's sample before it gave another state for the same instant. */
  add(portion: string, sample: Sample): boolean {
    const { time, holdMs } = sample;
    // Comparing with the row before is quicker than hashing.
    let tally = this.#last?.portion === portion ? this.#last : this.#tallies.get(portion);
    if (!tally) {
      tally = { portion, count: 0, first: time, last: time, withoutHold: 0, ownHoldsMs: 0, previous: sample };
      this.#tallies.set(portion, tally);
    }
    this.#last = tally;
    tally.count++;
    tally.first = Math.min(tally.first, time);
    tally.last = Math.max(tally.last, time);
    tally.ownHoldsMs += holdMs;
    if (holdMs === 0) tally.withoutHold++;
    const { previous } = tally;
    tally.previous = sample;
    return previous.time === time && previous.state !== sample.state;
  }

  /** Those whose hold `notes` will ask for. */
  get portions(): string[] {
    return [...this.#tallies].filter(([, tally]) => tally.last > tally.first).map(([key]) => key);
  }

  notes(holdMsOf: (portion: string) => number): Note[] {
    const sparse = this.portions.filter((key) => {
      const { count, first, last, withoutHold, ownHoldsMs } = this.#tallies.get(key) as Tally;
      return (last - first) / (count - 1) > (ownHoldsMs + withoutHold * holdMsOf(key)) / count;
    });
    return noteIf(
      sparse.length > 0,
      "SAMPLES_SPARSE",
      `The samples of ${listSome(sparse)} are further apart than they hold, so the time between them has no state. ` +
        "Raise the portion's holdSeconds, or send them again with hold=SECONDS, or hold=until-next for changes only.",
    );
  }
}
