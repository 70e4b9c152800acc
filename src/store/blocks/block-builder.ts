import { LIMITS } from "../../core/limits.ts";
import { Refusal } from "../../core/refusal.ts";
import { dayOf } from "../../core/time.ts";
import { type Block, type BlockFormat, mergeBlocks, packBlocks } from "./block.ts";

interface DayInProgress<Item> {
  portion: string;
  day: number;
  loose: Item[];
  packed: Block[];
}

export interface PortionBlock extends Block {
  portion: string;
  kind: number;
}

/** Loose items take twenty times the memory of packed ones, so a large request is packed as it is read. */
const MAX_LOOSE_ITEMS = 100_000;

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
    if (this.#current?.day !== day || this.#current.portion !== portion) this.#current = this.#find(portion, day);
    this.#current.loose.push(item);
    if (++this.#looseCount >= MAX_LOOSE_ITEMS) this.#pack();
  }

  finish(): PortionBlock[] {
    this.#pack();
    const format = this.#format;
    return [...this.#days.values()].flatMap(({ portion, day, packed }) => {
      const data = packed.map((block) => block.data);
      const blocks = packed.length > 1 ? packBlocks(format, day, mergeBlocks(format, day, data)) : packed;
      return blocks.map((block) => ({ ...block, portion, kind: format.kind }));
    });
  }

  #find(portion: string, day: number): DayInProgress<Item> {
    const name = `${day} ${portion}`;
    const found = this.#days.get(name) ?? { portion, day, loose: [], packed: [] };
    this.#days.set(name, found);
    if (this.#days.size <= LIMITS.blocksPerRequest) return found;
    throw new Refusal(
      "LIMIT_EXCEEDED",
      `The request covers more than ${LIMITS.blocksPerRequest} days, added up over its portions. Send it in parts.`,
    );
  }

  #pack(): void {
    for (const each of this.#days.values()) {
      if (each.loose.length === 0) continue;
      each.packed.push(...packBlocks(this.#format, each.day, this.#format.merge(each.loose)));
      each.loose = [];
    }
    this.#looseCount = 0;
  }
}
