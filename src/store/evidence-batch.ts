import { sql } from "drizzle-orm";
import { type Access, requireReach } from "../core/access.ts";
import { LIMITS } from "../core/limits.ts";
import type { EvidenceSink } from "../core/monitoring/evidence-sink.ts";
import type { Silence } from "../core/monitoring/portion.ts";
import type { Sample } from "../core/monitoring/sample.ts";
import { Refusal } from "../core/refusal.ts";
import { BlockBuilder } from "./blocks/block-builder.ts";
import { identify, insertBlocks } from "./blocks/block-rows.ts";
import { compactDays, LOOSE_BLOCKS } from "./blocks/compaction.ts";
import { SAMPLES } from "./blocks/sample-format.ts";
import { jsonRowChunks } from "./database.ts";
import type { Store } from "./store.ts";

/** One request's evidence. Nothing is stored until `commit`, and then all of it or none. */
export class EvidenceBatch implements EvidenceSink {
  readonly #access: Access;
  readonly #samples = new BlockBuilder(SAMPLES);
  /** Each portion named, with the setting that it gets if it is new. */
  readonly #portions = new Map<string, Silence>();

  constructor(access: Access) {
    this.#access = access;
  }

  get portions(): string[] {
    return [...this.#portions.keys()];
  }

  addSample(portion: string, sample: Sample): void {
    this.#admit(portion, "UNKNOWN");
    this.#samples.add(portion, sample);
  }

  /** Only appends, in one transaction. Gives the keys of the portions that it created. */
  async commit(store: Store): Promise<string[]> {
    if (this.#portions.size === 0) return [];
    const blocks = identify(this.#samples.finish());
    const createPortions = jsonRowChunks(this.#portions).map(
      (chunk) => sql`
        insert into portions (key, when_silent, created_at) select value ->> 0, value ->> 1, ${store.now} from ${chunk}
        where true on conflict do nothing returning key`,
    );
    const results = await store.db.batch<{ key: string }[]>([...createPortions, ...insertBlocks(blocks)]);

    // Drawing lots spares a count of the day's blocks on every request.
    const due = Math.random() * LOOSE_BLOCKS < 1;
    if (due && blocks.length > 0) store.later(() => compactDays(store.db, blocks));
    return results.flat().map((row) => row.key);
  }

  #admit(portion: string, whenSilent: Silence): void {
    if (this.#portions.has(portion)) return;
    this.#portions.set(requireReach(this.#access, portion), whenSilent);
    if (this.#portions.size <= LIMITS.portionsPerRequest) return;
    throw new Refusal(
      "LIMIT_EXCEEDED",
      `The request names more than ${LIMITS.portionsPerRequest} portions. Send it in parts.`,
    );
  }
}
