import type { Note } from "../note.ts";
import { noteIf } from "../note.ts";
import type { Credit } from "../terms/credits/credit.ts";
import { creditOf } from "../terms/credits/credit.ts";
import type { CreditTerms } from "../terms/credits/credit-terms.ts";
import { isCalendarMonth } from "../time/calendar.ts";
import type { Interval } from "../time/intervals.ts";
import { duration, subtract, union } from "../time/intervals.ts";
import type { WorkMeter } from "../work-meter.ts";
import type { Buckets } from "./buckets.ts";
import type { Outage } from "./outages.ts";
import { findOutages } from "./outages.ts";

/** What the terms give for a report's time. `period` is the window as it was asked for, its future too. */
export function reportCredit(
  terms: CreditTerms,
  { up, down, counted }: Buckets,
  outages: readonly Outage[],
  period: Interval,
  meter: WorkMeter,
): Credit {
  const countedMs = duration(counted);
  const isMonth = terms.charge !== null && isCalendarMonth(period);
  if (duration(up) + duration(down) === countedMs) {
    return creditOf(terms, { known: { countedMs, outages, joined: outages }, ifUnknownWasDown: null, isMonth }, meter);
  }
  meter.charge("interval", 3 * (up.length + down.length + counted.length));
  // Outages are joined across time that does not count, so leaving unknown time out joins them across that too.
  const joined = findOutages(up, down, union(up, down));
  const worst = findOutages(up, subtract(counted, up), counted);
  const ifUnknownWasDown = { countedMs, outages: worst, joined: worst };
  return creditOf(terms, { known: { countedMs, outages, joined }, ifUnknownWasDown, isMonth }, meter);
}

/** Why a credit has no amount, though its terms have a charge. */
export function creditNotes(credit: Credit | null): Note[] {
  return noteIf(
    credit?.amount === null && credit.terms.charge !== null,
    "CREDIT_WITHOUT_AMOUNT",
    "The charge is monthly and the window is not one calendar month, so the credit has a share but no amount.",
  );
}
