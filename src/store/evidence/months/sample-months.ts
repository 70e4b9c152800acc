import { mergeSamples, type Sample } from "../../../core/evidence/sample.ts";
import { condenseRuns, runsSuffice, type SampleRun, toSampleRuns } from "../../../core/evidence/sample-runs.ts";
import { monthOfDay } from "../../../core/time/instants.ts";
import { sum } from "../../../core/units.ts";
import type { BlockStore } from "../../store.ts";
import type { DayAddress } from "../blocks/block-rows.ts";
import { compactDays } from "../blocks/compaction.ts";
import { type DayRuns, type RunReader, readRuns } from "../blocks/day-runs.ts";
import type { DigestRow } from "../blocks/digests.ts";
import { SAMPLES } from "../blocks/sample-format.ts";
import { readEntries } from "../wide/wide-format.ts";
import type { WideEntries } from "../wide/wide-rows.ts";
import {
  fingerprintOf,
  firstOpenDay,
  MAX_DIGEST_CHARACTERS,
  type MadeDigest,
  type MonthDigest,
  saveMonthDigests,
} from "./month-digests.ts";
import type { PackedMonth } from "./month-format.ts";
import { packMonth } from "./month-format.ts";
import type { Days } from "./plan-reads.ts";

/** What one request stores of the digests that it has made. The next request makes the rest. */
const SAVED_CHARACTERS = 9_000_000;

/** Some portions' samples in a window, kept packed by the month, since a year of a thousand would not fit otherwise. */
export class SampleMonths {
  readonly #store: BlockStore;
  readonly #days: Days;
  readonly #holdOf: (portion: string) => number;
  readonly #wide: Map<string, WideEntries[]>;
  readonly #months = new Map<string, PackedMonth[]>();
  readonly #read = new Set<string>();
  readonly #made: MadeDigest[] = [];
  readonly #loose: DayAddress[] = [];
  #madeCharacters = 0;

  constructor(store: BlockStore, days: Days, holdOf: (portion: string) => number, wide: readonly WideEntries[]) {
    this.#store = store;
    this.#days = days;
    this.#holdOf = holdOf;
    this.#wide = Map.groupBy(wide, ({ portion }) => portion);
    store.meter.charge("digestByte", sum(wide.map(({ entries }) => entries.length)));
  }

  /** Takes the stored digests that still answer: those made for the hold, of months with nothing left to fold. */
  addDigests(digests: readonly MonthDigest[]): void {
    for (const digest of digests.toSorted((a, b) => a.month - b.month)) {
      const { portion, month, holdMs } = digest;
      if (holdMs === this.#holdOf(portion) && !this.#hasWide(portion, month))
        this.#add(portion, { month, runs: digest.runs });
    }
  }

  /** Takes the other months from their days' digests. All of a portion's rows must come in one call. */
  async addDays(rows: readonly DigestRow[], portionsWithoutRows: readonly string[] = []): Promise<void> {
    const reader: RunReader<Sample, SampleRun> = {
      format: SAMPLES,
      suffice: (runs, day) => runsSuffice(runs, this.#holdOf(day.portion)),
      fromItems: (samples, day) => toSampleRuns(samples, this.#holdOf(day.portion)),
      unfolded: (portion) => this.unfoldedOf(portion),
    };
    const take = (portion: string, days: DayRuns<SampleRun>[]) => this.#condense(portion, days);
    for (const day of await readRuns(this.#store, reader, rows, take, portionsWithoutRows)) this.#loose.push(day);
  }

  /** Adds the portions that have wide rows alone, gives each portion's months, and leaves the housekeeping for later. */
  async finish(): Promise<Map<string, PackedMonth[]>> {
    await this.addDays(
      [],
      [...this.#wide.keys()].filter((portion) => !this.#read.has(portion)),
    );
    const { db, later } = this.#store;
    const [made, loose] = [this.#made, this.#loose];
    if (made.length + loose.length > 0) {
      later(async () => {
        // Compaction would change the blocks that the digests were made from.
        await saveMonthDigests(db, made.splice(0));
        await compactDays(db, loose.splice(0));
      });
    }
    for (const months of this.#months.values()) months.sort((a, b) => a.month - b.month);
    return this.#months;
  }

  /** Those from digests, in order. */
  monthsOf(portion: string): readonly PackedMonth[] {
    return this.#months.get(portion) ?? [];
  }

  unfoldedOf(portion: string): Sample[] {
    const wide = this.#wide.get(portion);
    return wide ? mergeSamples(readEntries(wide.map(({ entries }) => entries).join())) : [];
  }

  #hasWide(portion: string, month: number): boolean {
    return this.#wide.get(portion)?.some((each) => each.month === month) ?? false;
  }

  #add(portion: string, month: PackedMonth): void {
    if (!this.#months.get(portion)?.push(month)) this.#months.set(portion, [month]);
  }

  #condense(portion: string, days: readonly DayRuns<SampleRun>[]): void {
    this.#read.add(portion);
    const holdMs = this.#holdOf(portion);
    for (const [month, own] of Map.groupBy(days, ({ day }) => monthOfDay(day))) {
      const runs = packMonth(
        month,
        condenseRuns(
          own.flatMap((day) => day.runs),
          holdMs,
        ),
      );
      this.#store.meter.charge("digestByte", runs.length);
      this.#add(portion, { month, runs });
      const isWhole =
        month >= this.#days.firstDay && month < firstOpenDay(this.#store.now) && !this.#hasWide(portion, month);
      if (!isWhole || runs.length > MAX_DIGEST_CHARACTERS || this.#madeCharacters > SAVED_CHARACTERS) continue;
      const fingerprint = fingerprintOf(own.map(({ ids }) => ids));
      this.#made.push({ portion, month, holdMs, runs, fingerprint });
      this.#madeCharacters += portion.length + runs.length + fingerprint.length;
    }
  }
}
