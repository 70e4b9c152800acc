import type { Cell } from "../cells.ts";
import type { Text } from "../text.ts";

const MERGE = /mergeCell\s+ref=["']([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)["']/g;
const LONGEST_MERGE = 60;

/** From 0, for a reference such as B7. */
export function columnOf(reference: string | undefined): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference ?? "")?.[0];
  if (!letters) return undefined;
  let column = 0;
  for (let i = 0; i < letters.length; i++) column = column * 26 + letters.charCodeAt(i) - 64;
  return column - 1;
}

/** The merges that run down over rows, by their first row. */
export type Merges = ReadonlyMap<number, readonly { column: number; lastRow: number }[]>;

/** A sheet lists its merges after its rows, so this goes through all of it. */
export function findMerges(sheet: Text): Merges {
  const merges = new Map<number, { column: number; lastRow: number }[]>();
  let tail = "";
  for (const piece of sheet()) {
    for (const [, letters, first, last] of (tail + piece).matchAll(MERGE)) {
      if (first === last) continue;
      const others = merges.get(Number(first)) ?? [];
      others.push({ column: columnOf(letters) ?? 0, lastRow: Number(last) });
      merges.set(Number(first), others);
    }
    tail = piece.slice(-LONGEST_MERGE);
  }
  return merges;
}

/** A value that is merged down over rows is stored in the first alone, and speaks for them all. */
export class MergedCells {
  readonly #startingAt: Merges;
  readonly #open = new Map<number, { value: Cell; lastRow: number }>();

  constructor(merges: Merges) {
    this.#startingAt = merges;
  }

  fill(row: number, cells: Cell[]): void {
    for (const [column, { value, lastRow }] of this.#open) {
      if (row > lastRow) this.#open.delete(column);
      else {
        while (cells.length < column) cells.push("");
        cells[column] = value;
      }
    }
    for (const { column, lastRow } of this.#startingAt.get(row) ?? []) {
      const value = cells[column];
      if (value !== undefined && value !== "") this.#open.set(column, { value, lastRow });
    }
  }
}
