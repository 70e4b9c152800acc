/** Gives each item to `visit`, as often as it is called. Generators took a fifth of the time of a large import. */
export type Walk<Item> = (visit: (item: Item) => void) => void;
