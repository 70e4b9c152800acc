import { sql } from "drizzle-orm";
import type { Access } from "../../core/access/access.ts";
import { requireReach } from "../../core/access/reach.ts";
import type { EvidenceSink } from "../../core/evidence/evidence-sink.ts";
import type { OutageReport } from "../../core/evidence/outage-report.ts";
import type { Sample } from "../../core/evidence/sample.ts";
import { type SecondsRun, splitByDay } from "../../core/evidence/seconds.ts";
import { checkCount, LIMITS } from "../../core/limits.ts";
import { type Note, noteIf } from "../../core/note.ts";
import { listSome } from "../../core/refusal.ts";
import type { Silence } from "../../core/terms/portion.ts";
import { jsonRowChunks } from "../sql.ts";
import type { Store } from "../store.ts";
import { BlockBuilder } from "./blocks/block-builder.ts";
import { identify, insertBlocks } from "./blocks/block-rows.ts";
import { BLOCKS_WORTH_MERGING, compactDays } from "./blocks/compaction.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import { SECONDS } from "./blocks/seconds-format.ts";
import { findReusedIds, upsertOutageReports } from "./outage-reports.ts";

/** One request's evidence. Nothing is stored until `commit`, and then all of it or none. */
export class EvidenceBatch implements EvidenceSink {
  readonly #access: Access;
  readonly #samples = new BlockBuilder(SAMPLES);
  readonly #seconds = new BlockBuilder(SECONDS);
  readonly #outages: [string, OutageReport][] = [];
  #characters = 0;
  #sampleCount = 0;
  #secondCount = 0;
  /** Each portion named, with the setting that it gets if it is new. */
  readonly #portions = new Map<string, Silence>();

  constructor(access: Access) {
    this.#access = access;
  }

  get portions(): string[] {
    return [...this.#portions.keys()];
  }

  /** Samples, outage reports and seconds. */
  get size(): number {
    return this.#sampleCount + this.#outages.length + this.#secondCount;
  }

  addSample(portion: string, sample: Sample): void {
    this.#admit(portion, "UNKNOWN");
    this.#sampleCount++;
    if (sample.test) this.#addText(sample.test.length);
    this.#samples.add(portion, sample);
  }

  addOutage(portion: string, outage: OutageReport): void {
    this.#admit(portion, "AVAILABLE");
    checkCount(this.#outages.push([portion, outage]), LIMITS.outagesPerRequest, "outage reports");
    this.#addText(portion.length + outage.id.length + (outage.comment?.length ?? 0));
  }

  addSeconds(portion: string, run: SecondsRun): void {
    this.#admit(portion, "UNKNOWN");
    this.#secondCount += run.seconds;
    checkCount(this.#secondCount, LIMITS.secondsPerRequest, "seconds");
    for (const part of splitByDay(run)) this.#seconds.add(portion, part);
  }

  /** What a sender should know of how this meets the stored evidence. Ask before `commit`. */
  async review(store: Store): Promise<Note[]> {
    const reused = await findReusedIds(store, this.#outages);
    return noteIf(
      reused.length > 0,
      "ID_REUSED",
      `Stored outages at other times have the ids ${listSome(reused)}. A closed report replaces them, and an open one is dropped. ` +
        "If these are other outages, give them other ids, and send the earlier ones again.",
    );
  }

  /** One transaction, which reads nothing first. Gives the keys of the portions that it created. */
  async commit(store: Store): Promise<string[]> {
    if (this.#portions.size === 0) return [];
    // Drawing lots spares a count of the day's blocks on every request.
    const toCompact = Math.random() * BLOCKS_WORTH_MERGING < 1 ? [...this.#samples.days, ...this.#seconds.days] : [];
    const blocks = [this.#samples, this.#seconds].values().flatMap((builder) => builder.drain().map(identify));
    const createPortions = jsonRowChunks(this.#portions).map(
      (chunk) => sql`
        insert into portions (key, when_silent, created_at) select value ->> 0, value ->> 1, ${store.now} from ${chunk}
        where true on conflict do nothing returning key`,
    );
    const results = await store.db.batch<{ key: string }[]>([
      ...createPortions,
      ...insertBlocks(blocks),
      ...upsertOutageReports(this.#outages, store.now, this.#access),
    ]);

    if (toCompact.length > 0) store.later(() => compactDays(store.db, toCompact));
    return results.flat().map((row) => row.key);
  }

  /** Text does not pack, and stands in memory several times over on its way to D1. */
  #addText(characters: number): void {
    this.#characters += characters;
    checkCount(this.#characters, LIMITS.textPerRequest, "characters of text to store");
  }

  #admit(portion: string, whenSilent: Silence): void {
    if (this.#portions.has(portion)) return;
    this.#portions.set(requireReach(this.#access, portion), whenSilent);
    checkCount(this.#portions.size, LIMITS.portionsPerRequest, "portions");
  }
}
