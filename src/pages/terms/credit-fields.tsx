import type { FieldProps } from "../forms/fields.tsx";
import { Group, Input, Select, Tick } from "../forms/fields.tsx";
import type { Form } from "../forms/form.ts";
import { ROUNDING_WORDS } from "./describe-terms.ts";

const MEASURED = {
  "": "Choose…",
  AVAILABILITY: "The month's availability, in percent",
  TOTAL_DOWNTIME: "The month's total downtime, in seconds",
  EACH_OUTAGE: "Each outage's length, in seconds",
};

export function CreditFields({ form }: { form: Form }) {
  const clauses = form.rows("credits.clauses", 1);
  return (
    <>
      <Group form={form} name="credits" label="The charge" look="inline">
        <Input form={form} name="credits.charge" label="Monthly charge" size={12} hint="Such as 1250.00" />
        <Input form={form} name="credits.currency" label="Currency" size={5} hint="Such as EUR" />
        <Input form={form} name="credits.cap" label="Largest credit" size={7} hint="100% if empty" />
        <Select
          form={form}
          name="credits.combine"
          label="Several clauses"
          choices={{ "": "Add up", LARGEST: "The largest stands" }}
        />
      </Group>
      <Group
        form={form}
        name="credits.clauses"
        label="Clauses"
        hint="Write a share of the charge as 10% or 1/30. Clear a row or a clause to drop it."
      >
        {clauses.map((name, index) =>
          index === 0 || form.has(name) ? (
            <Clause form={form} name={name} label={`Clause ${index + 1}`} />
          ) : (
            <details>
              <summary>Add a clause</summary>
              <Clause form={form} name={name} label={`Clause ${index + 1}`} />
            </details>
          ),
        )}
      </Group>
    </>
  );
}

function Clause({ form, name, label }: FieldProps) {
  const tiers = `${name}.tiers`;
  return (
    <Group form={form} name={name} label={label} look="card">
      <div class="inline">
        <Select form={form} name={`${name}.measure`} label="It measures" choices={MEASURED} />
        <Input form={form} name={`${name}.cap`} label="Its largest share" size={7} />
      </div>
      <Group
        form={form}
        name={tiers}
        label="Tiers"
        hint="A tier applies below its percentage, or above its seconds. The largest share that applies stands."
      >
        {form.rows(tiers, form.has(tiers) ? 1 : 3).map((tier, index) => (
          <Group form={form} name={tier} label={`Tier ${index + 1}`} look="inline unnamed">
            <Input form={form} name={`${tier}.threshold`} label="Threshold" size={9} />
            <Input form={form} name={`${tier}.share`} label="Share" size={7} />
            <Tick form={form} name={`${tier}.inclusive`} label="Also when exactly equal" />
          </Group>
        ))}
      </Group>
      <details open={form.has(`${name}.rate`)}>
        <summary>A rate in place of tiers</summary>
        <Group form={form} name={`${name}.rate`} label="Rate" look="inline unnamed">
          <Input form={form} name={`${name}.rate.share`} label="This share" size={7} />
          <Input form={form} name={`${name}.rate.perSeconds`} label="for each, in seconds" size={9} />
          <Select
            form={form}
            name={`${name}.rate.rounding`}
            label="of which"
            choices={{ "": "Choose…", ...ROUNDING_WORDS }}
          />
          <Input form={form} name={`${name}.rate.afterSeconds`} label="once it is over, in seconds" size={9} />
        </Group>
      </details>
    </Group>
  );
}

export function readCreditFields(form: Form) {
  const text = (name: string) => form.needed(name, form.text(name));
  const number = (name: string) => form.needed(name, form.number(name));
  const clauses = form.rows("credits.clauses").map((name) => {
    const tiers = form.rows(`${name}.tiers`).map((tier) => ({
      threshold: number(`${tier}.threshold`),
      share: text(`${tier}.share`),
      inclusive: form.has(`${tier}.inclusive`),
    }));
    const rate = `${name}.rate`;
    return {
      measure: text(`${name}.measure`),
      cap: form.text(`${name}.cap`),
      tiers: tiers.length > 0 ? tiers : null,
      rate: form.has(rate)
        ? {
            share: text(`${rate}.share`),
            perSeconds: number(`${rate}.perSeconds`),
            rounding: text(`${rate}.rounding`),
            afterSeconds: form.number(`${rate}.afterSeconds`),
          }
        : null,
    };
  });
  if (clauses.length === 0) form.fail("credits.clauses", "Fill in a clause. To have no credits, clear the charge too.");
  const [charge, currency, cap, combine] = ["charge", "currency", "cap", "combine"].map((field) =>
    form.text(`credits.${field}`),
  );
  return { clauses, charge, currency, cap, combine };
}
