import type { Query } from "../../http/query.ts";
import type { Format } from "../../ingest/formats.ts";
import type { OptionName } from "../../ingest/options.ts";
import { OPTIONS_SCHEMA, readOptions } from "../../ingest/options.ts";
import { Input, Tick } from "../forms/fields.tsx";
import type { Form } from "../forms/form.ts";

export const FORMAT_NAMES: Record<string, string> = {
  outages: "Outages or tickets, each with a start and an end",
  samples: "Samples: up or down at each time",
  seconds: "Bit errors in each second",
  portions: "A list of circuits, with their objectives",
  exclusions: "A list of maintenance windows",
  nagios: "A log of Nagios",
  ping: "A log of ping or fping",
  prometheus: "A range query of Prometheus",
  "ripe-atlas": "Results of RIPE Atlas",
};

type Shown = Exclude<OptionName, "dryRun">;

export const OPTION_LABELS: Record<Shown, string> = {
  portion: "Portion for rows that name none",
  label: "Label that names the portion",
  service: "Nagios service",
  metric: "Metric",
  hold: "Seconds for which a sample holds",
  timeZone: "Time zone of the file",
  dateOrder: "Order of day and month",
  repeatedTime: "Hour that the clocks repeat",
  columns: "Columns",
  where: "Rows that count",
  states: "What the values mean",
  durationUnit: "Unit of durations",
  list: "List of records",
  sheet: "Sheet",
  wide: "Each column is a portion",
  encoding: "Encoding",
  import: "Name of this import",
  partial: "Leave out the bad rows",
};

const FLAGS: OptionName[] = ["wide", "partial"];

/** An empty field gives no option, so this stands for one that is empty. */
export const EMPTY_OPTION = '""';

export const optionField = (option: string) => `option.${option}`;

const shownOf = (format: Format) => format.options.filter((option) => option !== "dryRun");

/** The form's options, as a webhook's query string has them. */
export function readOptionFields(form: Form, format: Format): Query {
  const given = shownOf(format).map((option) => [option, form.text(optionField(option))] as const);
  return Object.fromEntries(
    given.flatMap(([option, text]) => (text ? [[option, text === EMPTY_OPTION ? "" : text]] : [])),
  );
}

/** Every option of the format, for what no question covers. They also carry the answers so far. */
export function OptionFields({ form, format, isOpen }: { form: Form; format: Format; isOpen: boolean }) {
  const fields = shownOf(format)
    .filter((option) => option !== "import")
    .map((option) => {
      const field = { form, name: optionField(option), label: OPTION_LABELS[option] };
      const hint = OPTIONS_SCHEMA.shape[option].description?.replaceAll("`", "");
      return FLAGS.includes(option) ? (
        <Tick {...field} />
      ) : (
        <Input {...field} hint={hint} size={30} list={option === "timeZone" ? "zones" : undefined} />
      );
    });
  return (
    <details open={isOpen || form.errorsWithin("option").length > 0}>
      <summary>Change how it is read</summary>
      <div class="options">{fields}</div>
    </details>
  );
}

/** The zone in which pages show a file's times, once its options have been read without a refusal. */
export function zoneOf({ timeZone }: Query): string {
  return readOptions({ timeZone }, ["timeZone"]).timeZone ?? "UTC";
}
