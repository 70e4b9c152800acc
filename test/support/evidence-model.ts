// What is stored, as plain lists in memory. Times are whole hours, called ticks. It shares no code with src/.

import { figuresOf, range, sampleStateAt } from "./model.ts";

const RANK = ["UNKNOWN", "AVAILABLE", "UNAVAILABLE"];

export class EvidenceModel {
  /** Samples, seconds, and what was said of outage reports, in the order of their arrival. */
  items = [];
  holds = new Map();
  #imports = new Map();

  #counting(key, kind) {
    return this.items.filter(
      (item) => item.key === key && item.kind === kind && !item.retraction && !item.import?.retraction,
    );
  }

  add(items, name) {
    if (name && (this.#imports.get(name)?.at(-1)?.retraction ?? true)) {
      this.#imports.set(name, [...(this.#imports.get(name) ?? []), {}]);
    }
    for (const item of items) this.items.push({ ...item, import: this.#imports.get(name)?.at(-1) });
  }

  /** The imports of this name that count. */
  importsNamed(name) {
    return (this.#imports.get(name) ?? []).filter((each) => !each.retraction);
  }

  retractImport(name, retraction) {
    for (const each of this.importsNamed(name)) each.retraction = retraction;
  }

  retractTime(key, from, to, retraction) {
    const within = ({ tick }) => tick >= from && tick < to;
    const ids = this.outages(key)
      .filter(within)
      .map(({ id }) => id);
    const taken = [
      ...[...this.#counting(key, "sample"), ...this.#counting(key, "second")].filter(within),
      ...this.#counting(key, "outage").filter(({ id }) => ids.includes(id)),
    ];
    for (const item of taken) item.retraction = retraction;
  }

  undo(retraction) {
    for (const each of [...this.items, ...[...this.#imports.values()].flat()]) {
      if (each.retraction === retraction) each.retraction = undefined;
    }
  }

  deletePortion(key) {
    this.items = this.items.filter((item) => item.key !== key);
    this.holds.delete(key);
  }

  deleteOutage(key, id) {
    const gone = this.#counting(key, "outage").filter((item) => item.id === id);
    this.items = this.items.filter((item) => !gone.includes(item));
  }

  /** One for each instant: the gravest. */
  samples(key) {
    const byTick = Map.groupBy(this.#counting(key, "sample"), ({ tick }) => tick);
    return [...byTick]
      .sort(([a], [b]) => a - b)
      .map(([tick, own]) => ({ tick, state: RANK[Math.max(...own.map(({ state }) => RANK.indexOf(state)))] }));
  }

  /** One for each instant: the largest count. */
  seconds(key) {
    const byTick = Map.groupBy(this.#counting(key, "second"), ({ tick }) => tick);
    return [...byTick]
      .sort(([a], [b]) => a - b)
      .map(([tick, own]) => ({ tick, errors: Math.max(...own.map(({ errors }) => errors)) }));
  }

  /** A report that says what the last one did changes nothing, even after a correction. All of them are closed. */
  outages(key) {
    const stored = new Map();
    for (const { id, tick, hours, isCorrection } of this.#counting(key, "outage")) {
      const [old, said] = [stored.get(id), `${tick} ${hours}`];
      if (isCorrection ? old : old?.said !== said)
        stored.set(id, { id, tick, hours, said: isCorrection ? old.said : said });
    }
    return [...stored.values()]
      .map(({ id, tick, hours }) => ({ id, tick, hours }))
      .sort((a, b) => a.tick - b.tick || (a.id < b.id ? -1 : 1));
  }

  /** Lone seconds decide no state, so they play no part. */
  figures(key, from, to) {
    const [samples, outages] = [this.#counting(key, "sample"), this.outages(key)];
    const stateAt = (at) =>
      outages.some(({ tick, hours }) => at >= tick && at < tick + hours)
        ? "UNAVAILABLE"
        : sampleStateAt(samples, this.holds.get(key), at);
    const { availableSeconds, unavailableSeconds, outageCount, failures } = figuresOf(
      range(from, to).map(stateAt),
      3600,
    );
    return { availableSeconds, unavailableSeconds, outageCount, failures };
  }
}
