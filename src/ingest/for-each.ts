/** Gives each item to `visit`, as often as it is called. A chain of generators slows a large import. */
export type ForEach<Item> = (visit: (item: Item) => void) => void;
