import { z } from "zod";
import type { ObjectiveSpec } from "../../core/design/portion-objective.ts";
import { PORTION_TYPES } from "../../core/design/portion-objective.ts";
import { badInput, quote } from "../../core/refusal.ts";
import type { MonthlyIssueInput } from "../../core/terms/monthly-issue.ts";
import type { Label } from "../../core/terms/subject.ts";
import type { Body } from "../containers/text.ts";
import { suggestColumns } from "../options.ts";
import type { Upload } from "../upload.ts";
import { withMidnight } from "../values/kinds.ts";
import { readNumber } from "../values/numbers.ts";
import { foldValue, isGiven, lookUpState, readFlag, textOrNumber, word } from "../values/words.ts";
import type { Column } from "./column.ts";
import { PORTION_ALIASES, type RowFormat, type Values } from "./fields.ts";
import { columnFor } from "./match.ts";
import { openRecords, type Records } from "./records.ts";

const optional = (description: string) => textOrNumber.nullish().describe(description);

const schema = z.object({
  portion: textOrNumber.describe("The portion's key."),
  name: optional("For people."),
  type: optional("A standard type, in place of figures of your own."),
  routeKm: optional("For the types whose objective depends on length."),
  airKm: optional("The air distance, in place of the route's length."),
  undersea: word.nullish().describe("Whether the route is an undersea cable."),
  availabilityPercent: optional("The objective, such as 99.9."),
  mtbsoHours: optional("The objective for the mean time between outages."),
  minOutageSeconds: optional("Shorter outages do not count."),
  effectiveFrom: optional("From when the objective and the minimum hold. A date alone means its midnight."),
  holdSeconds: optional("How long a sample holds."),
  whenSilent: optional("UNKNOWN or AVAILABLE."),
  monitoredFrom: optional("From when silence counts as available."),
  issueAfterDays: optional("Issues each month's report so many days after its end."),
  issueTimeZone: optional("The zone of those months; by default the schedule's, else UTC."),
  labels: z
    .union([z.record(z.string(), word), z.array(z.object({ name: z.string(), value: z.string() })), z.string()])
    .nullish()
    .describe("Labels to set; others stay. In a table: `site=Bonn; tier=gold`, or a column `label.site` for each."),
});

type Field = keyof typeof schema.shape;

const LABEL_COLUMN = /^(?:labels?|tags?)[.:_ ]\s*(?=\S)/i;
const TYPES = new Map(PORTION_TYPES.map((type) => [foldValue(type.replaceAll("_", "")), type]));

const typeOf = (value: unknown) => TYPES.get(foldValue(String(value).replace(/[._-]/g, "")));

export const PORTION_ROWS: RowFormat<Field> = {
  schema,
  aliases: {
    portion: ["key portionkey", `circuitid cid ${PORTION_ALIASES[0]}`, PORTION_ALIASES[1] as string, "id"],
    name: ["portionname circuitname displayname", "description"],
    type: ["portiontype objectivetype"],
    routeKm: ["lengthkm"],
    availabilityPercent: [
      "availability availability% objective objective% sla sla% slapercent availabilityobjective",
      "slatarget availabilitytarget targetavailability target% target",
    ],
    mtbsoHours: ["mtbso"],
    effectiveFrom: ["validfrom effectivedate"],
    holdSeconds: ["hold"],
  },
  times: [],
  dates: ["effectiveFrom", "monitoredFrom"],
  required: ["portion"],
  readsNested: true,
  misleads,
  isRest: ({ name, standing }) => standing === "own" && LABEL_COLUMN.test(name),
};

/**
 * An inventory's own Type says MPLS or fibre, its Target is an address or 99.9, and its SLA may be Gold. In JSON, an
 * objective holds figures, and a nested name is a provider's or a site's.
 */
function misleads(field: Field, { name, folded, glimpse, holdsObjects, standing }: Column): boolean {
  const has = (form: RegExp) => glimpse.some((value) => form.test(String(value)));
  if (folded === "target") return has(/^\d\d(?:[.,]\d+ ?%?| ?%)$/) === (field === "portion");
  if (folded === "sla") return glimpse.length > 0 && !has(/\d/);
  if (field === "name" && standing === "nested") return true;
  if (field === "type") return name.toLowerCase() === "type" && !has(/^(x\.?137|i\.?355|x\.?147)/i);
  return field !== "labels" && holdsObjects;
}

/** A list of circuits. An empty cell leaves a setting as it is. */
export function readPortionList(body: Body, upload: Upload): Promise<void> {
  return openRecords(body, PORTION_ROWS, upload, (records) => {
    records.read((row) => {
      const given = <Value>(field: Field, read: (value: unknown) => Value) =>
        isGiven(row[field]) ? read(row[field]) : undefined;
      const time = (field: Field) => given(field, (value) => records.times.read(field, withMidnight(value)));
      const labels = labelsOf(row);
      const input = {
        name: given("name", String),
        objective: objectiveOf(row),
        minOutageSeconds: given("minOutageSeconds", (value) => readNumber("minOutageSeconds", value)),
        monthlyIssue: monthlyIssueOf(row),
        effectiveFrom: time("effectiveFrom"),
        holdSeconds: given("holdSeconds", (value) => readNumber("holdSeconds", value)),
        whenSilent: given("whenSilent", readSilence),
        monitoredFrom: time("monitoredFrom"),
        labels: labels.length > 0 ? labels : undefined,
      };
      const key = upload.portion(row.portion, "");
      // Any line fits a list that needs just one column, a rule under the header too.
      if (/^[-=_*`~#.]+$/.test(key)) throw badInput("portion", `${quote(key)} does not look like a key.`);
      upload.addListed(upload.inventory.portions, { key, input });
    });
    noteUnreadObjective(records, upload);
  });
}

function noteUnreadObjective({ match, brief }: Records<Field>, upload: Upload): void {
  if (columnFor(match, "availabilityPercent") || brief.choices.has("availabilityPercent")) return;
  const column = match.unread.find(({ glimpse }) => glimpse.some((value) => /^9\d[.,]\d+ ?%?$/.test(String(value))));
  if (!column) return;
  upload.note("OTHER_COLUMN_FITS", `No objective was read, but ${quote(column.name)} looks like one.`, [
    { ...suggestColumns(brief.options, { availabilityPercent: column.reference }), means: "if it is" },
  ]);
}

function objectiveOf(row: Values<Field>): ObjectiveSpec | undefined {
  const number = (field: Field, fits?: (value: number) => boolean) =>
    isGiven(row[field]) ? { [field]: readNumber(field, String(row[field]).replace(/\s*%$/, ""), fits) } : {};
  const figures = { ...number("availabilityPercent", (percent) => percent <= 100), ...number("mtbsoHours") };
  if (!isGiven(row.type)) return Object.keys(figures).length > 0 ? figures : undefined;
  const type = typeOf(row.type);
  if (!type) throw badInput("type", `${quote(row.type)} is no standard type, such as ${PORTION_TYPES[0]}.`);
  const length = { ...number("routeKm"), ...number("airKm") };
  const undersea = isGiven(row.undersea) && readFlag("undersea", row.undersea);
  return { type, ...figures, ...(Object.keys(length).length > 0 && { length: { ...length, undersea } }) };
}

function monthlyIssueOf({ issueAfterDays, issueTimeZone }: Values<Field>): MonthlyIssueInput | undefined {
  const timeZone = isGiven(issueTimeZone) ? String(issueTimeZone) : null;
  if (isGiven(issueAfterDays)) return { afterDays: readNumber("issueAfterDays", issueAfterDays), timeZone };
  if (timeZone) throw badInput("issueTimeZone", "this needs issueAfterDays beside it.");
  return undefined;
}

function readSilence(value: unknown) {
  const state = lookUpState(value);
  if (state === "AVAILABLE" || state === "UNKNOWN") return state;
  throw badInput("whenSilent", `${quote(value)} is neither UNKNOWN nor AVAILABLE.`);
}

function labelsOf({ labels, rest = [] }: Values<Field>): Label[] {
  const inColumns = rest
    .filter(([, value]) => isGiven(value))
    .map(([{ name }, value]) => [name.replace(LABEL_COLUMN, ""), value]);
  const pairs = Array.isArray(labels)
    ? labels.map(({ name, value }) => [name, value])
    : typeof labels === "object"
      ? Object.entries(labels ?? {})
      : isGiven(labels)
        ? String(labels)
            .split(/[;,]\s*(?=[^;,=]+=)/)
            .map(readPair)
        : [];
  return [...pairs, ...inColumns].map(([name, value]) => ({ name: String(name), value: String(value) }));
}

function readPair(text: string): string[] {
  if (text.includes("=")) return text.split(/=(.*)/s, 2);
  throw badInput("labels", `${quote(text)} must be pairs such as site=Bonn; tier=gold.`);
}
