import type { Note } from "../note.ts";
import { note, noteIf } from "../note.ts";
import { forShell, listSome } from "../refusal.ts";
import type { Evidence } from "../reports/portion-history.ts";
import { errorsForSes } from "../standards/g821.ts";
import type { IntervalSet } from "../time/intervals.ts";
import { contains, duration, intersect, subtract, toSet, union } from "../time/intervals.ts";
import { SECOND_MS } from "../units.ts";
import type { Fault } from "./outage-report.ts";
import { faultTimeline, isComplete, spanOfFault } from "./outage-report.ts";
import type { Sample } from "./sample.ts";
import type { SecondsRun } from "./seconds.ts";
import { endOfRun } from "./seconds.ts";

/** What one portion's stored evidence says, against which new evidence is held. */
export class StoredClaims {
  readonly #up: IntervalSet;
  readonly #down: IntervalSet;
  readonly #severe: IntervalSet;
  readonly #clean: IntervalSet;

  /** What the last sample says of the time after `sampledUntil` is only a default, which the next one may end. */
  constructor({ samples, faults, stretches }: Evidence, sampledUntil: number) {
    const sampled = [{ start: -Infinity, end: sampledUntil }];
    this.#down = union(intersect(samples.down, sampled), faultTimeline(faults.filter(({ end }) => end !== null)).down);
    this.#up = subtract(intersect(samples.up, sampled), this.#down);
    this.#severe = toSet(stretches.filter(({ severe }) => severe));
    this.#clean = toSet(stretches.filter(({ severe }) => !severe));
  }

  /** Whether the stored state at its instant is the opposite. */
  opposesSample({ time, state }: Sample): boolean {
    return state !== "UNKNOWN" && contains(state === "AVAILABLE" ? this.#down : this.#up, time);
  }

  /** Whether samples show all of a complete, closed outage as available. */
  opposesOutage(outage: Fault): boolean {
    const span = spanOfFault(outage);
    return (
      isComplete(outage) && span.end > span.start && duration(intersect(this.#up, [span])) === span.end - span.start
    );
  }

  /** How many of its seconds are stored as severely errored where it says not, or the other way round. */
  opposedSeconds(run: SecondsRun): number {
    const opposite = run.bitErrors >= errorsForSes(run.bitRate) ? this.#clean : this.#severe;
    return duration(intersect(opposite, [{ start: run.time, end: endOfRun(run) }])) / SECOND_MS;
  }
}

/** The warning for evidence that goes against what is stored, with how to take the earlier evidence back. */
export function contradictionNotes(count: number | null, imports: readonly string[]): Note[] {
  const [first] = imports;
  const cure = first
    ? `The same portions and time are in the earlier imports ${listSome(imports)}. If one is wrong, take it back on its page ` +
      `under Import, with nineline retract --import ${forShell(first)}, or with the mutation evidenceRetract.`
    : "If the stored evidence is wrong, take it back first, with nineline retract --portion KEY --from TIME --to TIME.";
  if (count === null)
    return [
      note(
        "NOT_COMPARED",
        "There is too much stored evidence to compare this with. Send it in smaller parts to have that done.",
      ),
    ];
  if (count === 0)
    return noteIf(
      imports.length > 0,
      "IMPORTS_OVERLAP",
      `This adds to stored evidence, and replaces none of it. ${cure}`,
    );
  return [
    note(
      "CONTRADICTS_STORED",
      `Rows that contradict stored evidence: ${count}. A closed outage report replaces the stored one with its id. ` +
        `Otherwise down beats up, so a corrected file does not mend a wrong one. ${cure}`,
    ),
  ];
}
