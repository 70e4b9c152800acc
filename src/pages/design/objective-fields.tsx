import { type ObjectiveSpec, PORTION_STANDARDS, PORTION_TYPES } from "../../core/design/portion-objective.ts";
import { Group, Input, Select, Tick } from "../forms/fields.tsx";
import type { Form } from "../forms/form.ts";
import { Table } from "../parts.tsx";

/** X137_NATIONAL_A is "X.137 national A". */
export function typeInWords(type: string): string {
  return type
    .replace(/^(.)/, "$1.")
    .replace("_MPI_", " MPI–")
    .replace("_MPT_", " MPT–")
    .replaceAll("_", " ")
    .replace(/[A-Z]{5,}/g, (word) => word.toLowerCase());
}

const TYPES = PORTION_TYPES.filter((type) => PORTION_STANDARDS[type].figures).map(
  (type) => [type, typeInWords(type)] as const,
);

/** The fields of a standard type, or of figures of one's own, in the group `name`. */
export function ObjectiveFields({ form, name, withRestoral }: { form: Form; name: string; withRestoral?: boolean }) {
  return (
    <>
      <Select
        form={form}
        name={`${name}.type`}
        label="Standard type"
        choices={[["", "None: my own figures"], ...TYPES]}
      />
      <Input form={form} name={`${name}.availabilityPercent`} label="Availability, %" size={9} />
      <Input form={form} name={`${name}.mtbsoHours`} label="Hours between outages" size={9} />
      {withRestoral && <Input form={form} name={`${name}.mttsrHours`} label="Hours to restore" size={9} />}
      <details open={form.has(`${name}.length`) || form.errorsWithin(`${name}.length`).length > 0}>
        <summary>Length</summary>
        <Group form={form} name={`${name}.length`} label="For the X.147 types that depend on it" look="inline">
          <Input form={form} name={`${name}.length.routeKm`} label="Route, km" size={7} />
          <Input form={form} name={`${name}.length.airKm`} label="By air, km" size={7} />
          <Tick form={form} name={`${name}.length.undersea`} label="Undersea" />
        </Group>
      </details>
    </>
  );
}

export function readObjectiveFields(form: Form, name: string): ObjectiveSpec {
  const type = PORTION_TYPES.find((each) => each === form.text(`${name}.type`));
  if (!type && form.has(`${name}.type`)) form.fail(`${name}.type`, "Choose a type from the list.");
  const number = (field: string) => form.number(`${name}.${field}`) ?? undefined;
  const length = {
    routeKm: number("length.routeKm"),
    airKm: number("length.airKm"),
    undersea: form.has(`${name}.length.undersea`),
  };
  return {
    type,
    availabilityPercent: number("availabilityPercent"),
    mtbsoHours: number("mtbsoHours"),
    ...(form.has(`${name}.length`) && { length }),
  };
}

export function StandardTypes() {
  const rows = TYPES.map(([type, words]) => [words, PORTION_STANDARDS[type].description]);
  return (
    <details class="screen">
      <summary>What the standard types are</summary>
      <Table label="Standard types" headings={["Type", "For"]} rows={rows} />
    </details>
  );
}
