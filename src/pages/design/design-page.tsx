import type { Context } from "hono";
import { concatenate } from "../../core/design/concatenate.ts";
import { relatedParameters } from "../../core/design/dependability.ts";
import type { EndToEnd, PortionContribution } from "../../core/design/end-to-end.ts";
import type { Structure } from "../../core/design/structure.ts";
import { readStructure } from "../../core/design/structure.ts";
import { topology } from "../../core/design/topology.ts";
import { badInput, quote } from "../../core/refusal.ts";
import type { WorkMeter } from "../../core/work-meter.ts";
import type { AppEnv } from "../../http/env.ts";
import { decimalsFor, hours, NONE, percent, share, span } from "../format.ts";
import { ErrorSummary, Group, Input, Lines, MoreRows } from "../forms/fields.tsx";
import { Form } from "../forms/form.ts";
import { page } from "../layout.tsx";
import { Figure, ShareBar, Table } from "../parts.tsx";
import { BlockDiagram, fitsDiagram } from "./block-diagram.tsx";
import { ObjectiveFields, readObjectiveFields, StandardTypes } from "./objective-fields.tsx";
import { readStructureText, STRUCTURE_HINT } from "./structure-text.ts";

/** X.137's own example of a connection. */
const EXAMPLE = {
  portions: [
    { name: "origin", type: "X137_NATIONAL_A" },
    { name: "international", type: "X137_INTERNATIONAL_A" },
    { name: "destination", type: "X137_NATIONAL_A" },
  ],
};

interface Design {
  result: EndToEnd;
  structure: Structure;
}

/** All of a design is in its address, so it can be shared, and it needs no key. */
export function designPage(c: Context<AppEnv>) {
  const { searchParams, origin } = new URL(c.req.url);
  const given = new Form(searchParams);
  const form = given.has("portions") || given.has("structure") ? given : Form.of(EXAMPLE);
  form.clear("moreRows");
  const design = workOut(form, c.var.store.meter);
  const address = `${origin}/design?${new URLSearchParams(form.filled)}`;
  const body = (
    <>
      <h1>Design a connection</h1>
      <p class="lead">
        A portion is one stretch of a connection that somebody answers for. Put portions together, and see what the
        whole achieves.
      </p>
      <ErrorSummary form={form} lead="This cannot be worked out." />
      {design && <Result {...design} />}
      <form class="form wide screen" action="/design">
        <h2>Portions</h2>
        <p>
          Give each a standard type, or figures of your own: its availability alone, or any two of the three. Clear a
          row to drop it.
        </p>
        {form.rows("portions", 2).map((row, index) => (
          <Group form={form} name={row} label={`Portion ${index + 1}`} look="inline card">
            <Input form={form} name={`${row}.name`} label="Name" size={14} />
            <ObjectiveFields form={form} name={row} withRestoral />
          </Group>
        ))}
        <Lines
          form={form}
          name="structure"
          label="How they are joined, by name"
          rows={3}
          hint={`Leave it empty for all in series. ${STRUCTURE_HINT}`}
        />
        <p class="actions">
          <button type="submit">Work it out</button>
          <MoreRows />
        </p>
      </form>
      <StandardTypes />
      {design && (
        <p class="share">
          Address of this design: <a href={address}>{address}</a>
        </p>
      )}
    </>
  );
  return page(c, "Design a connection", body, form.status);
}

function workOut(form: Form, meter: WorkMeter): Design | null {
  const portions = form.rows("portions").map((row, index) => ({
    ...readObjectiveFields(form, row),
    mttsrHours: form.number(`${row}.mttsrHours`),
    name: form.text(`${row}.name`) ?? `Portion ${index + 1}`,
  }));
  const inSeries = { series: portions.map(({ name }) => ({ portion: name })) };
  const joined = form.has("structure")
    ? form.check("structure", () => readStructureText(form.typed("structure")))
    : inSeries;
  if (!joined || form.errors.length > 0) return null;
  try {
    const result = joined === inSeries ? concatenate(portions) : topology(portions, joined, meter);
    const names = portions.map(({ name }) => name);
    const twice = names.findIndex((name, index) => names.indexOf(name) < index);
    if (twice >= 0) throw badInput(["portions", twice, "name"], `${quote(names[twice])} names two portions.`);
    return {
      result,
      structure: joined === inSeries ? { need: names.length, members: names } : readStructure(joined, (name) => name),
    };
  } catch (error) {
    return form.refuse(error);
  }
}

function Result({ result, structure }: Design) {
  const total = relatedParameters(result.total);
  const byName = new Map(result.portions.map((portion) => [portion.name, portion]));
  const availabilityOf = ({ dependability }: PortionContribution) =>
    designPercent(relatedParameters(dependability).availabilityPercent);
  const shareOf = ({ downtimeShare }: PortionContribution) => (downtimeShare === null ? NONE : share(downtimeShare));
  const block = (name: string) => {
    const portion = byName.get(name) as PortionContribution;
    return (
      <>
        <strong>{name}</strong>
        <span>{availabilityOf(portion)}</span>
        <ShareBar ratio={portion.downtimeShare ?? 0} />
        <small>{`${shareOf(portion)} of the downtime`}</small>
      </>
    );
  };
  const rows = result.portions.map((portion) => {
    const own = relatedParameters(portion.dependability);
    return [
      portion.name,
      availabilityOf(portion),
      hours(own.mtbsoHours),
      span(own.mttsrHours && own.mttsrHours * 3600),
      shareOf(portion),
      portion.singlePointOfFailure ? "Yes" : "No",
    ];
  });
  return (
    <>
      <dl class="figures">
        <Figure label="Availability, end to end" value={designPercent(total.availabilityPercent)} />
        <Figure label="Downtime in a year" value={span(total.downtimeMinutesPerYear * 60)} />
        <Figure label="Mean time between outages" value={hours(total.mtbsoHours)} />
        <Figure label="Mean time to restore" value={span(total.mttsrHours && total.mttsrHours * 3600)} />
      </dl>
      <h2>Who takes the downtime</h2>
      {fitsDiagram(structure) && (
        <BlockDiagram
          structure={structure}
          block={block}
          caption="A portion's share follows the time in which mending it alone would restore the whole."
        />
      )}
      <Table
        label="Figures by portion"
        headings={[
          "Portion",
          "#Availability",
          "#Between outages",
          "#To restore",
          "#Share of downtime",
          "Takes all down alone",
        ]}
        rows={rows}
      />
      <ul class="notes">
        {result.notes.map((note) => (
          <li>{note.message}</li>
        ))}
      </ul>
    </>
  );
}

/** To the digits that matter after its nines. Fifteen digits leave out the noise of binary arithmetic. */
function designPercent(value: number): string {
  const clean = value < 99.9999999999 ? Number(value.toPrecision(15)) : value;
  return percent(clean, Math.min(decimalsFor(clean), Math.max(4, 3 + Math.ceil(-Math.log10(100 - clean)))));
}
