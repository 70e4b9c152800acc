import type { Credit } from "../../core/terms/credits/credit.ts";
import { money, percent } from "../format.ts";
import { Figure, Table, Time } from "../parts.tsx";
import { describeClause } from "../terms/describe-terms.ts";

const MOST_LINES = 200;

/** What is owed, with each step of its working. */
export function CreditView({ credit, isRunning, timeZone }: { credit: Credit; isRunning: boolean; timeZone: string }) {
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
      <h2>Credit</h2>
      <dl class="figures pair">
        <Figure label={isRunning ? "Owed so far" : "Owed"} value={creditText(credit)}>
          {credit.amount && terms.charge
            ? `${credit.share} of ${money(terms.charge, terms.currency)}`
            : "Of the monthly charge"}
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

export const creditText = ({ amount, share, terms }: Credit) => (amount ? money(amount, terms.currency) : share);
