import type { Credit, CreditLine } from "../terms/credits/credit.ts";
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

  get creditLines(): CreditLine[] {
    return this.#report.credit?.lines ?? [];
  }

  get #report(): Report {
    if (typeof this.#whole === "function") this.#whole = this.#whole();
    return this.#whole;
  }
}

/** The same report without its timeline, outages and credit lines in memory. `build` makes it again if they are wanted. */
export function leanReport(report: Report, build: () => Report): Report {
  const { buckets: _, outages: __, ignoredOutages: ___, ...figures } = report;
  const details = new Details(build);
  return Object.assign(details, figures, report.credit && { credit: leanCredit(report.credit, details) });
}

function leanCredit({ lines: _, ...figures }: Credit, details: Details): Credit {
  return {
    ...figures,
    get lines() {
      return details.creditLines;
    },
  };
}
