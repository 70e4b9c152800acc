import { checkCount, LIMITS } from "../../../core/limits.ts";
import { dayOf } from "../../../core/time/instants.ts";
import { type Block, type BlockFormat, mergeBlocks, packBlocks } from "./block.ts";
import type { DayAddress } from "./block-rows.ts";

interface DayInProgress<Item> extends DayAddress {
  loose: Item[];
  /** As base64, since each typed array takes a few hundred bytes beyond its own. */
  packed: string[];
  /** Of the one packed block; null once there are more, which will be merged. */
  digest: string | null;
}

export type PortionBlock = Block & DayAddress;

/** Loose items take twenty times the memory of packed ones, so a large request is packed as it is read. */
const MAX_LOOSE_ITEMS = 100_000;
const EARLY_ITEMS = 200;

/** Sorts one request's evidence of one kind into a block for each portion and day. */
export class BlockBuilder<Item extends { time: number }> {
  readonly #format: BlockFormat<Item, unknown>;
  readonly #days = new Map<string, DayInProgress<Item>>();
  #current: DayInProgress<Item> | undefined;
  #looseCount = 0;

  constructor(format: BlockFormat<Item, unknown>) {
    this.#format = format;
  }

  add(portion: string, item: Item): void {
    const day = dayOf(item.time);
    let current = this.#current;
    if (current?.day !== day || current.portion !== portion) {
      // In a file that is in order, a day that is left is complete, and packing it now lets its items die young.
      if (current && current.day < day && current.loose.length >= EARLY_ITEMS) this.#pack(current);
      current = this.#find(portion, day);
      this.#current = current;
    }
    current.loose.push(item);
    if (++this.#looseCount >= MAX_LOOSE_ITEMS) for (const each of this.#days.values()) this.#pack(each);
  }

  /** Lets go of each day as it gives its blocks. */
  *drain(): Generator<PortionBlock> {
    const format = this.#format;
    for (const [name, each] of this.#days) {
      this.#days.delete(name);
      this.#pack(each);
      const { portion, kind, day, digest } = each;
      const data = each.packed.map((text) => Uint8Array.fromBase64(text));
      const blocks = digest
        ? [{ day, digest, data: data[0] as Uint8Array }]
        : packBlocks(format, day, mergeBlocks(format, day, data));
      for (const block of blocks) yield { ...block, portion, kind };
    }
  }

  #find(portion: string, day: number): DayInProgress<Item> {
    const name = `${day} ${portion}`;
    let found = this.#days.get(name);
    if (!found) {
      found = { portion, kind: this.#format.kind, day, loose: [], packed: [], digest: null };
      checkCount(this.#days.set(name, found).size, LIMITS.blocksPerRequest, "days, added up over its portions");
    }
    return found;
  }

  #pack(each: DayInProgress<Item>): void {
    if (each.loose.length === 0) return;
    for (const { data, digest } of packBlocks(this.#format, each.day, this.#format.merge(each.loose))) {
      each.digest = each.packed.push(data.toBase64()) === 1 ? digest : null;
    }
    this.#looseCount -= each.loose.length;
    each.loose = [];
  }
}
