import { Refusal } from "../core/refusal.ts";

/** Gives each item to `visit`, as often as it is called. A chain of generators slows a large import. */
export type ForEach<Item> = (visit: (item: Item) => void) => void;

const ENOUGH = Symbol("enough");

/** The first `count` items, or those before a refusal, which whoever goes through them all will meet. */
export function firstOf<Item>(each: ForEach<Item>, count: number): Item[] {
  const items: Item[] = [];
  try {
    each((item) => {
      if (items.push(item) === count) throw ENOUGH;
    });
  } catch (error) {
    if (error !== ENOUGH && !(error instanceof Refusal)) throw error;
  }
  return items;
}
