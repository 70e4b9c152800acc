import { readStructure } from "../../core/design/structure.ts";
import type { Change } from "../../core/events/change.ts";
import type { TermField } from "../../core/terms/dated-terms.ts";
import { TERM_FIELDS } from "../../core/terms/dated-terms.ts";
import { parseRfc3339 } from "../../core/time/instants.ts";
import { toPercent } from "../../core/units.ts";
import { clock } from "../format.ts";
import { describeTerm } from "../terms/describe-terms.ts";
import { TERM_FORMS } from "../terms/term-forms.tsx";

const ACTIONS: Record<string, string> = {
  "evidence.imported": "File imported",
  "evidence.retracted": "Evidence taken back",
  "retraction.undone": "Evidence restored",
  "portion.changed": "Terms or settings changed",
  "service.changed": "Terms or settings changed",
};

const FIELDS: Record<string, string> = {
  datedTerms: "Dated terms",
  effectiveFrom: "From",
  whenSilent: "Time without evidence",
  monitoredFrom: "Outages reported since",
};

/** `outageReport.changed` and `holdSeconds` are "Outage report changed" and "Hold seconds". */
export function nameInWords(name: string): string {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])|[._]/g, " ").toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export const describeAction = (action: string) => ACTIONS[action] ?? nameInWords(action);

/** A line for each field that a change sets, removes or alters. */
export function describeSides({ before, after }: Pick<Change, "before" | "after">, timeZone: string): string[] {
  return Object.keys({ ...before, ...after })
    .filter((field) => !/(^id|Id)$/.test(field))
    .flatMap((field) => {
      const values = [before, after].filter((side) => side !== null).map((side) => Reflect.get(side, field));
      if (values.every((value) => !value || value.length === 0)) return [];
      const texts = new Set(values.map((value) => describeValue(field, value, timeZone)));
      return `${labelOf(field)}: ${[...texts].join(" → ")}`;
    });
}

const isTerm = (field: string): field is TermField => TERM_FIELDS.includes(field as TermField);
const labelOf = (field: string) => (isTerm(field) ? TERM_FORMS[field].title : (FIELDS[field] ?? nameInWords(field)));

export function describeValue(field: string, value: unknown, timeZone: string): string {
  if (field === "structure" && value)
    return describeTerm(
      field,
      readStructure(value, (key) => key),
    );
  if (isTerm(field)) return describeTerm(field, value as never);
  if (field === "lostFraction" && typeof value === "number") return `${Number(toPercent(value).toPrecision(12))}%`;
  if (Array.isArray(value)) return value.map((each) => describeValue("", each, timeZone)).join("; ") || "none";
  if (value == null) return "none";
  if (typeof value === "object")
    return Object.entries(value)
      .map(([name, inner]) => `${labelOf(name).toLowerCase()} ${describeValue(name, inner, timeZone)}`)
      .join(", ");
  const time = parseRfc3339(String(value));
  if (time !== null) return clock(time, timeZone);
  return /^(state|reason|cause|whenSilent|tenSecondRule)$/.test(field)
    ? nameInWords(String(value)).toLowerCase()
    : String(value);
}
