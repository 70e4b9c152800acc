import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { EvidenceSink } from "../../core/evidence/evidence-sink.ts";
import type { OutageReport } from "../../core/evidence/outage-report.ts";
import type { Sample } from "../../core/evidence/sample.ts";
import type { SecondsRun } from "../../core/evidence/seconds.ts";
import { LIMITS } from "../../core/limits.ts";
import { dayOf } from "../../core/time/instants.ts";
import { outageRow, SecondsRows, sampleRow } from "../../ingest/evidence-rows.ts";

export interface Part {
  webhook: string;
  body: string;
  /** For each of its rows, the line in the file that it came from. */
  lines: number[];
}

/** Well inside the server's limits, so that a retry is cheap. */
const PART = { characters: 3_000_000, rows: LIMITS.outagesPerRequest, days: LIMITS.portionsPerRequest / 2 };

/** Keeps a file's evidence on disk as the bodies of requests, until all of the file has been checked. */
export class Spool implements EvidenceSink {
  /** The line being read. */
  lineOf: () => number = () => 0;
  #parts = 0;
  readonly #folder: string;
  readonly #seconds = new SecondsRows((row) => this.#add("seconds", row));
  readonly #days = new Set<string>();
  #webhook = "";
  #rows: string[] = [];
  #lines: number[] = [];
  #characters = 0;

  constructor(folder: string) {
    this.#folder = folder;
  }

  addSample(portion: string, sample: Sample): void {
    this.#days.add(`${dayOf(sample.time)} ${portion}`);
    this.#add("samples", sampleRow(portion, sample));
  }

  addOutage(portion: string, outage: OutageReport): void {
    this.#days.add(portion);
    this.#add("outages", outageRow(portion, outage));
  }

  addSeconds(portion: string, run: SecondsRun): void {
    this.#days.add(`${dayOf(run.time)} ${portion}`);
    this.#seconds.add(portion, run);
  }

  /** In the file's order, since a later outage report corrects an earlier one. */
  *parts(): Generator<Part> {
    this.#seconds.flush();
    this.#flush();
    for (let index = 0; index < this.#parts; index++) yield JSON.parse(readFileSync(this.#pathOf(index), "utf8"));
  }

  #add(webhook: string, row: object): void {
    const text = JSON.stringify(row);
    this.#webhook = webhook;
    this.#characters += text.length;
    this.#lines.push(this.lineOf());
    const count = this.#rows.push(text);
    if (count >= PART.rows || this.#characters >= PART.characters || this.#days.size >= PART.days) this.#flush();
  }

  #flush(): void {
    if (this.#rows.length === 0) return;
    const part: Part = { webhook: this.#webhook, body: this.#rows.join("\n"), lines: this.#lines };
    writeFileSync(this.#pathOf(this.#parts++), JSON.stringify(part));
    [this.#rows, this.#lines, this.#characters] = [[], [], 0];
    this.#days.clear();
  }

  #pathOf(index: number): string {
    return join(this.#folder, `part-${index}.json`);
  }
}
