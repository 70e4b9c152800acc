import type { Context } from "hono";
import { LIMITS } from "../../core/limits.ts";
import type { AppEnv } from "../../http/env.ts";
import type { Import } from "../../store/evidence/imports.ts";
import { listImports, positionOfImport } from "../../store/evidence/imports.ts";
import { count, link } from "../format.ts";
import { ErrorSummary, Field, Select } from "../forms/fields.tsx";
import { Form } from "../forms/form.ts";
import { requireAdmin } from "../forms/form-page.ts";
import { page } from "../layout.tsx";
import { Heading, Table, Time } from "../parts.tsx";
import { FORMAT_NAMES } from "./import-options.tsx";

const PER_PAGE = 25;

/** The first step of an import, and the past ones, newest first. */
export async function importsPage(c: Context<AppEnv>, form = new Form()) {
  const { prefix } = requireAdmin(c);
  const found = await listImports(
    c.var.store,
    { prefix, newestFirst: true },
    { after: c.req.query("after") ?? "", limit: PER_PAGE + 1 },
  );
  const last = found.length > PER_PAGE && found[PER_PAGE - 1];
  const rows = found.slice(0, PER_PAGE).map((each) => [
    <a href={`/import/${each.id}`}>{each.name}</a>,
    <>
      <Time at={each.createdAt} zone="UTC" />
      <small>{each.createdBy.name}</small>
    </>,
    describeContents(each),
    each.retraction === null ? "Counts" : "Undone",
  ]);
  const body = (
    <>
      <Heading title="Import a file">
        You will see how it is read, and what it does to the figures, before anything is stored.
      </Heading>
      <form class="form" method="post" action="/import" enctype="multipart/form-data">
        <ErrorSummary form={form} lead="Nothing was stored." />
        <Field
          form={form}
          name="file"
          label="Drop a file here, or choose one"
          hint={`An Excel workbook, CSV, JSON or a log, as it is, of up to ${LIMITS.pageFileBytes / 1e6} MB.`}
          control={(ties) => <input {...ties} type="file" class="drop" required />}
        />
        <Select form={form} name="format" label="The file holds" choices={FORMAT_NAMES} />
        <p class="actions">
          <button type="submit">Read it</button>
        </p>
      </form>
      <h2>Past imports</h2>
      {rows.length === 0 ? (
        <p>There is none yet.</p>
      ) : (
        <Table label="Past imports" headings={["Name", "Stored (UTC)", "Holds", "State"]} rows={rows} />
      )}
      {last && (
        <p class="steps">
          <a href={link("/import", { after: positionOfImport(last) })}>Older →</a>
        </p>
      )}
    </>
  );
  return page(c, "Import a file", body, form.status);
}

export function describeContents({ samples, seconds, outageReports }: Import): string {
  const counts = Object.entries({ sample: samples, second: seconds, outage: outageReports });
  return counts.flatMap(([noun, each]) => (each > 0 ? count(each, noun) : [])).join(", ");
}
