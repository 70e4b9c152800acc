import type { Report } from "./report.ts";

/** The parts of a report that grow with its outages, made when they are first asked for. */
class Details {
  #whole: Report | (() => Report);

  constructor(build: () => Report) {
    this.#whole = build;
  }

  get buckets(): Report["buckets"] {
    return this.#report.buckets;
  }

  get outages(): Report["outages"] {
    return this.#report.outages;
  }

  get ignoredOutages(): Report["ignoredOutages"] {
    return this.#report.ignoredOutages;
  }

  get #report(): Report {
    if (typeof this.#whole === "function") this.#whole = this.#whole();
    return this.#whole;
  }
}

/** The same report without its timeline and outages in memory. `build` makes it again if they are wanted. */
export function leanReport(report: Report, build: () => Report): Report {
  const { buckets: _, outages: __, ignoredOutages: ___, ...figures } = report;
  return Object.assign(new Details(build), figures);
}
