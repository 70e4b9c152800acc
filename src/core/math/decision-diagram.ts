export const FALSE = 0;
export const TRUE = 1;
const LEAF_LEVEL = 2 ** 30;

/** A hash table from three whole numbers to one. Flat, so that the largest diagram allowed fits in memory. */
class TripleTable {
  /** Three keys and the value plus one in each slot, so that 0 marks a free one. */
  #slots = new Int32Array(4 * 64);
  #size = 0;

  get(a: number, b: number, c: number): number {
    return (this.#slots[this.#find(a, b, c) + 3] as number) - 1;
  }

  add(a: number, b: number, c: number, value: number): number {
    if (++this.#size * 6 > this.#slots.length) this.#grow();
    this.#put(a, b, c, value + 1);
    return value;
  }

  #put(a: number, b: number, c: number, stored: number): void {
    const at = this.#find(a, b, c);
    this.#slots[at] = a;
    this.#slots[at + 1] = b;
    this.#slots[at + 2] = c;
    this.#slots[at + 3] = stored;
  }

  #find(a: number, b: number, c: number): number {
    const slots = this.#slots;
    const mask = slots.length - 4;
    const hash = Math.imul(Math.imul(Math.imul(a, 0x9e3779b1) + b, 0x85ebca6b) + c, 0xc2b2ae35);
    let at = (hash ^ (hash >>> 15)) & mask;
    while (slots[at + 3] !== 0 && (slots[at] !== a || slots[at + 1] !== b || slots[at + 2] !== c)) at = (at + 4) & mask;
    return at;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 4) {
      const stored = old[at + 3] as number;
      if (stored !== 0) this.#put(old[at] as number, old[at + 1] as number, old[at + 2] as number, stored);
    }
  }
}

/** A reduced, ordered binary decision diagram. A node is a number, and is larger than both of its children. */
export class DecisionDiagram {
  readonly #levels = [LEAF_LEVEL, LEAF_LEVEL];
  readonly #highs = [FALSE, TRUE];
  readonly #lows = [FALSE, TRUE];
  readonly #nodes = new TripleTable();
  readonly #choices = new TripleTable();
  readonly #onStep: () => void;

  /** `onStep` is called for each piece of new work, and may throw to stop it. */
  constructor(onStep: () => void) {
    this.#onStep = onStep;
  }

  level(node: number): number {
    return this.#levels[node] as number;
  }

  /** The function once the variable at `level`, which is not below the node's own, has this value. */
  branch(node: number, level: number, value: boolean): number {
    return this.#levels[node] === level ? ((value ? this.#highs : this.#lows)[node] as number) : node;
  }

  variable(level: number): number {
    return this.#node(level, TRUE, FALSE);
  }

  /** If `test` then `yes` else `no`. */
  choose(test: number, yes: number, no: number): number {
    if (test === TRUE || yes === no) return yes;
    if (test === FALSE) return no;
    if ((yes === TRUE || yes === test) && (no === FALSE || no === test)) return test;
    const known = this.#choices.get(test, yes, no);
    if (known >= 0) return known;
    this.#onStep();
    const level = Math.min(this.level(test), this.level(yes), this.level(no));
    const high = this.choose(
      this.branch(test, level, true),
      this.branch(yes, level, true),
      this.branch(no, level, true),
    );
    const low = this.choose(
      this.branch(test, level, false),
      this.branch(yes, level, false),
      this.branch(no, level, false),
    );
    return this.#choices.add(test, yes, no, this.#node(level, high, low));
  }

  /** True when at least `need` of the members are. */
  atLeast(need: number, members: readonly number[]): number {
    const ordered = members.toSorted((a, b) => this.level(b) - this.level(a));
    // enough[j] is "at least j of the members so far". Counts that cannot matter are skipped.
    const enough = Array.from({ length: need + 1 }, (_, j): number => (j === 0 ? TRUE : FALSE));
    for (const [index, member] of ordered.entries()) {
      const fewest = Math.max(1, need - (ordered.length - 1 - index));
      for (let j = Math.min(need, index + 1); j >= fewest; j--) {
        this.#onStep();
        enough[j] = this.choose(member, enough[j - 1] as number, enough[j] as number);
      }
    }
    return enough[need] as number;
  }

  /** The nodes under `root`, children first, numbered afresh from 2; 0 and 1 stay FALSE and TRUE. */
  extract(root: number): DiagramNode[] {
    const nodes = [FALSE, TRUE].map((leaf) => ({ level: LEAF_LEVEL, high: leaf, low: leaf }));
    const numbers = new Int32Array(root + 1);
    const visit = (node: number): number => {
      if (node <= TRUE) return node;
      if (numbers[node] === 0) {
        const [high, low] = [visit(this.#highs[node] as number), visit(this.#lows[node] as number)];
        numbers[node] = nodes.push({ level: this.level(node), high, low }) - 1;
      }
      return numbers[node] as number;
    };
    visit(root);
    return nodes;
  }

  #node(level: number, high: number, low: number): number {
    if (high === low) return low;
    const known = this.#nodes.get(level, high, low);
    if (known >= 0) return known;
    this.#highs.push(high);
    this.#lows.push(low);
    return this.#nodes.add(level, high, low, this.#levels.push(level) - 1);
  }
}

export interface DiagramNode {
  level: number;
  high: number;
  low: number;
}
