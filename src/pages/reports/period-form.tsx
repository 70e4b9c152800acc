import type { Context } from "hono";
import type { Child } from "hono/jsx";
import type { AppEnv } from "../../http/env.ts";
import type { Query } from "../../http/query.ts";
import { link } from "../format.ts";
import { Input } from "../forms/fields.tsx";
import { Form } from "../forms/form.ts";
import type { PeriodKind, ReportPeriod } from "./period.ts";
import { kindOfPeriod, readPeriod } from "./period.ts";

const TABS: Record<PeriodKind, string> = { month: "Month", quarter: "Quarter", year: "Year", dates: "Any dates" };

interface Props {
  path: string;
  form: Form;
  /** Null if the form's is refused. */
  period: ReportPeriod | null;
  /** The page's other parameters, which its links keep. */
  kept: Query;
  children?: Child;
}

export function PeriodForm({ path, form, period, kept, children }: Props) {
  const kind = kindOfPeriod(Object.fromEntries(form.filled));
  const to = (query: Query) => link(path, { ...kept, ...query });
  return (
    <form class="period screen" action={path}>
      {period && (
        <p class="tabs">
          {Object.entries(period.asKind).map(([each, query]) => (
            <a href={to(query)} aria-current={each === kind ? "true" : undefined}>
              {TABS[each as PeriodKind]}
            </a>
          ))}
          <span class="steps">
            <a href={to(period.previous)}>← Earlier</a>
            {period.next && <a href={to(period.next)}>Later →</a>}
          </span>
        </p>
      )}
      <div class="inline">
        {kind === "dates" ? (
          <>
            <Input form={form} name="first" label="First day" type="date" />
            <Input form={form} name="last" label="Last day" type="date" />
          </>
        ) : (
          <Input
            form={form}
            name={kind}
            label={TABS[kind]}
            type={kind === "month" && period ? "month" : "text"}
            size={9}
          />
        )}
        <Input form={form} name="timeZone" label="Time zone" size={12} />
        {children}
        <button type="submit">Show</button>
      </div>
    </form>
  );
}

/** The period that a page is asked for, and the form that shows it. If it is refused, the form says why. */
export function choosePeriod(c: Context<AppEnv>): { period: ReportPeriod | null; form: Form } {
  const query = c.req.query();
  try {
    const period = readPeriod(query, c.var.store.now);
    return { period, form: Form.of({ ...query, ...period.query }) };
  } catch (error) {
    const form = Form.of(query);
    return { period: form.refuse(error), form };
  }
}
