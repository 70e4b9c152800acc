import type { Child } from "hono/jsx";
import type { TermField, Terms } from "../../core/terms/dated-terms.ts";
import { WEEKDAYS } from "../../core/terms/schedule.ts";
import { ObjectiveFields, readObjectiveFields, StandardTypes } from "../design/objective-fields.tsx";
import { readStructureText, STRUCTURE_HINT, writeStructureText } from "../design/structure-text.ts";
import { Group, Input, Lines, Ticks, ZoneInput } from "../forms/fields.tsx";
import type { Form } from "../forms/form.ts";
import { CreditFields, readCreditFields } from "./credit-fields.tsx";
import { shortDay } from "./describe-terms.ts";

/** How one term is shown in a form and read from it. Each has a form of its own, so that saving one dates no other. */
export interface TermForm {
  title: string;
  lead: string;
  hasRows?: boolean;
  /** What the fields show, if that is not the term as it is. */
  fill?(terms: Terms, timeZone: string): unknown;
  fields(form: Form): Child;
  read(form: Form): unknown;
}

const DAYS = WEEKDAYS.map((day) => [day, shortDay(day)] as const);
const ALL_WEEK = { days: WEEKDAYS, start: "00:00", end: "24:00" };

export const StructureField = ({ form }: { form: Form }) => (
  <Lines form={form} name="structure" label="Its portions, by key" rows={6} hint={STRUCTURE_HINT} />
);

export const readStructureField = (form: Form) =>
  form.check("structure", () => readStructureText(form.typed("structure")));

export const TERM_FORMS: Record<TermField, TermForm> = {
  structure: {
    title: "Structure",
    lead: "Which portions the service runs over, and which of them protect each other.",
    fill: ({ structure }) => structure && writeStructureText(structure),
    fields: (form) => <StructureField form={form} />,
    read: readStructureField,
  },
  objective: {
    title: "Objective",
    lead: "What it must achieve. A service without its own has the one that follows from its portions'.",
    fields: (form) => (
      <>
        <Group form={form} name="objective" label="A standard type, or your own figures" look="inline">
          <ObjectiveFields form={form} name="objective" />
        </Group>
        <StandardTypes />
      </>
    ),
    read: (form) => (form.has("objective") ? readObjectiveFields(form, "objective") : null),
  },
  credits: {
    title: "Credits",
    lead: "The share of the monthly charge that is owed when service falls short. Without a clause there is none.",
    hasRows: true,
    fields: (form) => <CreditFields form={form} />,
    read: (form) =>
      ["clauses", "charge"].some((field) => form.has(`credits.${field}`)) ? readCreditFields(form) : null,
  },
  schedule: {
    title: "Service hours",
    lead: "Only time in these hours counts. Without any, all time counts.",
    hasRows: true,
    fill: ({ schedule }, timeZone) => ({ timeZone, ...schedule, holidays: schedule?.holidays?.join("\n") }),
    fields: (form) => (
      <>
        <Group form={form} name="schedule.windows" label="Each week">
          {form.rows("schedule.windows", 1).map((row, index) => (
            <Group form={form} name={row} label={`Hours ${index + 1}`} look="inline card">
              <Ticks form={form} name={`${row}.days`} label="Days" choices={DAYS} />
              <Input form={form} name={`${row}.start`} label="Start" size={6} hint="Such as 08:00" />
              <Input form={form} name={`${row}.end`} label="End" size={6} hint="Up to 24:00" />
            </Group>
          ))}
        </Group>
        <ZoneInput form={form} name="schedule.timeZone" label="Zone of these hours" />
        <Lines form={form} name="schedule.holidays" label="Holidays" hint="One date to a line, such as 2025-12-25." />
      </>
    ),
    read(form) {
      const windows = form.rows("schedule.windows").map((row) => ({
        days: form.has(`${row}.days`) ? form.all(`${row}.days`) : form.fail(`${row}.days`, "Tick at least one day."),
        start: form.typed(`${row}.start`).trim(),
        end: form.typed(`${row}.end`).trim(),
      }));
      const holidays = form.lines("schedule.holidays");
      return windows.length + holidays.length > 0
        ? { windows: windows.length > 0 ? windows : [ALL_WEEK], holidays, timeZone: form.typed("schedule.timeZone") }
        : null;
    },
  },
  minOutageSeconds: {
    title: "Short outages",
    lead: "Most contracts do not count an outage below some length.",
    fields: (form) => (
      <Input form={form} name="minOutageSeconds" label="Shortest outage that counts, in seconds" size={9} />
    ),
    read: (form) => form.number("minOutageSeconds") ?? 0,
  },
};
