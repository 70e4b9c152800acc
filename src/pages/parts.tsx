import type { Child } from "hono/jsx";
import type { State } from "../core/evidence/timeline.ts";
import type { ErrorBudget } from "../core/reports/error-budget.ts";
import type { Verdict } from "../core/reports/verdict.ts";
import { formatTime } from "../core/time/instants.ts";
import { clock, link, NONE, span } from "./format.ts";
import type { Month } from "./reports/period.ts";

const VERDICTS: Record<Verdict, [string, string]> = {
  MET: ["✓", "Met"],
  MISSED: ["✕", "Missed"],
  INCONCLUSIVE: ["?", "Inconclusive"],
  NO_OBJECTIVE: ["–", "No objective"],
};

const STATES: Record<State, [string, string]> = {
  AVAILABLE: ["●", "Available"],
  UNAVAILABLE: ["▼", "Unavailable"],
  UNKNOWN: ["○", "Unknown"],
};

function Marked({ kind, parts: [mark, label] }: { kind: string; parts: [string, string] }) {
  return (
    <span class={kind}>
      <span aria-hidden="true">{mark}</span> {label}
    </span>
  );
}

export const VerdictBadge = ({ verdict }: { verdict: Verdict }) => (
  <Marked kind={`badge ${verdict}`} parts={VERDICTS[verdict]} />
);
export const verdictInWords = (verdict: Verdict) => VERDICTS[verdict][1].toLowerCase();
export const StateMark = ({ state }: { state: State }) => <Marked kind={`state ${state}`} parts={STATES[state]} />;

export const Time = ({ at, zone }: { at: number; zone: string }) => (
  <time datetime={formatTime(at)}>{clock(at, zone)}</time>
);

export function budgetText(budget: ErrorBudget | null): string {
  if (!budget) return NONE;
  return budget.leftSeconds < 0 ? `${span(-budget.leftSeconds)} over` : `${span(budget.leftSeconds)} left`;
}

export function BudgetBar({ budget }: { budget: ErrorBudget }) {
  const spent = budget.leftSeconds < 0 ? 100 : (budget.spentPercent ?? 0);
  return (
    <svg class={`budget ${budget.leftSeconds < 0 ? "over" : ""}`} height="5" aria-hidden="true">
      <rect class="track" width="100%" height="5" />
      <rect width={`${spent.toFixed(1)}%`} height="5" />
    </svg>
  );
}

interface MonthFormProps {
  path: string;
  month: Month;
  /** The page's other parameters, which its links keep. */
  kept: Record<string, string | undefined>;
  children?: Child;
}

export function MonthForm({ path, month, kept, children }: MonthFormProps) {
  const to = (other: string) => link(path, { ...kept, ...month.query, month: other });
  return (
    <form class="controls" action={path}>
      <label>
        Month <input type="month" name="month" value={month.query.month} required />
      </label>
      <label>
        Time zone <input name="timeZone" value={month.query.timeZone} size={14} />
      </label>
      {children}
      <button type="submit">Show</button>
      <span class="steps">
        <a href={to(month.previous)}>← Earlier</a>
        {month.next && <a href={to(month.next)}>Later →</a>}
      </span>
    </form>
  );
}

/** A heading that starts with # is of a column of numbers. A wide table scrolls on its own, also by keyboard. */
export function Table({ label, headings, rows }: { label: string; headings: string[]; rows: Child[][] }) {
  const classOf = (index: number) => (headings[index]?.startsWith("#") ? "number" : undefined);
  const textOf = (index: number) => headings[index]?.replace("#", "");
  return (
    <section class="table" aria-label={label} tabindex={0}>
      <table>
        <thead>
          <tr>
            {headings.map((_, index) => (
              <th scope="col" class={classOf(index)}>
                {textOf(index)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells) => (
            <tr>
              {cells.map((cell, index) => (
                <td class={classOf(index)} data-label={textOf(index)}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function Figure({ label, value, children }: { label: string; value: Child; children?: Child }) {
  return (
    <div>
      <dt>{label}</dt>
      <dd>
        <strong>{value}</strong>
        <small>{children}</small>
      </dd>
    </div>
  );
}

export function FirstSample({ origin }: { origin: string }) {
  return (
    <pre>{`curl ${origin}/webhooks/samples \\
  -H "Authorization: Bearer YOUR_KEY" \\
  -d '{"portion": "uplink", "state": "up"}'`}</pre>
  );
}
