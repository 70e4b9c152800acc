/** The first `count` items in an order, out of any number, with at most twice as many in memory. */
export class FirstFew<Item> {
  readonly #count: number;
  readonly #compare: (a: Item, b: Item) => number;
  #items: Item[] = [];

  constructor(count: number, compare: (a: Item, b: Item) => number) {
    this.#count = count;
    this.#compare = compare;
  }

  add(item: Item): void {
    if (this.#items.push(item) > 2 * this.#count) this.#items = this.items;
  }

  get items(): Item[] {
    return this.#items.sort(this.#compare).slice(0, this.#count);
  }
}
