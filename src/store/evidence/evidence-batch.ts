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
import { dropMonthDigests } from "./months/month-digests.ts";
import { findReusedIds, upsertOutageReports } from "./outage-reports.ts";
import { foldDue } from "./wide/folding.ts";
import { insertWideRows, toWideRows, WIDE } from "./wide/wide-rows.ts";

interface Named {
  key: string;
  /** The setting that it gets if it is new. */
  whenSilent: Silence;
  /** Its samples, while they are few enough for a wide row. */
  few: Sample[] | null;
}

/** One wide request in so many looks for rows to fold, in case the tick is late or falls behind. */
const REQUESTS_PER_FOLD = 16;
const FOLD_PASSES = 4;

/** One request's evidence. Nothing is stored until `commit`, and then all of it or none. */
export class EvidenceBatch implements EvidenceSink {
  readonly #access: Access;
  readonly #samples = new BlockBuilder(SAMPLES);
  readonly #seconds = new BlockBuilder(SECONDS);
  readonly #outages: [string, OutageReport][] = [];
  #characters = 0;
  #sampleCount = 0;
  #secondCount = 0;
  readonly #portions = new Map<string, Named>();
  #last: Named | undefined;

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
    const named = this.#admit(portion, "UNKNOWN");
    this.#sampleCount++;
    if (sample.test) this.#addText(sample.test.length);
    if (!named.few) this.#samples.add(portion, sample);
    else if (named.few.push(sample) > WIDE.samplesEach || (sample.test?.length ?? 0) > WIDE.testCharacters) {
      for (const each of named.few) this.#samples.add(portion, each);
      named.few = null;
    }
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
    const few = this.#portions.values().map(({ key, few }): [string, Sample[]] => [key, few ?? []]);
    const wideRows = toWideRows(few, (portion, sample) => this.#samples.add(portion, sample));
    const days = [...this.#samples.days, ...this.#seconds.days];
    const blocks = [this.#samples, this.#seconds].values().flatMap((builder) => builder.drain().map(identify));
    const named = Map.groupBy(this.#portions.values(), ({ whenSilent }) => whenSilent);
    const createPortions = [...named].flatMap(([whenSilent, portions]) =>
      jsonRowChunks(portions.map(({ key }) => key)).map(
        (chunk) => sql`
          insert into portions (key, when_silent, created_at) select value, ${whenSilent}, ${store.now} from ${chunk}
          where true on conflict do nothing returning key`,
      ),
    );
    const results = await store.db.batch<{ key: string }[]>([
      ...createPortions,
      ...insertWideRows(wideRows, store.now),
      ...insertBlocks(blocks),
      ...dropMonthDigests(days, store.now),
      ...upsertOutageReports(this.#outages, store.now, this.#access),
    ]);

    // Drawing lots spares a count of what is stored on every request.
    if (wideRows.length > 0 && Math.random() * REQUESTS_PER_FOLD < 1)
      store.later(() => foldDue(store.db, store.now, FOLD_PASSES));
    if (days.length > 0 && Math.random() * BLOCKS_WORTH_MERGING < 1) store.later(() => compactDays(store.db, days));
    return results.flat().map((row) => row.key);
  }

  /** Text does not pack, and stands in memory several times over on its way to D1. */
  #addText(characters: number): void {
    this.#characters += characters;
    checkCount(this.#characters, LIMITS.textPerRequest, "characters of text to store");
  }

  #admit(key: string, whenSilent: Silence): Named {
    // Comparing with the row before is quicker than hashing.
    if (this.#last?.key !== key) this.#last = this.#portions.get(key);
    if (this.#last) return this.#last;
    this.#last = { key: requireReach(this.#access, key), whenSilent, few: [] };
    checkCount(this.#portions.set(key, this.#last).size, LIMITS.portionsPerRequest, "portions");
    return this.#last;
  }
}
