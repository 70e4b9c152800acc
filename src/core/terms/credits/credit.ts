import type { Fraction } from "fraction.js";
import { exact, toNumber, ZERO } from "../../math/exact.ts";
import type { Interval } from "../../time/intervals.ts";
import { SECOND_MS, sum } from "../../units.ts";
import type { WorkMeter } from "../../work-meter.ts";
import type { Explained } from "./clause-share.ts";
import { capped, shareFor } from "./clause-share.ts";
import type { CreditClause, CreditTerms } from "./credit-terms.ts";
import type { Share } from "./share.ts";
import { amountOf, formatShare } from "./share.ts";

/** An outage as credits see it. One that is given to the calculator has no times. */
export interface MeasuredOutage extends Partial<Interval> {
  unavailableMs: number;
}

/** What the clauses measure. */
export interface Downtime {
  countedMs: number;
  outages: readonly MeasuredOutage[];
  /** The same with those joined that only unknown time parts. */
  joined: readonly MeasuredOutage[];
}

export type CreditStep = "OUTAGE" | "CLAUSE" | "TOTAL";

export interface CreditLine {
  step: CreditStep;
  /** Its clause's place in the terms, from 1. */
  clause: number | null;
  start: number | null;
  end: number | null;
  /** In percent for AVAILABILITY, and else in seconds. */
  measured: number | null;
  share: Share;
  explanation: string;
}

/** Issued reports are stored with this. */
export interface Credit {
  terms: CreditTerms;
  share: Share;
  percent: number;
  amount: string | null;
  percentIfUnknownWasDown: number;
  amountIfUnknownWasDown: string | null;
  lines: CreditLine[];
}

type Worked = { share: Fraction; lines: CreditLine[] };

/**
 * What the terms give for the downtime, in exact fractions. `ifUnknownWasDown` is null if no time is unknown. The charge
 * is monthly, so only a month has an amount.
 */
export function creditOf(
  terms: CreditTerms,
  { known, ifUnknownWasDown, isMonth }: { known: Downtime; ifUnknownWasDown: Downtime | null; isMonth: boolean },
  meter: WorkMeter,
): Credit {
  const charge = isMonth ? terms.charge : null;
  const { share, lines } = workOut(terms, known, charge, meter);
  const worst = ifUnknownWasDown ? largest([share, workOut(terms, ifUnknownWasDown, null, meter).share]) : share;
  return {
    terms,
    share: formatShare(share),
    percent: toNumber(share.mul(100)),
    amount: charge && amountOf(charge, share),
    percentIfUnknownWasDown: toNumber(worst.mul(100)),
    amountIfUnknownWasDown: charge && amountOf(charge, worst),
    lines,
  };
}

/** A clause's cap comes first, then the combination, then the terms' cap. */
function workOut(terms: CreditTerms, downtime: Downtime, charge: string | null, meter: WorkMeter): Worked {
  const clauses = terms.clauses.map((clause, index) => workOutClause(clause, index + 1, downtime, meter));
  const shares = clauses.map((clause) => clause.share);
  const combined = terms.combine === "SUM" ? total(shares) : largest(shares);
  const listed = shares.map(formatShare);
  const working = terms.combine === "SUM" ? listed.join(" + ") : `The largest of ${listed.join(", ")}`;
  const said = `${shares.length > 1 ? working : "The clause's share"} is ${formatShare(combined)}.`;
  const { share, explanation } = capped({ share: combined, explanation: said }, terms.cap);
  const money = (amount: string) => [amount, terms.currency ?? []].flat().join(" ");
  const owed = charge ? ` ${formatShare(share)} of ${money(charge)} comes to ${money(amountOf(charge, share))}.` : "";
  const last = lineOf("TOTAL", null, { share, explanation: explanation + owed });
  return { share, lines: [...clauses.flatMap((clause) => clause.lines), last] };
}

function workOutClause(clause: CreditClause, number: number, downtime: Downtime, meter: WorkMeter): Worked {
  const { countedMs, outages, joined } = downtime;
  const price = (lines: number) => meter.charge("creditLine", lines * (1 + (clause.tiers?.length ?? 0) / 4));
  const finish = (uncapped: Explained, measured: Fraction | null, before: CreditLine[] = []) => {
    const result = capped(uncapped, clause.cap);
    return { share: result.share, lines: [...before, lineOf("CLAUSE", number, result, measured)] };
  };
  price(2);
  if (clause.measure === "EACH_OUTAGE") {
    const eachOf = (list: readonly MeasuredOutage[]) => {
      price(list.length);
      return workOutEach(clause, number, list);
    };
    // Unknown time can part one outage into several, and must never earn a credit.
    const apart = eachOf(outages);
    const together = joined.length < outages.length ? eachOf(joined) : apart;
    const { share, lines } = together.share.lt(apart.share) ? together : apart;
    const how = lines === apart.lines ? "" : " Those that only unknown time parts count as one, as that gives less.";
    const said = lines.length === 0 ? "There was no outage." : `The outages' shares add up to ${formatShare(share)}.`;
    return finish({ share, explanation: said + how }, null, lines);
  }

  if (countedMs === 0) return finish({ share: ZERO, explanation: "No time counts." }, null);
  const down = secondsOf(sum(outages.map((outage) => outage.unavailableMs)));
  const counted = secondsOf(countedMs);
  const isPercent = clause.measure === "AVAILABILITY";
  const measured = isPercent ? counted.sub(down).div(counted).mul(100) : down;
  const { share, explanation } = shareFor(clause, measured);
  const lead = isPercent ? `With ${toNumber(down)} s down in ${toNumber(counted)} s, the availability` : "The downtime";
  return finish({ share, explanation: `${lead} of ${explanation}` }, measured);
}

function workOutEach(clause: CreditClause, number: number, outages: readonly MeasuredOutage[]): Worked {
  let share = ZERO;
  const lines = outages.map(({ start = null, end = null, unavailableMs }) => {
    const seconds = secondsOf(unavailableMs);
    const own = shareFor(clause, seconds);
    share = share.add(own.share);
    return { ...lineOf("OUTAGE", number, own, seconds), start, end };
  });
  return { share, lines };
}

function lineOf(
  step: CreditStep,
  clause: number | null,
  { share, explanation }: Explained,
  measured: Fraction | null = null,
): CreditLine {
  return {
    step,
    clause,
    start: null,
    end: null,
    measured: measured && toNumber(measured),
    share: formatShare(share),
    explanation,
  };
}

const secondsOf = (ms: number) => exact(ms).div(SECOND_MS);
const total = (shares: readonly Fraction[]) => shares.reduce((a, b) => a.add(b), ZERO);
const largest = (shares: readonly Fraction[]) => shares.reduce((a, b) => (b.gt(a) ? b : a), ZERO);
