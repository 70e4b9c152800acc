import { checkLength, checkRange } from "../../checks.ts";
import { LIMITS } from "../../limits.ts";
import { badInput, mapWithin, within } from "../../refusal.ts";
import { DAY_MS, SECOND_MS, sum, toMilliseconds } from "../../units.ts";
import type { WorkMeter } from "../../work-meter.ts";
import { readMinOutageSeconds } from "../subject.ts";
import type { Credit } from "./credit.ts";
import { creditOf } from "./credit.ts";
import type { CreditTermsInput } from "./credit-terms.ts";
import { readCreditTerms } from "./credit-terms.ts";

export interface CreditQuestion {
  terms: CreditTermsInput;
  outageSeconds: readonly number[];
  monthSeconds: number;
  minOutageSeconds: number;
}

/** The credit for a month with outages of these lengths, and no unknown time. */
export function calculateCredit(question: CreditQuestion, meter: WorkMeter): Credit {
  const terms = within(["terms"], () => readCreditTerms(question.terms));
  const month = checkRange("monthSeconds", question.monthSeconds, { atLeast: 1, atMost: (32 * DAY_MS) / SECOND_MS });
  const minimumMs = toMilliseconds(readMinOutageSeconds(question.minOutageSeconds));
  const given = checkLength("outageSeconds", question.outageSeconds, 0, LIMITS.listItems);
  const lengths = mapWithin("outageSeconds", given, (seconds) =>
    toMilliseconds(checkRange([], seconds, { atLeast: 0.001, atMost: month })),
  );
  const countedMs = toMilliseconds(month);
  if (sum(lengths) > countedMs) {
    throw badInput("outageSeconds", `they add up to ${sum(lengths) / SECOND_MS} s, but the month has ${month} s.`);
  }
  const outages = lengths.filter((ms) => ms >= minimumMs).map((unavailableMs) => ({ unavailableMs }));
  return creditOf(
    terms,
    { known: { countedMs, outages, joined: outages }, ifUnknownWasDown: null, isMonth: true },
    meter,
  );
}
