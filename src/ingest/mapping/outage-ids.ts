import type { OutageReport } from "../../core/evidence/outage-report.ts";
import { quote } from "../../core/refusal.ts";
import { suggestColumns } from "../options.ts";
import type { Upload } from "../upload.ts";

/** Follows a body's outages by their ids, to warn of those that displace each other or stay open. */
export class OutageIds {
  readonly #upload: Upload;
  readonly #seen = new Map<string, { row: number; outage: OutageReport }>();
  #shared = 0;

  constructor(upload: Upload) {
    this.#upload = upload;
  }

  add(portion: string, outage: OutageReport): void {
    const { currentRow: row, options } = this.#upload;
    const name = `${portion}\n${outage.id}`;
    const earlier = this.#seen.get(name);
    if (earlier && competes(earlier.outage, outage)) {
      const byStart = { ...suggestColumns(options, { id: "" }), means: "to make each start its id" };
      this.#upload.note(
        "ID_REPEATED",
        `Rows that share an id with another outage: ${++this.#shared}, such as ${row} and ${earlier.row} with ${quote(outage.id)}. ` +
          "Only the last closed one is kept, so two outages need two ids.",
        earlier.outage.start === outage.start ? [] : [byStart],
      );
    }
    if (!earlier || earlier.outage.end === null || outage.end !== null) this.#seen.set(name, { row, outage });
  }

  noteOpen(): void {
    const stillOpen = [...this.#seen.values()].filter(({ outage }) => outage.end === null);
    if (stillOpen.length === 0) return;
    const count = `Outages without an end: ${stillOpen.length}, the first in row ${stillOpen[0]?.row}.`;
    this.#upload.note("OUTAGES_OPEN", `${count} Each counts up to now, until it is closed.`);
  }
}

/** Not so a repeat, or an outage's opening and its end. */
function competes(a: OutageReport, b: OutageReport): boolean {
  return a.end === null || b.end === null ? a.start !== b.start : JSON.stringify(a) !== JSON.stringify(b);
}
