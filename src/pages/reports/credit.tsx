import type { Maybe } from "../../core/checks.ts";
import type { Report } from "../../core/reports/report.ts";
import type { Credit } from "../../core/terms/credits/credit.ts";
import { isCalendarMonth } from "../../core/time/calendar.ts";
import { money, NONE, percent } from "../format.ts";
import { Figure, Table, Time } from "../parts.tsx";
import { describeClause } from "../terms/describe-terms.ts";

const MOST_LINES = 200;

type Period = Pick<Report, "from" | "to" | "periodEnd">;

/** The charge is monthly, so the clauses' share for any other period is not what is owed. */
const isMonthly = ({ from, periodEnd }: Period) => isCalendarMonth({ start: from, end: periodEnd });

/** What is owed, with each step of its working. */
export function CreditView({ credit, period, timeZone }: { credit: Credit; period: Period; timeZone: string }) {
  const { terms, lines, amountIfUnknownWasDown, percentIfUnknownWasDown } = credit;
  const outageLines = lines.filter((line) => line.step === "OUTAGE");
  const hidden = new Set(outageLines.slice(MOST_LINES));
  const rows = lines
    .filter((line) => !hidden.has(line))
    .map(({ step, clause, start, share, explanation }) => [
      step === "TOTAL" ? (
        <strong>Total</strong>
      ) : start === null ? (
        `Clause\u00a0${clause}`
      ) : (
        <>
          Outage
          <small>
            <Time at={start} zone={timeZone} />
          </small>
        </>
      ),
      explanation,
      step === "TOTAL" ? <strong>{share}</strong> : share,
    ]);
  return (
    <>
      <h2>{isMonthly(period) ? "Credit" : "The credit clauses on the period as a whole"}</h2>
      {!isMonthly(period) && (
        <p class="notice">This period is not one calendar month. Its months may owe more or less than this share.</p>
      )}
      <dl class="figures pair">
        <Figure
          label={`${isMonthly(period) ? "Owed" : "Share"}${period.to < period.periodEnd ? " so far" : ""}`}
          value={amountOrShare(credit)}
        >
          {credit.amount && terms.charge
            ? `${credit.share} of ${money(terms.charge, terms.currency)}`
            : isMonthly(period) && "Of the monthly charge"}
        </Figure>
        {percentIfUnknownWasDown > credit.percent && (
          <Figure
            label="If all unknown time was down"
            value={
              amountIfUnknownWasDown
                ? money(amountIfUnknownWasDown, terms.currency)
                : percent(percentIfUnknownWasDown, 2)
            }
          >
            Unknown time never earns a credit
          </Figure>
        )}
      </dl>
      <Table label="How the credit is worked out" headings={["Step", "Working", "#Share"]} rows={rows} />
      {hidden.size > 0 && (
        <p>{`The lines of ${hidden.size} more outages are left out here. They count in the total.`}</p>
      )}
      <ul class="notes">
        {terms.clauses.map((clause, index) => (
          <li>{`Clause ${index + 1}. ${describeClause(clause)}`}</li>
        ))}
      </ul>
    </>
  );
}

const amountOrShare = ({ amount, share, terms }: Credit) => (amount ? money(amount, terms.currency) : share);

export function creditText(credit: Maybe<Credit>, period: Period): string {
  if (!credit) return NONE;
  return isMonthly(period) ? amountOrShare(credit) : `${credit.share} on the period as a whole`;
}
