import type { Child } from "hono/jsx";
import type { State } from "../core/evidence/timeline.ts";
import type { ErrorBudget } from "../core/reports/error-budget.ts";
import { formatTime } from "../core/time/instants.ts";
import { clock, NONE, span } from "./format.ts";
import type { Standing } from "./reports/standing.ts";

const VERDICTS: Record<Standing, [string, string]> = {
  MET: ["✓", "Met"],
  MISSED: ["✕", "Missed"],
  BEHIND: ["!", "Behind"],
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

export const VerdictBadge = ({ verdict }: { verdict: Standing }) => (
  <Marked kind={`badge ${verdict}`} parts={VERDICTS[verdict]} />
);
export const verdictInWords = (verdict: Standing) => VERDICTS[verdict][1].toLowerCase();
export const StateMark = ({ state }: { state: State }) => <Marked kind={`state ${state}`} parts={STATES[state]} />;

export const Time = ({ at, zone }: { at: number; zone: string }) => (
  <time datetime={formatTime(at)}>{clock(at, zone)}</time>
);

export function budgetText(budget: ErrorBudget | null): string {
  if (!budget) return NONE;
  return budget.leftSeconds < 0 ? `${span(-budget.leftSeconds)} over` : `${span(budget.leftSeconds)} left`;
}

function Bar({ percent, look }: { percent: number; look: string }) {
  return (
    <svg class={`budget ${look}`} height="5" aria-hidden="true">
      <rect class="track" width="100%" height="5" />
      <rect width={`${percent.toFixed(1)}%`} height="5" />
    </svg>
  );
}

export const BudgetBar = ({ budget: { leftSeconds, spentPercent } }: { budget: ErrorBudget }) =>
  leftSeconds < 0 ? <Bar percent={100} look="over" /> : <Bar percent={spentPercent ?? 0} look="" />;

export const ShareBar = ({ ratio }: { ratio: number }) => <Bar percent={100 * ratio} look="" />;

/** A page's title, with a line above it and its lead. */
export function Heading({ title, above, children }: { title: string; above?: Child; children?: Child }) {
  return (
    <>
      {above && <p class="kicker">{above}</p>}
      <h1>{title}</h1>
      {children && <p class="lead">{children}</p>}
    </>
  );
}

/** The heading of a column that is not printed. */
export const ACTION = "Action";

/** A heading that starts with # is of a column of numbers. A wide table scrolls on its own, also by keyboard. */
export function Table({ label, headings, rows }: { label: string; headings: string[]; rows: Child[][] }) {
  const classOf = (index: number) =>
    headings[index]?.startsWith("#") ? "number" : headings[index] === ACTION ? "screen" : undefined;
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
