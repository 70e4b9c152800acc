import { relatedParameters } from "../../core/design/dependability.ts";
import type { ObjectiveSpec } from "../../core/design/portion-objective.ts";
import { readObjective } from "../../core/design/portion-objective.ts";
import type {
  CreditClause,
  CreditMeasure,
  CreditRounding,
  CreditTerms,
  CreditTier,
} from "../../core/terms/credits/credit-terms.ts";
import type { TermField, Terms } from "../../core/terms/dated-terms.ts";
import type { Schedule } from "../../core/terms/schedule.ts";
import { typeInWords } from "../design/objective-fields.tsx";
import { writeStructureText } from "../design/structure-text.ts";
import { hours, money, objectivePercent, span } from "../format.ts";

const MEASURES: Record<CreditMeasure, string> = {
  AVAILABILITY: "Availability",
  TOTAL_DOWNTIME: "Total downtime",
  EACH_OUTAGE: "Each outage",
};

export const ROUNDING_WORDS: Record<CreditRounding, string> = {
  UP: "a started one counts whole",
  DOWN: "only whole ones count",
  NONE: "pro rata",
};

export const shortDay = (day: string) => day.charAt(0) + day.slice(1, 3).toLowerCase();

export function describeWindows({ windows, timeZone }: Schedule): string {
  return `${windows.map(({ days, start, end }) => `${days.map(shortDay).join(", ")} ${start} to ${end}`).join("; ")} (${timeZone})`;
}

export function describeClause({ measure, tiers, rate, cap }: CreditClause): string {
  const reach = ({ threshold, inclusive }: CreditTier) =>
    measure === "AVAILABILITY"
      ? `${inclusive ? "at or below" : "below"} ${threshold}%`
      : `${inclusive ? "from" : "over"} ${span(threshold)}`;
  const rule = rate
    ? `${rate.share} for each ${span(rate.perSeconds)} (${ROUNDING_WORDS[rate.rounding]})${rate.afterSeconds > 0 ? `, once it is over ${span(rate.afterSeconds)}` : ""}`
    : tiers?.map((tier) => `${tier.share} ${reach(tier)}`).join(", ");
  return `${MEASURES[measure]}: ${rule}${cap ? `, at most ${cap}` : ""}.`;
}

function describeCredits({ clauses, combine, cap, charge, currency }: CreditTerms): string {
  const combined = clauses.length === 1 ? [] : combine === "SUM" ? "The clauses add up." : "The largest clause stands.";
  const of = charge ? `a monthly charge of ${money(charge, currency)}` : "the monthly charge";
  return [clauses.map(describeClause), combined, `At most ${cap} of ${of}.`].flat().join(" ");
}

function describeObjective(spec: ObjectiveSpec): string {
  const { availabilityPercent, mtbsoHours } = relatedParameters(readObjective(spec));
  const figures = `${objectivePercent(spec.availabilityPercent ?? availabilityPercent)} available${mtbsoHours ? `, ${hours(mtbsoHours)} between outages` : ""}`;
  return spec.type ? `${typeInWords(spec.type)}: ${figures}` : figures;
}

/** Each term's value in words. */
const DESCRIBE: { [Field in TermField]: (value: Terms[Field]) => string } = {
  structure: (structure) => (structure ? writeStructureText(structure).replaceAll("\n", " → ") : "None"),
  objective: (spec) => (spec ? describeObjective(spec) : "None of its own"),
  credits: (credits) => (credits ? describeCredits(credits) : "None"),
  schedule: (schedule) =>
    schedule
      ? `${describeWindows(schedule)}${schedule.holidays ? `, except on ${schedule.holidays.join(", ")}` : ""}`
      : "Around the clock",
  minOutageSeconds: (seconds) => (seconds ? `Those under ${span(seconds)} do not count` : "Every outage counts"),
};

export const describeTerm = <Field extends TermField>(field: Field, value: Terms[Field]) => DESCRIBE[field](value);
